"""Sum up one study's rows."""

from functools import partial

from mroc.workflow.step import step
from mroc.runs.folder import tidy
from mroc.store.job import replay_command
from mroc.study.summaries.tables import study_tables

with step(snakemake) as run:
    study = run.studies[snakemake.wildcards.study]
    tables = study_tables(run, study, partial(replay_command, run.folder))
    run.write_tables(tables, snakemake.output)
    tidy(run.folder, run.all_blocks, study.name)
