iterations: 8
null_draws: 200
custom_tests: {mine: design.py, five_groups: hosmer_lemeshow(groups=5)}
custom_estimates: {gap: design.py}
figure: {formats: svg}
studies:
  own:
    generator: design.py
    grid: {shift: [0, 1/2], n: 70}
    calibrated: {shift: 0}
    tests: [unified, spline, mine]
    estimates: {oe_ratio: 1, gap: 0}
  formulas:
    predictors: {x: norm}
    true_logit: x
    predicted_logit: b * x
    grid: {b: [0.5, 1], n: 90}
    tests: [stukel, five_groups]
    estimates: []
