# What a bare `snakemake` runs: the paper, into results/paper/.
# A key that you add here takes the place of the paper's. README.md in this folder has them all.
extends: paper.yaml
name: paper
