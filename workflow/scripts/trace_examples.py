"""Trace the curves of the paper's two stylised examples."""

from mroc.workflow.step import step
from mroc.paper.examples import example_tables

with step(snakemake) as run:
    run.write_tables(example_tables(), snakemake.output)
