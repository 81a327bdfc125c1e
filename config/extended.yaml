# Questions that the paper leaves open. docs/findings.md gives the answers.
iterations: 2000
null_draws: 5000
tests:
  - mean_calibration
  - roc_equality
  - unified
  - hosmer_lemeshow
  - likelihood_ratio
  - spiegelhalter
  - brownian_bridge

studies:
  # A probit risk has a mean in closed form, so the prevalence is exact. The mean predicted risk
  # is `ratio` times that, and b stretches the predictions about it. Both at 1 is calibrated.
  rare_outcomes:
    predictors:
      x: norm(0, 1/2)
    true_risk: normal_cdf(normal_quantile(prevalence) * sqrt(1 + 1/4) + x)
    predicted_risk: normal_cdf(normal_quantile(ratio * prevalence) * sqrt(1 + b^2 / 4) + b * x)
    grid:
      ratio: [1, 3/2]
      b: [1, 3/2]
      prevalence: [0.01, 0.02, 0.05, 0.1, 0.2]
      n: [500, 2000]

  # A calibrated score with few distinct risks.
  coarse_scores:
    predictors:
      score: randint(0, levels)
    true_risk: (score + 1/2) / levels
    predicted_risk: (score + 1/2) / levels
    iterations: 5000
    grid:
      levels: [3, 5, 10, 100]
      n: [100, 250, 1000]

  # The model does not know z, but gives the true risk averaged over z.
  omitted_predictor:
    predictors:
      x: norm(0, 1)
      z: bernoulli(1/2)
    true_logit: x + effect * (z - 1/2)
    predicted_risk: (expit(x - effect / 2) + expit(x + effect / 2)) / 2
    iterations: 2500
    grid:
      effect: [1, 2, 4]
      n: [100, 250, 1000]

  # Predicted odds that are proportional to the true odds.
  odds_shift_normal:
    predictors:
      x: norm(0, 1)
    true_logit: x
    predicted_logit: a + x
    iterations: 1000
    grid: &odds_shifts
      a: [-2, -1, 1, 2]
      n: [250, 1000, 4000]

  odds_shift_skewed:
    predictors:
      x: expon(loc=-1)
    true_logit: x
    predicted_logit: a + x
    iterations: 1000
    grid: *odds_shifts

  # The paper's null scenario, far into the tail.
  tail:
    predictors:
      x: norm(0, 1)
    true_logit: x
    predicted_logit: x
    iterations: 40000
    null_draws: 10000
    alpha: [0.05, 0.01, 0.001]
    grid:
      n: [100, 250, 1000]

  # Risks that are too high (a), too extreme (b), both or neither.
  sample_size:
    predictors:
      x: norm(0, 1)
    true_logit: x
    predicted_logit: a + b * x
    iterations: 1000
    grid:
      a: [0, 1/4]
      b: [1, 4/3]
      n: &sizes [50, 100, 200, 400, 700, 1200, 2000, 5000]

  sample_size_s_shaped:
    predictors:
      x: norm(0, 1)
    true_logit: x
    predicted_logit: b * sign(x) * abs(x) ** (1 / b)
    iterations: 1000
    grid:
      b: [1/3, 2/3]
      n: *sizes
