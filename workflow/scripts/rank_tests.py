"""Rank the tests by their size-adjusted power."""

from mroc.study.summaries.ranking import ranking_table
from mroc.workflow.step import step

with step(snakemake) as run:
    run.write_tables({"ranking": ranking_table(run)}, snakemake.output)
