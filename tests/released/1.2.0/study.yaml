iterations: 8
null_draws: 200
custom_tests: {mine: design.py}
studies:
  models:
    generator: design.py:generate
    uses: weights.txt
    grid: {shift: [0, 1/2], noisy: [false, true], n: 70}
    calibrated: {shift: 0}
    same_seed_across: [shift]
    tests: [unified, smooth, mine]
    estimates: {oe_ratio: , slope: 1}
  formulas:
    predictors: {x: {file: scores.csv, column: score}}
    true_logit: x
    predicted_logit: b * x
    grid: {age: 40-49, b: [0.5, 1.0], n: 90}
    columns: {is_young: age == "40-49"}
    tests: [giviti, kuiper]
