# The whole config of this run, written by mroc 1.4.0 (plan a62ac07cd1168519).
name: audit
seed: 1
iterations: 1000
null_draws: 1000
alpha: [0.05]
tests: []
custom_estimates: {warned: ../../../config/designs/audit.py, observed_risk_covers: ../../../config/designs/audit.py,
  oe_ratio_covers: ../../../config/designs/audit.py, intercept_covers: ../../../config/designs/audit.py,
  slope_covers: ../../../config/designs/audit.py, auc_covers: ../../../config/designs/audit.py,
  brier_covers: ../../../config/designs/audit.py, scaled_brier_covers: ../../../config/designs/audit.py,
  sensitivity_covers: ../../../config/designs/audit.py, specificity_covers: ../../../config/designs/audit.py,
  ppv_covers: ../../../config/designs/audit.py, npv_covers: ../../../config/designs/audit.py,
  flagged_covers: ../../../config/designs/audit.py, net_benefit_covers: ../../../config/designs/audit.py,
  calibration_false: ../../../config/designs/audit.py, calibration_true: ../../../config/designs/audit.py,
  level_false: ../../../config/designs/audit.py, level_true: ../../../config/designs/audit.py,
  spread_false: ../../../config/designs/audit.py, spread_true: ../../../config/designs/audit.py,
  discrimination_false: ../../../config/designs/audit.py, discrimination_true: ../../../config/designs/audit.py,
  benefit_false: ../../../config/designs/audit.py, benefit_true: ../../../config/designs/audit.py,
  auc_gap_covers: ../../../config/designs/audit.py, brier_gap_covers: ../../../config/designs/audit.py,
  net_benefit_gap_covers: ../../../config/designs/audit.py, pooled_auc_covers: ../../../config/designs/audit.py,
  pooled_oe_ratio_covers: ../../../config/designs/audit.py, pooled_slope_covers: ../../../config/designs/audit.py,
  wider_auc_covers: ../../../config/designs/audit.py, wider_oe_ratio_covers: ../../../config/designs/audit.py,
  wider_slope_covers: ../../../config/designs/audit.py, new_auc_covers: ../../../config/designs/audit.py,
  new_oe_ratio_covers: ../../../config/designs/audit.py, new_slope_covers: ../../../config/designs/audit.py,
  subgroups_false: ../../../config/designs/audit.py, subgroups_true: ../../../config/designs/audit.py,
  failing_false: ../../../config/designs/audit.py, failing_true: ../../../config/designs/audit.py,
  class_brier_covers: ../../../config/designs/audit.py, smooth_covers: ../../../config/designs/audit.py,
  tenths_covers: ../../../config/designs/audit.py, roc_covers: ../../../config/designs/audit.py,
  ici_covers: ../../../config/designs/audit.py, e90_covers: ../../../config/designs/audit.py,
  emax_covers: ../../../config/designs/audit.py, intercept_warned: ../../../config/designs/audit.py}
studies:
  binary:
    generator: ../../../config/designs/populations.py:cohort
    scenarios:
    - {fault: none, ties: 'false'}
    - {fault: too high, ties: 'false'}
    - {fault: too low, ties: 'false'}
    - {fault: too extreme, ties: 'false'}
    - {fault: too timid, ties: 'false'}
    - {fault: noise, ties: 'false'}
    - {fault: reversed, ties: 'false'}
    - {fault: none, ties: 'true'}
    grid:
      audit: [one_model]
      outcome: [common, rare]
      n: ['200', '2000']
    estimates: {observed_risk_covers: null, oe_ratio_covers: null, intercept_covers: null,
      slope_covers: null, auc_covers: null, brier_covers: null, scaled_brier_covers: null,
      sensitivity_covers: null, specificity_covers: null, ppv_covers: null, npv_covers: null,
      flagged_covers: null, net_benefit_covers: null, calibration_false: null, calibration_true: null,
      level_false: null, level_true: null, spread_false: null, spread_true: null,
      discrimination_false: null, discrimination_true: null, benefit_false: null,
      benefit_true: null, warned: null, intercept_warned: null}
  thresholds:
    generator: ../../../config/designs/populations.py:cohort
    grid:
      audit: [thresholds]
      outcome: [common]
      fault: [none, far too extreme, noise]
      n: ['200', '2000']
    estimates: {benefit_false: null, benefit_true: null, warned: null}
  named_tests:
    generator: ../../../config/designs/populations.py:cohort
    grid:
      audit: [one_model]
      named: [smooth hosmer_lemeshow likelihood_ratio]
      fault: [none]
      outcome: [common, rare]
      n: ['500']
    estimates: {calibration_false: null, level_false: null, spread_false: null, warned: null}
  censored:
    generator: ../../../config/designs/populations.py:cohort
    horizon: '1'
    censoring_groups: groups
    scenarios:
    - {censoring: independent, groups: '1', outcome: common, fault: none, n: '300'}
    - {censoring: independent, groups: '1', outcome: common, fault: too high, n: '300'}
    - {censoring: independent, groups: '1', outcome: common, fault: noise, n: '300'}
    - {censoring: independent, groups: '1', outcome: rare, fault: none, n: '300'}
    - {censoring: independent, groups: '1', outcome: rare, fault: none, n: '1500'}
    - {censoring: competing, groups: '1', outcome: common, fault: none, n: '300'}
    - {censoring: by risk, groups: '1', outcome: common, fault: none, n: '1500'}
    - {censoring: by risk, groups: '5', outcome: common, fault: none, n: '1500'}
    grid:
      audit: [one_model]
    iterations: 300
    estimates: {observed_risk_covers: null, oe_ratio_covers: null, intercept_covers: null,
      slope_covers: null, auc_covers: null, brier_covers: null, scaled_brier_covers: null,
      sensitivity_covers: null, specificity_covers: null, ppv_covers: null, npv_covers: null,
      flagged_covers: null, net_benefit_covers: null, calibration_false: null, calibration_true: null,
      level_false: null, level_true: null, spread_false: null, spread_true: null,
      discrimination_false: null, discrimination_true: null, benefit_false: null,
      benefit_true: null, warned: null, intercept_warned: null}
  two_models:
    generator: ../../../config/designs/populations.py:cohort
    grid:
      audit: [two_models]
      fault: [none]
      outcome: [common, rare]
      n: ['200', '2000']
    estimates: {auc_gap_covers: null, brier_gap_covers: null, net_benefit_gap_covers: null,
      warned: null}
  two_models_censored:
    generator: ../../../config/designs/populations.py:cohort
    horizon: '1'
    grid:
      audit: [two_models]
      fault: [none]
      outcome: [common]
      censoring: [independent]
      n: ['300']
    iterations: 300
    estimates: {auc_gap_covers: null, brier_gap_covers: null, net_benefit_gap_covers: null,
      warned: null}
  centres:
    generator: ../../../config/designs/populations.py:in_centres
    scenarios:
    - {centres: '5', outcome: rare, n: '250'}
    - {centres: '5', outcome: common, n: '1500'}
    - {centres: '30', outcome: rare, n: '1500'}
    - {centres: '30', outcome: common, n: '9000'}
    grid:
      audit: [centres]
      varied: ['false', 'true']
    iterations: 400
    estimates: {pooled_auc_covers: null, pooled_oe_ratio_covers: null, pooled_slope_covers: null,
      wider_auc_covers: null, wider_oe_ratio_covers: null, wider_slope_covers: null,
      new_auc_covers: null, new_oe_ratio_covers: null, new_slope_covers: null, subgroups_false: null,
      subgroups_true: null, failing_false: null, failing_true: null, calibration_false: null,
      calibration_true: null, level_false: null, spread_false: null, discrimination_false: null,
      discrimination_true: null, warned: null}
  centres_censored:
    generator: ../../../config/designs/populations.py:in_centres
    horizon: '1'
    grid:
      audit: [centres]
      centres: ['5']
      outcome: [common]
      varied: ['false']
      censoring: [independent]
      n: ['400']
    iterations: 150
    estimates: {pooled_auc_covers: null, pooled_oe_ratio_covers: null, pooled_slope_covers: null,
      wider_auc_covers: null, wider_oe_ratio_covers: null, wider_slope_covers: null,
      new_auc_covers: null, new_oe_ratio_covers: null, new_slope_covers: null, subgroups_false: null,
      subgroups_true: null, failing_false: null, failing_true: null, calibration_false: null,
      calibration_true: null, level_false: null, spread_false: null, discrimination_false: null,
      discrimination_true: null, warned: null}
  classes:
    generator: ../../../config/designs/populations.py:in_classes
    grid:
      audit: [classes]
      outcome: [common, rare]
      fault: [none, too extreme]
      n: ['200', '1000']
    iterations: 500
    estimates: {class_brier_covers: null, calibration_false: null, calibration_true: null,
      warned: null}
  pictures:
    generator: ../../../config/designs/populations.py:cohort
    grid:
      audit: [pictures]
      outcome: [common, rare]
      n: ['200', '2000']
    iterations: 200
    estimates: {smooth_covers: null, tenths_covers: null, roc_covers: null, ici_covers: null,
      e90_covers: null, emax_covers: null, warned: null}
  pictures_censored:
    generator: ../../../config/designs/populations.py:cohort
    horizon: '1'
    grid:
      audit: [pictures]
      outcome: [common]
      censoring: [independent]
      n: ['300']
    iterations: 150
    estimates: {smooth_covers: null, tenths_covers: null, roc_covers: null, ici_covers: null,
      e90_covers: null, emax_covers: null, warned: null}
  whole_cohort:
    generator: ../../../config/designs/populations.py:clustered
    grid:
      centres: ['10', '50']
      correlation: ['0', '0.01', '0.05']
      n: ['1000']
    tests: [unified]
    estimates: {}
  large_sample_censored:
    generator: ../../../config/designs/populations.py:cohort
    horizon: '1'
    censoring_groups: groups
    scenarios:
    - {censoring: independent, groups: '1', outcome: common, fault: none}
    - {censoring: independent, groups: '1', outcome: rare, fault: none}
    - {censoring: by risk, groups: '5', outcome: common, fault: none}
    - {censoring: independent, groups: '1', outcome: common, fault: too timid}
    grid:
      n: ['1000']
    tests: [unified, unified_asymptotic]
    estimates: {}
  large_sample_thinned:
    generator: ../../../config/designs/populations.py:cohort
    horizon: '1'
    censoring_groups: groups
    scenarios:
    - {censoring: independent, groups: '1'}
    - {censoring: by risk, groups: '20'}
    grid:
      outcome: [common]
      n: ['15000']
    iterations: 600
    tests: [unified, unified_asymptotic]
    estimates: {}
figure:
  dpi: 100
  formats: [png]
