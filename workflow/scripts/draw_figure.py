"""Draw one figure, in each of its formats."""

from mroc.workflow.step import step
from mroc.runs.outputs import figures_of
from mroc.study.plots.drawing import how_drawn, write_figure

with step(snakemake, can_warn=True, how=how_drawn()) as run:
    figure = figures_of(run.config)[snakemake.wildcards.figure]
    write_figure(run, figure, snakemake.output)
