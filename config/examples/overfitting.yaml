# yaml-language-server: $schema=config.schema.json
# A model is fitted in each iteration, and then validated on n new subjects.
iterations: 200
null_draws: 2000

studies:
  overfitting:
    generator: overfitting.py:generate
    grid: # the generator gets each of these by name
      penalty: [none, ridge]
      prevalence: 0.2
      n_train: [100, 200, 400, 800, 1600]
      n: 500
    estimates: [slope] # below 1, the risks are too extreme
    figure:
      labels: {n_train: Subjects in the training sample}
