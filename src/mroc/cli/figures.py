"""`mroc figures`: redraw without simulating."""

import re
from pathlib import Path
from typing import Any

import click

from mroc import start_up
from mroc.cli.options import OUTPUT_FOLDER
from mroc.errors import InputError, check_known


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--only", multiple=True, metavar="NAME", help="Draw only this figure, such as figure_4."
)
@click.option("--x", metavar="NAME", help="The scenario value on the x-axis.")
@click.option("--tests", multiple=True, metavar="A,B", help="The tests to show.")
@click.option(
    "--labels",
    "--label",
    multiple=True,
    metavar="NAME=TEXT",
    help="What to call a name, a value, a test, or `power`. Repeat it for several.",
)
@click.option("--width", metavar="WIDTH", help="Such as 85mm, 12cm or 7in.")
@click.option("--height", metavar="HEIGHT", help="Likewise. The default suits the panels.")
@click.option("--dpi", type=int, help="Of png and tiff. The default is 300.")
@click.option("--columns", type=int, help="Panels in a row.")
@click.option("--notes/--no-notes", default=None, help="Show the lines under each figure.")
@click.option(
    "--formats", "--format", multiple=True, metavar="A,B", help="From png, pdf, svg, tiff and eps."
)
@click.option(
    "--greyscale/--colour", default=None, help="Use markers and hatching in place of colour."
)
@click.option(
    "--kind",
    type=click.Choice(["panels", "bars", "lines", "heatmap", "nested_loop"]),
    help="Of the power figures.",
)
@click.option("--font", metavar="NAME", help="An installed font, such as Arial.")
@click.option("--math/--no-math", default=None, help="Set $...$ in labels as mathematics.")
@click.option("--adjusted/--unadjusted", default=None, help="Show size-adjusted power.")
@click.option(
    "--output",
    type=OUTPUT_FOLDER,
    help="Where to write them, if not into FOLDER/figures.",
)
def figures(
    folder: Path,
    only: tuple[str, ...],
    tests: tuple[str, ...],
    labels: tuple[str, ...],
    formats: tuple[str, ...],
    output: Path | None,
    **others: Any,
) -> None:
    """Redraw the figures of the run in FOLDER from its stored tables.

    The options are the config's `figure` keys, and take their place.
    """
    start_up.defer_numpy_tools()
    from mroc.runs.folder import files_written
    from mroc.runs.outputs import figures_of
    from mroc.runs.redrawing import redraw
    from mroc.settings import check
    from mroc.store import written
    from mroc.store.run import read_run
    from mroc.study.plots.choices import FigureChoices

    if wrong := [text for text in labels if "=" not in text]:
        raise InputError(f"--labels {wrong[0]}: write it as NAME=TEXT.")
    given = {
        "tests": _split(tests),
        "formats": _split(formats),
        "labels": dict(x.split("=", 1) for x in labels),
    }
    run, choices = read_run(folder), check(FigureChoices, given | others)
    run.config.check_figure(choices, run.config.studies, "--")
    specs = figures_of(run.config, choices)
    if names := _split(only):
        pages = {name: re.sub(r"_page_\d+$", "", name) for name in specs}
        check_known(names, list(specs), "--only")
        specs = {name: spec for name, spec in specs.items() if {name, pages[name]} & {*names}}
    if output is None:
        output = folder / "figures"
        files = [f"figures/{name}.{kind}" for name, spec in specs.items() for kind in spec.formats]
        written.check_free(
            folder, files, files_written(folder), "name another folder with --output"
        )
    redraw(run, choices, specs, output)
    click.echo(f"Figures: {output}")


def _split(lists: tuple[str, ...]) -> list[str] | None:
    return [name for text in lists for name in text.replace(",", " ").split()] or None
