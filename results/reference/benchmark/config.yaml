# The whole config of this run, written by mroc 1.4.0 (plan 86d2f77c5796a304).
name: benchmark
seed: 1
iterations: 1000
null_draws: 10000
alpha: [0.05]
tests: [all]
studies:
  size:
    generator: ../../../config/designs/suite.py
    scenarios:
    - {risks: normal 50%, n: '100'}
    - {risks: normal 50%, n: '500'}
    - {risks: normal 20%, n: '500'}
    - {risks: normal 5%, n: '1000'}
    - {risks: normal 5%, n: '300'}
    - {risks: normal 1%, n: '500'}
    - {risks: skewed 20%, n: '500'}
    - {risks: wide 30%, n: '500'}
    - {risks: narrow 25%, n: '500'}
    - {risks: uniform 50%, n: '500'}
    - {risks: 5 levels 20%, n: '500'}
    - {risks: 20 levels 5%, n: '1000'}
    grid:
      fault: [none]
    iterations: 5000
    alpha: [0.05, 0.01]
    calibrated: {fault: none}
  size_large_sample:
    generator: ../../../config/designs/suite.py
    scenarios:
    - {risks: normal 50%, n: '100'}
    - {risks: normal 50%, n: '500'}
    - {risks: normal 20%, n: '500'}
    - {risks: normal 5%, n: '1000'}
    - {risks: normal 5%, n: '300'}
    - {risks: normal 1%, n: '500'}
    - {risks: skewed 20%, n: '500'}
    - {risks: wide 30%, n: '500'}
    - {risks: narrow 25%, n: '500'}
    - {risks: uniform 50%, n: '500'}
    - {risks: 5 levels 20%, n: '500'}
    - {risks: 20 levels 5%, n: '1000'}
    grid:
      fault: [none]
    iterations: 1000
    alpha: [0.05, 0.01]
    tests: [mean_calibration_asymptotic, roc_equality_asymptotic, unified_asymptotic]
    calibrated: {fault: none}
  paper_nonlinear:
    predictors: {x: norm}
    true_logit: x
    predicted_logit: a + b * sign(x) * abs(x) ** (1 / b)
    grid:
      n: ['100', '250', '1000']
      a: ['0', 1/4, 1/2]
      b: [1/3, 2/3, '1', 4/3, 5/3]
    calibrated: {a: '0', b: '1'}
    same_seed_across: [a, b]
    figure: {x: b, adjusted: true}
  paper_logit_linear:
    predictors: {x: norm}
    true_logit: x
    predicted_logit: a + b * x
    grid:
      n: ['100', '250', '1000']
      a: [-1/4, -1/8, '0', 1/8, 1/4]
      b: [1/2, 3/4, '1', 3/2, '2']
    calibrated: {a: '0', b: '1'}
    same_seed_across: [a, b]
    figure: {x: b, adjusted: true}
  suite:
    generator: ../../../config/designs/suite.py
    scenarios:
    - {risks: normal 50%, n: '500'}
    - {risks: normal 20%, n: '500'}
    - {risks: normal 5%, n: '1000'}
    - {risks: normal 5%, n: '300'}
    - {risks: skewed 20%, n: '500'}
    - {risks: wide 30%, n: '500'}
    - {risks: narrow 25%, n: '500'}
    - {risks: uniform 50%, n: '500'}
    grid:
      fault: [none, too low, too high, too timid, too extreme, timid and low, timid
          and high, convex, concave, S-shape, reverse S, top too high, bottom too
          low, bump, wave]
    calibrated: {fault: none}
    same_seed_across: [fault]
    figure: {adjusted: true}
  fresh:
    generator: ../../../config/designs/fresh.py
    scenarios:
    - {setting: common, n: '600'}
    - {setting: uncommon, n: '1500'}
    - {setting: strong, n: '600'}
    grid:
      outcomes: [calibrated, faulty]
      fault: [referral, lost interaction, lost u shape, ceiling, tree, treated, drifting
          assay, noisy measurement, imputed, false positives]
    iterations: 2000
    calibrated: {outcomes: calibrated}
    same_seed_across: [outcomes]
    figure: {adjusted: true}
figure:
  formats: [png]
  kind: heatmap
