# The whole config of this run, written by mroc 1.4.0 (plan 30bfde4473ee840b).
name: extended
seed: 1
iterations: 2000
null_draws: 5000
alpha: [0.05]
tests: [mean_calibration, roc_equality, unified, hosmer_lemeshow, likelihood_ratio,
  spiegelhalter, brownian_bridge]
custom_tests: {dropped: ../../../config/designs/censoring.py}
estimates: {}
custom_estimates: {error: ../../../config/designs/updating.py}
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
  coarse_scores:
    predictors: {score: 'randint(0, levels)'}
    true_risk: (score + 1/2) / levels
    predicted_risk: (score + 1/2) / levels
    grid:
      levels: ['3', '5', '10', '100']
      n: ['100', '250', '1000']
    iterations: 5000
  omitted_predictor:
    predictors: {x: 'norm(0, 1)', z: bernoulli(1/2)}
    true_logit: x + effect * (z - 1/2)
    predicted_risk: (expit(x - effect / 2) + expit(x + effect / 2)) / 2
    grid:
      effect: ['1', '2', '4']
      n: ['100', '250', '1000']
    iterations: 2500
  odds_shift_normal:
    predictors: {x: 'norm(0, 1)'}
    true_logit: x
    predicted_logit: a + x
    grid:
      a: ['-2', '-1', '1', '2']
      n: ['250', '1000', '4000']
    iterations: 1000
  odds_shift_skewed:
    predictors: {x: expon(loc=-1)}
    true_logit: x
    predicted_logit: a + x
    grid:
      a: ['-2', '-1', '1', '2']
      n: ['250', '1000', '4000']
    iterations: 1000
  tail:
    predictors: {x: 'norm(0, 1)'}
    true_logit: x
    predicted_logit: x
    grid:
      n: ['100', '250', '1000']
    iterations: 40000
    null_draws: 10000
    alpha: [0.05, 0.01, 0.001]
  sample_size:
    predictors: {x: 'norm(0, 1)'}
    true_logit: x
    predicted_logit: a + b * x
    grid:
      a: ['0', 1/4]
      b: ['1', 4/3]
      n: ['50', '100', '200', '400', '700', '1200', '2000', '5000']
    iterations: 1000
  sample_size_s_shaped:
    predictors: {x: 'norm(0, 1)'}
    true_logit: x
    predicted_logit: b * sign(x) * abs(x) ** (1 / b)
    grid:
      b: [1/3, 2/3]
      n: ['50', '100', '200', '400', '700', '1200', '2000', '5000']
    iterations: 1000
  where_it_loses:
    predictors: {x: 'norm(0, 1)'}
    columns: {mu: 'where(prevalence == 0.05, -3.37, where(prevalence == 0.2, -1.65,
        0))', unit: 2.7 / sqrt(n * prevalence * (1 - prevalence)), z: x - (1 - 2 *
        prevalence) * 0.9}
    true_logit: mu + x
    predicted_logit: mu + x + unit * (fault == "shift") + z * (1 / (1 + unit) - 1)
      * (fault == "too timid") + z * unit * (fault == "too extreme") + unit * 0.6
      * clip(z ^ 3 - 3 * z, -4, 4) * (fault == "S-shaped") + unit * 2.5 * exp(-8 *
      (z - 1/2) ^ 2) * (fault == "local bump")
    scenarios:
    - {fault: none}
    - {fault: shift}
    - {fault: too timid}
    - {fault: too extreme}
    - {fault: S-shaped}
    - {fault: local bump}
    grid:
      prevalence: ['0.05', '0.2', '0.5']
      n: ['250', '1000']
    iterations: 1000
    null_draws: 2000
    figure: {x: fault}
    figure_names: {difference: where_it_loses}
  rare_and_timid:
    predictors: {eta: 'norm(-3.8446, 1.5)'}
    true_logit: eta
    predicted_logit: -1.0718 + 0.569272 * eta
    grid:
      n: ['250']
    iterations: 2500
  overfitting:
    generator: ../../../config/examples/overfitting.py:generate
    grid:
      penalty: [none, ridge]
      prevalence: ['0.2']
      n_train: ['100', '200', '400', '800', '1600']
      n: ['500']
    iterations: 1000
    null_draws: 2000
    estimates: {slope: null}
    figure:
      labels: {n_train: Training n}
  censoring:
    generator: ../../../config/designs/censoring.py:generate
    horizon: '1'
    censoring_groups: groups
    scenarios:
    - {case: light, censored: '0.2', groups: '1'}
    - {case: heavy, censored: '0.7', groups: '1'}
    - {case: crossing hazards, censored: '0.5', groups: '1'}
    - {case: rare events, censored: '0.5', groups: '1'}
    - {case: competing events, censored: '0.5', groups: '1'}
    - {case: coarse score, censored: '0.5', groups: '1'}
    - {case: 'by risk, 1 group', censored: '0.5', groups: '1'}
    - {case: 'by risk, 5 groups', censored: '0.5', groups: '5'}
    grid:
      fault: [none, too high, too extreme]
      n: ['300']
    iterations: 800
    null_draws: 1000
    tests: [mean_calibration, roc_equality, unified, dropped]
    figure:
      x: case
      labels: {case: Censoring, dropped: 'Unified, dropping the censored'}
  large_sample:
    predictors: {x: 'norm(0, 1)'}
    columns: {p: 'expit(x + where(risks == "rare", -3.37, 0))'}
    true_risk: where(risks == "tied", round(p, 2), p)
    predicted_risk: where(risks == "tied", round(p, 2), where(risks == "shifted",
      expit(x + 0.2), p))
    scenarios:
    - {risks: untied, n: '100'}
    - {risks: untied, n: '250'}
    - {risks: rare, n: '250'}
    - {risks: tied, n: '500'}
    - {risks: shifted, n: '500'}
    - {risks: untied, n: '1000'}
    - {risks: rare, n: '2500'}
    iterations: 1000
    null_draws: 10000
    alpha: [0.05, 0.01]
    tests: [unified, mean_calibration_asymptotic, roc_equality_asymptotic, unified_asymptotic]
    figure: {x: risks}
  intervals:
    predictors: {x: 'norm(0, 1)'}
    true_logit: mu + x
    predicted_logit: mu + x
    scenarios:
    - {outcome: common, mu: '-1', risk: '0.30327', area: '0.74157', score: '0.177943'}
    - {outcome: rare, mu: '-3', risk: '0.06932', area: '0.75212', score: '0.059822'}
    grid:
      n: ['100', '250', '500', '1000']
    tests: []
    estimates: {observed_risk: risk, oe_ratio: '1', intercept: '0', slope: '1', auc: area,
      brier: score, scaled_brier: 1 - score / (risk * (1 - risk))}
  intervals_censored:
    generator: ../../../config/designs/censoring.py:calibrated
    horizon: '1'
    scenarios:
    - {outcome: common, mu: '-1', risk: '0.30327', area: '0.74157', score: '0.177943'}
    - {outcome: rare, mu: '-3', risk: '0.06932', area: '0.75212', score: '0.059822'}
    grid:
      n: ['200', '600']
    iterations: 300
    tests: []
    estimates: {observed_risk: risk, oe_ratio: '1', intercept: '0', slope: '1', auc: area,
      brier: score, scaled_brier: 1 - score / (risk * (1 - risk))}
  updating:
    generator: ../../../config/designs/updating.py
    grid:
      n_update: ['200', '1000']
      fault: [none, shift, slope, shift and slope, bend]
      n: ['2000']
    iterations: 1000
    tests: []
    estimates: {error: null}
    figure:
      labels: {error: Mean distance from the true risk, n_update: Subjects}
