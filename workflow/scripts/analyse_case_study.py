"""Fit the case study's models in one cohort, and validate them in the other."""

from mroc.workflow.step import step
from mroc.case_study.analysis import write_case_study

with step(snakemake, can_warn=True) as run:
    config = run.config
    write_case_study(config.case_study, snakemake.output, config.null_draws, config.seed)
