"""`mroc figures`: redraw without simulating."""

from pathlib import Path

import click


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def figures(folder: Path) -> None:
    """Redraw the figures of the run in FOLDER from its stored tables."""
    from mroc.figures.catalogue import write_figure
    from mroc.runs.outputs import figures_of
    from mroc.runs.run import Run

    run = Run(folder)
    for name in figures_of(run.config):
        write_figure(run, name)
    click.echo(f"Figures: {folder / 'figures'}")
