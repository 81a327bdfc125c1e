"""Write the run's whole config, and the list of its blocks."""

from mroc.workflow.step import logged
from mroc.runs.folder import record_config
from mroc.runs.plan import load_plan

with logged(snakemake):
    record_config(load_plan(snakemake.input.plan), *snakemake.output)
