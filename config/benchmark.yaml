# Which calibration test is best? Every test, on the same samples. docs/findings.md reads the results.
# To enter a test of your own: mroc init . --example enter_benchmark
iterations: 1000
null_draws: 10000
tests: all
figure: {kind: heatmap, formats: [png]}

studies:
  # Size first: how often each test rejects a calibrated model.
  size: &size
    generator: designs/suite.py
    scenarios:
      - {risks: normal 50%, n: 100}
      - {risks: normal 50%, n: 500}
      - {risks: normal 20%, n: 500}
      - {risks: normal 5%, n: 1000}
      - {risks: normal 5%, n: 300}
      - {risks: normal 1%, n: 500}
      - {risks: skewed 20%, n: 500}
      - {risks: wide 30%, n: 500}
      - {risks: narrow 25%, n: 500}
      - {risks: uniform 50%, n: 500}
      - {risks: 5 levels 20%, n: 500}
      - {risks: 20 levels 5%, n: 1000}
    grid: {fault: none}
    calibrated: {fault: none}
    iterations: 5000
    alpha: [0.05, 0.01]

  # The large-sample forms of the mROC test take ten times as long as all the others together. So
  # they meet only the first of those samples. config/extended.yaml sets them against the exact test.
  size_large_sample:
    <<: *size
    iterations: 1000
    tests: [mean_calibration_asymptotic, roc_equality_asymptotic, unified_asymptotic]

  # The paper's two designs, as it sized them.
  paper_nonlinear: &paper
    predictors: {x: norm}
    true_logit: x
    predicted_logit: a + b * sign(x) * abs(x) ** (1 / b)
    grid:
      n: [100, 250, 1000]
      a: [0, 1/4, 1/2]
      b: [1/3, 2/3, 1, 4/3, 5/3]
    calibrated: {a: 0, b: 1}
    same_seed_across: [a, b]
    figure: {adjusted: true, x: b}

  paper_logit_linear:
    <<: *paper
    predicted_logit: a + b * x
    grid:
      n: [100, 250, 1000]
      a: [-1/4, -1/8, 0, 1/8, 1/4]
      b: [1/2, 3/4, 1, 3/2, 2]

  # The smooth test's form was chosen on this set, which therefore flatters it.
  suite:
    generator: designs/suite.py
    scenarios:
      - {risks: normal 50%, n: 500}
      - {risks: normal 20%, n: 500}
      - {risks: normal 5%, n: 1000}
      - {risks: normal 5%, n: 300}
      - {risks: skewed 20%, n: 500}
      - {risks: wide 30%, n: 500}
      - {risks: narrow 25%, n: 500}
      - {risks: uniform 50%, n: 500}
    grid:
      fault: [none, too low, too high, too timid, too extreme, timid and low, timid and high, convex,
        concave, S-shape, reverse S, top too high, bottom too low, bump, wave]
    calibrated: {fault: none}
    same_seed_across: [fault]
    figure: {adjusted: true}

  # This design was fixed before any test ran on it.
  fresh:
    generator: designs/fresh.py
    scenarios:
      - {setting: common, n: 600}
      - {setting: uncommon, n: 1500}
      - {setting: strong, n: 600}
    grid:
      outcomes: [calibrated, faulty]
      fault: [referral, lost interaction, lost u shape, ceiling, tree, treated, drifting assay,
        noisy measurement, imputed, false positives]
    calibrated: {outcomes: calibrated}
    same_seed_across: [outcomes]
    iterations: 2000
    figure: {adjusted: true}
