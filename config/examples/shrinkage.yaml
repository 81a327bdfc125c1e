# yaml-language-server: $schema=config.schema.json
# Three ways to fit a model to 25 events, after Van Calster and colleagues (arXiv:1907.11493).
iterations: 1000
tests: []
estimates: [slope] # in n new subjects
studies:
  shrinkage: {generator: shrinkage.py, grid: {events: 25, n: 50000}}
