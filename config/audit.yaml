# How often mroc's own statements are wrong. docs/error-rates.md gives the result.
# `audit` names the analysis in designs/audit.py, and designs/populations.py has the true values.
iterations: 1000
null_draws: 1000
tests: []
figure: {formats: png, dpi: 100}
custom_estimates:
  {warned: &audit designs/audit.py, observed_risk_covers: *audit, oe_ratio_covers: *audit,
   intercept_covers: *audit, slope_covers: *audit, auc_covers: *audit, brier_covers: *audit,
   scaled_brier_covers: *audit, sensitivity_covers: *audit, specificity_covers: *audit,
   ppv_covers: *audit, npv_covers: *audit, flagged_covers: *audit, net_benefit_covers: *audit,
   calibration_false: *audit, calibration_true: *audit, level_false: *audit, level_true: *audit,
   spread_false: *audit, spread_true: *audit, discrimination_false: *audit,
   discrimination_true: *audit, benefit_false: *audit, benefit_true: *audit,
   auc_gap_covers: *audit, brier_gap_covers: *audit, net_benefit_gap_covers: *audit,
   pooled_auc_covers: *audit, pooled_oe_ratio_covers: *audit, pooled_slope_covers: *audit,
   wider_auc_covers: *audit, wider_oe_ratio_covers: *audit, wider_slope_covers: *audit,
   new_auc_covers: *audit, new_oe_ratio_covers: *audit, new_slope_covers: *audit,
   subgroups_false: *audit, subgroups_true: *audit, failing_false: *audit, failing_true: *audit,
   class_brier_covers: *audit, smooth_covers: *audit, tenths_covers: *audit, roc_covers: *audit,
   ici_covers: *audit, e90_covers: *audit, emax_covers: *audit, intercept_warned: *audit}

studies:
  # 30% or 5% have the event. Tied risks have five levels, and a wrong slope or noise
  # leaves the mean right.
  binary:
    generator: designs/populations.py:cohort
    scenarios:
      - {fault: none, ties: false}
      - {fault: too high, ties: false}
      - {fault: too low, ties: false}
      - {fault: too extreme, ties: false}
      - {fault: too timid, ties: false}
      - {fault: noise, ties: false}
      - {fault: reversed, ties: false}
      - {fault: none, ties: true}
    grid: {audit: one_model, outcome: [common, rare], n: [200, 2000]}
    estimates: &of_one_model
      [observed_risk_covers, oe_ratio_covers, intercept_covers, slope_covers, auc_covers,
       brier_covers, scaled_brier_covers, sensitivity_covers, specificity_covers, ppv_covers,
       npv_covers, flagged_covers, net_benefit_covers, calibration_false, calibration_true,
       level_false, level_true, spread_false, spread_true, discrimination_false,
       discrimination_true, benefit_false, benefit_true, warned, intercept_warned]

  # Four thresholds at once. Risks that are far too extreme help at some, and harm at others.
  thresholds:
    generator: designs/populations.py:cohort
    grid:
      {audit: thresholds, outcome: common, fault: [none, far too extreme, noise], n: [200, 2000]}
    estimates: [benefit_false, benefit_true, warned]

  # Tests that the user names count in the verdict.
  named_tests:
    generator: designs/populations.py:cohort
    grid:
      audit: one_model
      named: smooth hosmer_lemeshow likelihood_ratio
      fault: none
      outcome: [common, rare]
      n: 500
    estimates: [calibration_false, level_false, spread_false, warned]

  # Half of the subjects would be censored by the horizon.
  censored:
    generator: designs/populations.py:cohort
    horizon: 1
    censoring_groups: groups
    iterations: 300
    scenarios:
      - {censoring: independent, groups: 1, outcome: common, fault: none, n: 300}
      - {censoring: independent, groups: 1, outcome: common, fault: too high, n: 300}
      - {censoring: independent, groups: 1, outcome: common, fault: noise, n: 300}
      - {censoring: independent, groups: 1, outcome: rare, fault: none, n: 300}
      - {censoring: independent, groups: 1, outcome: rare, fault: none, n: 1500}
      - {censoring: competing, groups: 1, outcome: common, fault: none, n: 300}
      - {censoring: by risk, groups: 1, outcome: common, fault: none, n: 1500}
      - {censoring: by risk, groups: 5, outcome: common, fault: none, n: 1500}
    grid: {audit: one_model}
    estimates: *of_one_model

  two_models:
    generator: designs/populations.py:cohort
    grid: {audit: two_models, fault: none, outcome: [common, rare], n: [200, 2000]}
    estimates: &of_two_models [auc_gap_covers, brier_gap_covers, net_benefit_gap_covers, warned]

  two_models_censored:
    generator: designs/populations.py:cohort
    horizon: 1
    iterations: 300
    grid: {audit: two_models, fault: none, outcome: common, censoring: independent, n: 300}
    estimates: *of_two_models

  # Small centres expect 2.5 events each, and large ones 90. On average the model is right.
  centres:
    generator: designs/populations.py:in_centres
    iterations: 400
    scenarios:
      - {centres: 5, outcome: rare, n: 250}
      - {centres: 5, outcome: common, n: 1500}
      - {centres: 30, outcome: rare, n: 1500}
      - {centres: 30, outcome: common, n: 9000}
    grid: {audit: centres, varied: [false, true]}
    estimates: &of_centres
      [pooled_auc_covers, pooled_oe_ratio_covers, pooled_slope_covers, wider_auc_covers,
       wider_oe_ratio_covers, wider_slope_covers, new_auc_covers, new_oe_ratio_covers,
       new_slope_covers, subgroups_false, subgroups_true, failing_false, failing_true,
       calibration_false, calibration_true, level_false, spread_false, discrimination_false,
       discrimination_true, warned]

  centres_censored:
    generator: designs/populations.py:in_centres
    horizon: 1
    iterations: 150
    grid:
      {audit: centres, centres: 5, outcome: common, varied: false, censoring: independent, n: 400}
    estimates: *of_centres

  classes:
    generator: designs/populations.py:in_classes
    iterations: 500
    grid: {audit: classes, outcome: [common, rare], fault: [none, too extreme], n: [200, 1000]}
    estimates: [class_brier_covers, calibration_false, calibration_true, warned]

  # The bands in the plots, and the gaps that chance alone should stay under.
  pictures:
    generator: designs/populations.py:cohort
    iterations: 200
    grid: {audit: pictures, outcome: [common, rare], n: [200, 2000]}
    estimates: &of_pictures
      [smooth_covers, tenths_covers, roc_covers, ici_covers, e90_covers, emax_covers, warned]

  pictures_censored:
    generator: designs/populations.py:cohort
    horizon: 1
    iterations: 150
    grid: {audit: pictures, outcome: common, censoring: independent, n: 300}
    estimates: *of_pictures

  # The test of a whole cohort, when its centres vary about a model that is right on average.
  whole_cohort:
    generator: designs/populations.py:clustered
    tests: [unified]
    estimates: []
    grid: {centres: [10, 50], correlation: [0, 0.01, 0.05], n: 1000}

  # The large-sample test for censored outcomes, beside the exact one on the same cohorts.
  large_sample_censored:
    generator: designs/populations.py:cohort
    horizon: 1
    censoring_groups: groups
    tests: [unified, unified_asymptotic]
    estimates: []
    scenarios:
      - {censoring: independent, groups: 1, outcome: common, fault: none}
      - {censoring: independent, groups: 1, outcome: rare, fault: none}
      - {censoring: by risk, groups: 5, outcome: common, fault: none}
      - {censoring: independent, groups: 1, outcome: common, fault: too timid}
    grid: {n: 1000}

  # The same where the cohort is thinned, which takes over 1,000 events.
  large_sample_thinned:
    generator: designs/populations.py:cohort
    horizon: 1
    censoring_groups: groups
    iterations: 600
    tests: [unified, unified_asymptotic]
    estimates: []
    scenarios:
      - {censoring: independent, groups: 1}
      - {censoring: by risk, groups: 20}
    grid: {outcome: common, n: 15000}
