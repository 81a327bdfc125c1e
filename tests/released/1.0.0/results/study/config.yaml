# The whole config of this run, written by mroc (plan f2c11cf5c7306c53).
name: study
seed: 1
iterations: 12
null_draws: 300
alpha: [0.05, 0.2]
tests: [mean_calibration, roc_equality, unified, hosmer_lemeshow, likelihood_ratio,
  spiegelhalter, brownian_bridge, mine, helped]
custom_tests: {mine: ../../mine.py, helped: ../../helped.py}
studies:
  shift:
    predictors: {x: 'norm(0, 1)', z: 'gamma(2, scale=1/2)'}
    true_logit: x + z - 1
    predicted_logit: sd + x + z - time
    grid:
      sd: ['0', 1/3]
      time: ['1']
      n: ['60', '150']
    figure_names: {}
  resampled:
    predictors:
      p: {file: ../../risks.csv, column: p, drop_missing: false}
    true_risk: p
    predicted_risk: p ^ estimate
    grid:
      estimate: ['1', '2']
      n: ['300']
    tests: [unified, hosmer_lemeshow]
    figure_names: {}
examples: false
claims: false
