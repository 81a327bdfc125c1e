# yaml-language-server: $schema=config.schema.json
# Which test notices which fault? A table of named scenarios, with no Python.
iterations: 200
null_draws: 2000

studies:
  faults:
    predictors:
      x: norm(0, 1)
    columns: # derived in order
      eta: mu + x
    true_logit: eta
    predicted_logit: mu + shift + stretch * sign(x) * abs(x) ^ bend
    scenarios: # each row is crossed with the grid
      - {fault: none, shift: 0, stretch: 1, bend: 1}
      - {fault: too high, shift: 0.3, stretch: 1, bend: 1}
      - {fault: too low, shift: -0.3, stretch: 1, bend: 1}
      - {fault: too extreme, shift: 0, stretch: 3/2, bend: 1}
      - {fault: too near the mean, shift: 0, stretch: 2/3, bend: 1}
      - {fault: S-shaped, shift: 0, stretch: 1/2, bend: 2}
    grid:
      mu: logit(0.3) # a value can be a constant expression
      n: [250, 500, 1000]
    estimates: [auc, oe_ratio] # how does an interval's width fall with n?
    figure:
      tests: [unified, hosmer_lemeshow, likelihood_ratio]
