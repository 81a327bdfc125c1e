"""Rank the tests by their size-adjusted power."""

from mroc.workflow.step import step
from mroc.study.summaries.ranking import ranking_table

with step(snakemake) as run:
    run.write_tables({"ranking": ranking_table(run)}, snakemake.output)
