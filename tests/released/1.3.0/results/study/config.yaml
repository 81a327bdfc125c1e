# The whole config of this run, written by mroc 1.3.0 (plan 1a59a28a8f4e9a54).
name: study
seed: 1
iterations: 8
null_draws: 200
alpha: [0.05]
custom_tests: {mine: ../../design.py, five_groups: hosmer_lemeshow(groups=5)}
custom_estimates: {gap: ../../design.py}
studies:
  own:
    generator: ../../design.py
    grid:
      shift: ['0', 1/2]
      n: ['70']
    tests: [unified, spline, mine]
    estimates: {oe_ratio: '1', gap: '0'}
    calibrated: {shift: '0'}
  formulas:
    predictors: {x: norm}
    true_logit: x
    predicted_logit: b * x
    grid:
      b: ['0.5', '1']
      n: ['90']
    tests: [stukel, five_groups]
    estimates: {}
figure:
  formats: [svg]
