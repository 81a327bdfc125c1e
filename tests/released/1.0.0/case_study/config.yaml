# The whole config of this run, written by mroc (plan f9d804bc2a20cd35).
name: c
seed: 1
iterations: 2500
null_draws: 200
alpha: [0.05]
custom_tests: {}
studies: {}
examples: false
claims: false
case_study:
  development:
    file: ../../c.csv
    columns: {}
    drop_missing: false
  validation:
    file: ../../c.csv
    columns: {}
    drop_missing: false
  outcomes:
    outcome: {event: '`outcome`'}
  terms: [age]
  zeroed_terms: []
  labels: {}
