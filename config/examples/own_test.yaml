# yaml-language-server: $schema=config.schema.json
# A test of your own, with options.
iterations: 500
null_draws: 2000
custom_tests:
  bins_3: own_test.py
  bins_10: own_test.py
tests: [unified, hosmer_lemeshow, bins_3, bins_10]

studies:
  shift:
    predictors: {x: norm}
    true_logit: x - 2
    predicted_logit: x - 2 + a
    grid: {a: [0, 0.2, 0.4, 0.6], n: 300}
    calibrated: {a: 0} # so that the tests are also compared at equal size
    same_seed_across: [a]
    figure: {adjusted: true}
