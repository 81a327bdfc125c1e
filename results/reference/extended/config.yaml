# The whole config of this run, written by mroc (plan 657a7fe2dfc1d432).
name: extended
seed: 1
iterations: 2000
null_draws: 5000
alpha: [0.05]
tests: [mean_calibration, roc_equality, unified, hosmer_lemeshow, likelihood_ratio,
  spiegelhalter, brownian_bridge]
custom_tests: {}
studies:
  rare_outcomes:
    predictors: {x: 'norm(0, 1/2)'}
    true_risk: normal_cdf(normal_quantile(prevalence) * sqrt(1 + 1/4) + x)
    predicted_risk: normal_cdf(normal_quantile(ratio * prevalence) * sqrt(1 + b^2
      / 4) + b * x)
    grid:
      ratio: ['1', 3/2]
      b: ['1', 3/2]
      prevalence: ['0.01', '0.02', '0.05', '0.1', '0.2']
      n: ['500', '2000']
    figure_names: {}
  coarse_scores:
    predictors: {score: 'randint(0, levels)'}
    true_risk: (score + 1/2) / levels
    predicted_risk: (score + 1/2) / levels
    grid:
      levels: ['3', '5', '10', '100']
      n: ['100', '250', '1000']
    iterations: 5000
    figure_names: {}
  omitted_predictor:
    predictors: {x: 'norm(0, 1)', z: bernoulli(1/2)}
    true_logit: x + effect * (z - 1/2)
    predicted_risk: (expit(x - effect / 2) + expit(x + effect / 2)) / 2
    grid:
      effect: ['1', '2', '4']
      n: ['100', '250', '1000']
    iterations: 2500
    figure_names: {}
  odds_shift_normal:
    predictors: {x: 'norm(0, 1)'}
    true_logit: x
    predicted_logit: a + x
    grid:
      a: ['-2', '-1', '1', '2']
      n: ['250', '1000', '4000']
    iterations: 1000
    figure_names: {}
  odds_shift_skewed:
    predictors: {x: expon(loc=-1)}
    true_logit: x
    predicted_logit: a + x
    grid:
      a: ['-2', '-1', '1', '2']
      n: ['250', '1000', '4000']
    iterations: 1000
    figure_names: {}
  tail:
    predictors: {x: 'norm(0, 1)'}
    true_logit: x
    predicted_logit: x
    grid:
      n: ['100', '250', '1000']
    iterations: 40000
    null_draws: 10000
    alpha: [0.05, 0.01, 0.001]
    figure_names: {}
  sample_size:
    predictors: {x: 'norm(0, 1)'}
    true_logit: x
    predicted_logit: a + b * x
    grid:
      a: ['0', 1/4]
      b: ['1', 4/3]
      n: ['50', '100', '200', '400', '700', '1200', '2000', '5000']
    iterations: 1000
    figure_names: {}
  sample_size_s_shaped:
    predictors: {x: 'norm(0, 1)'}
    true_logit: x
    predicted_logit: b * sign(x) * abs(x) ** (1 / b)
    grid:
      b: [1/3, 2/3]
      n: ['50', '100', '200', '400', '700', '1200', '2000', '5000']
    iterations: 1000
    figure_names: {}
examples: false
claims: false
