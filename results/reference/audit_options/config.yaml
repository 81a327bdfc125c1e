# The whole config of this run, written by mroc 1.4.0 (plan c9556f7a549a77ae).
name: audit_options
seed: 1
iterations: 500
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
    grid:
      audit: [one_model]
      fault: [none, too extreme, noise, reversed]
      outcome: [common, rare]
      n: ['200']
      options: [both]
    estimates: {observed_risk_covers: null, oe_ratio_covers: null, intercept_covers: null,
      slope_covers: null, auc_covers: null, brier_covers: null, scaled_brier_covers: null,
      sensitivity_covers: null, specificity_covers: null, ppv_covers: null, npv_covers: null,
      flagged_covers: null, net_benefit_covers: null, calibration_false: null, level_false: null,
      spread_false: null, discrimination_false: null, benefit_false: null, warned: null}
  extremes:
    generator: ../../../config/designs/populations.py:cohort
    scenarios:
    - {fault: far too extreme, outcome: common, n: '500'}
    - {fault: none, outcome: high AUC, n: '200'}
    - {fault: none, outcome: high threshold, n: '500'}
    grid:
      audit: [one_model]
      options: [default, both]
    estimates: {observed_risk_covers: null, oe_ratio_covers: null, intercept_covers: null,
      slope_covers: null, auc_covers: null, brier_covers: null, scaled_brier_covers: null,
      sensitivity_covers: null, specificity_covers: null, ppv_covers: null, npv_covers: null,
      flagged_covers: null, net_benefit_covers: null, calibration_false: null, level_false: null,
      spread_false: null, discrimination_false: null, benefit_false: null, warned: null}
    same_seed_across: [options]
  two_models:
    generator: ../../../config/designs/populations.py:cohort
    grid:
      audit: [two_models]
      fault: [none]
      outcome: [rare, high threshold]
      n: ['200']
      options: [default, both]
    estimates: {auc_gap_covers: null, brier_gap_covers: null, net_benefit_gap_covers: null,
      warned: null}
    same_seed_across: [options]
  imputed:
    generator: ../../../config/designs/populations.py:imputed
    grid:
      audit: [one_model]
      fault: [none]
      outcome: [common]
      missing: ['0.3', '0.6']
      n: ['600']
      options: [both]
    iterations: 300
    estimates: {observed_risk_covers: null, oe_ratio_covers: null, intercept_covers: null,
      slope_covers: null, auc_covers: null, brier_covers: null, scaled_brier_covers: null,
      sensitivity_covers: null, specificity_covers: null, ppv_covers: null, npv_covers: null,
      flagged_covers: null, net_benefit_covers: null, calibration_false: null, level_false: null,
      spread_false: null, discrimination_false: null, benefit_false: null, warned: null}
  censored:
    generator: ../../../config/designs/populations.py:cohort
    horizon: '1'
    scenarios:
    - {censoring: by risk, n: '1000', options: default}
    - {censoring: by risk, n: '1000', options: both}
    - {censoring: at the close, n: '300', options: both}
    grid:
      audit: [one_model]
      fault: [none]
      outcome: [common]
    iterations: 150
    estimates: {observed_risk_covers: null, oe_ratio_covers: null, intercept_covers: null,
      slope_covers: null, auc_covers: null, brier_covers: null, scaled_brier_covers: null,
      sensitivity_covers: null, specificity_covers: null, ppv_covers: null, npv_covers: null,
      flagged_covers: null, net_benefit_covers: null, calibration_false: null, level_false: null,
      spread_false: null, discrimination_false: null, benefit_false: null, warned: null}
    same_seed_across: [options]
  centres:
    generator: ../../../config/designs/populations.py:in_centres
    grid:
      audit: [centres]
      centres: ['5']
      largest: ['10']
      outcome: [common]
      varied: ['true']
      n: ['3000']
      options: [default, both]
    iterations: 300
    estimates: {pooled_auc_covers: null, pooled_oe_ratio_covers: null, pooled_slope_covers: null,
      new_auc_covers: null, new_oe_ratio_covers: null, new_slope_covers: null, level_false: null,
      spread_false: null, warned: null}
    same_seed_across: [options]
figure:
  dpi: 100
  formats: [png]
