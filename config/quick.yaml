# The whole paper at a fraction of its size, for a first look.
extends: paper.yaml
iterations: 200
null_draws: 1000
note: "Reduced run: 200 iterations of 1,000 null draws, where the paper has 2,500 of 100,000."
