# The audit of the robust intervals, the automatic censoring groups and imputed data, and of the
# cohorts that are hardest on the defaults. `options: both` asks for the first two.
extends: audit.yaml
iterations: 500

studies:
  # Those of audit.yaml in which the default intervals fall short.
  binary:
    generator: designs/populations.py:cohort
    grid:
      {audit: one_model, fault: [none, too extreme, noise, reversed], outcome: [common, rare],
       n: 200, options: both}
    estimates: &of_one_model
      [observed_risk_covers, oe_ratio_covers, intercept_covers, slope_covers, auc_covers,
       brier_covers, scaled_brier_covers, sensitivity_covers, specificity_covers, ppv_covers,
       npv_covers, flagged_covers, net_benefit_covers, calibration_false, level_false,
       spread_false, discrimination_false, benefit_false, warned]

  # Overconfident risks; an AUC of 0.93; and a threshold of 20% where 5% have the event.
  extremes:
    generator: designs/populations.py:cohort
    scenarios:
      - {fault: far too extreme, outcome: common, n: 500}
      - {fault: none, outcome: high AUC, n: 200}
      - {fault: none, outcome: high threshold, n: 500}
    grid: {audit: one_model, options: [default, both]}
    same_seed_across: [options]
    estimates: *of_one_model

  two_models:
    generator: designs/populations.py:cohort
    grid:
      {audit: two_models, fault: none, outcome: [rare, high threshold], n: 200,
       options: [default, both]}
    same_seed_across: [options]
    estimates: [auc_gap_covers, brier_gap_covers, net_benefit_gap_covers, warned]

  # Five imputations of a predictor that is missing at random.
  imputed:
    generator: designs/populations.py:imputed
    iterations: 300
    grid: {audit: one_model, fault: none, outcome: common, missing: [0.3, 0.6], n: 600, options: both}
    estimates: *of_one_model

  censored:
    generator: designs/populations.py:cohort
    horizon: 1
    iterations: 150
    scenarios:
      - {censoring: by risk, n: 1000, options: default}
      - {censoring: by risk, n: 1000, options: both}
      - {censoring: at the close, n: 300, options: both}
    grid: {audit: one_model, fault: none, outcome: common}
    same_seed_across: [options]
    estimates: *of_one_model

  # Five centres that vary, of which the largest is ten times the smallest.
  centres:
    generator: designs/populations.py:in_centres
    iterations: 300
    grid:
      {audit: centres, centres: 5, largest: 10, outcome: common, varied: true, n: 3000,
       options: [default, both]}
    same_seed_across: [options]
    estimates:
      [pooled_auc_covers, pooled_oe_ratio_covers, pooled_slope_covers, new_auc_covers,
       new_oe_ratio_covers, new_slope_covers, level_false, spread_false, warned]
