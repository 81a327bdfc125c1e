# The whole config of this run, written by mroc (plan 4471ae71f8670ef3).
name: study
seed: 1
iterations: 8
null_draws: 200
alpha: [0.05]
custom_tests: {mine: ../../design.py}
custom_estimates: {spread: ../../design.py}
studies:
  fitted:
    generator: ../../design.py:generate
    grid:
      rare: ['true', 'false']
      n: ['80']
    estimates: {slope: '1', auc: null, scaled_brier: null, ici: null, spread: null}
  censored:
    generator: ../../design.py:followed
    horizon: '2'
    censoring_groups: '2'
    grid:
      shift: ['0', 1/2]
      n: ['90']
    estimates: {oe_ratio: null, auc: null, scaled_brier: null}
  formulas:
    predictors: {x: norm}
    columns: {eta: x - 1}
    true_logit: eta
    predicted_logit: k * eta
    scenarios:
    - {fault: none, k: '1'}
    - {fault: too extreme, k: '1.5'}
    grid:
      n: ['120']
    tests: [unified, spiegelhalter, unified_asymptotic]
    estimates: {brier: null, intercept: null}
