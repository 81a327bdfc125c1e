"""Trace the curves of one study's populations."""

from mroc.workflow.step import step
from mroc.study.summaries.population_tables import population_tables

with step(snakemake) as run:
    study = run.studies[snakemake.wildcards.study]
    run.write_tables(population_tables(study), snakemake.output)
