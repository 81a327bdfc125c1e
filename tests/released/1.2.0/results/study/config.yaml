# The whole config of this run, written by mroc 1.2.0 (plan ab85fadfc35bcdf1).
name: study
seed: 1
iterations: 8
null_draws: 200
alpha: [0.05]
custom_tests: {mine: ../../design.py}
studies:
  models:
    generator: ../../design.py:generate
    grid:
      shift: ['0', 1/2]
      noisy: ['false', 'true']
      n: ['70']
    tests: [unified, smooth, mine]
    estimates: {oe_ratio: null, slope: '1'}
    calibrated: {shift: '0'}
    same_seed_across: [shift]
    uses: [../../weights.txt]
  formulas:
    predictors:
      x: {file: ../../scores.csv, column: score}
    columns: {is_young: age == "40-49"}
    true_logit: x
    predicted_logit: b * x
    grid:
      age: [40-49]
      b: ['0.5', '1.0']
      n: ['90']
    tests: [giviti, kuiper]
