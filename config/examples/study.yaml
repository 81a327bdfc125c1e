# yaml-language-server: $schema=config.schema.json
# Run this with: mroc run study.yaml --cores 2
# Results go to results/study/. A rerun computes only what you have added or changed.

seed: 1
iterations: 200 # samples in each scenario; 2500 gives power within about 0.02
null_draws: 2000 # Monte Carlo draws in each mROC test; the paper has 100000
alpha: 0.05 # or a list, such as [0.05, 0.01]

# The default is the paper's five tests. `tests: all` adds eight more, such as smooth.
# tests: [unified, hosmer_lemeshow, likelihood_ratio]

# Your own test is a function my_test(sample, rng) that returns a p-value.
# custom_tests:
#   my_test: my_test.py

studies:
  overfitted:
    predictors:
      x: norm(0, 1) # any scipy.stats distribution
      # age: {file: cohort.csv, column: age}   # or a column of your own data, resampled
    true_logit: -2 + x # or true_risk
    predicted_logit: -2 + stretch * x # or predicted_risk
    grid: # every combination is a scenario; n is the sample size
      stretch: [1, 5/4, 3/2] # above 1, the risks are too extreme
      n: [100, 250, 500, 1000, 2000]
