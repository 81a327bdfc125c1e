"""Join the studies' tables into the run's."""

from mroc.workflow.step import step
from mroc.runs.folder import tidy
from mroc.study.summaries.tables import joined_tables

with step(snakemake) as run:
    run.write_tables(joined_tables(run, run.table), snakemake.output)
    tidy(run.folder, run.all_blocks)
