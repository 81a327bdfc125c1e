"""`mroc validate`: a user's own model on their own cohort."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mroc.errors import InputError
from mroc.files import to_json, write_text

if TYPE_CHECKING:
    from mroc.validation.comparison import Entry

_OUTPUT = click.Path(dir_okay=False, path_type=Path)
_PLOT_TYPES = ".png", ".pdf", ".svg"
_MOST_PLOT_ROWS = 24
_LONG_RUN = 2e9  # simulated outcomes, or about a second


def _whole(_: click.Context, option: click.Parameter, value: str) -> int:
    from mroc.config.numbers import whole_number

    try:
        return whole_number(value)
    except InputError as error:
        raise click.BadParameter(str(error), param=option) from None


@click.command()
@click.argument("file")
@click.option(
    "--outcome", required=True, metavar="COLUMN", help="The outcomes: 0/1, yes/no or true/false."
)
@click.option(
    "--risk",
    "risks",
    required=True,
    multiple=True,
    metavar="COLUMN",
    help="The predicted risks. Repeat it to compare models.",
)
@click.option(
    "--by", metavar="COLUMN", help="Repeat the analysis in subgroups, with Holm's correction."
)
@click.option(
    "--development", metavar="FILE", help="The development cohort, with the same columns."
)
@click.option(
    "--event", metavar="VALUE", help="The outcome value that marks an event, such as Dead."
)
@click.option(
    "--scale",
    type=click.Choice(["risk", "percent", "logit"]),
    default="risk",
    help="What the risk columns hold.",
)
@click.option(
    "--missing",
    multiple=True,
    metavar="VALUE",
    help="A code for a missing value, such as -99. Repeat it for several.",
)
@click.option("--drop-missing", is_flag=True, help="Drop rows with a missing outcome or risk.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of the summary.")
@click.option("--report", type=_OUTPUT, help="Write a self-contained HTML page.")
@click.option("--plot", type=_OUTPUT, help="Save the figure, as .png, .pdf or .svg.")
@click.option("--seed", type=click.IntRange(min=0), default=1, help="The seed of the null draws.")
@click.option(
    "--draws", default="100000", callback=_whole, metavar="N", help="The number of null draws."
)
@click.option(
    "--workers", type=int, default=-1, help="Threads, or -1 for all cores. The result is the same."
)
def validate(
    file: str,
    risks: tuple[str, ...],
    development: str | None,
    as_json: bool,
    report: Path | None,
    plot: Path | None,
    seed: int,
    draws: int,
    workers: int,
    **reading: Any,
) -> None:
    """Test whether the predicted risks in FILE are calibrated.

    FILE is CSV (gzipped or not), xlsx, Parquet, Stata, SPSS or SAS.
    """
    from mroc.checks import check_count
    from mroc.sample import MAX_DRAWS
    from mroc.validation.comparison import compare, read_cohort

    check_count(draws, "--draws", 1, MAX_DRAWS)
    _check_outputs([file, development], report, plot)
    cohort = read_cohort(file, risks=risks, **reading)
    earlier = read_cohort(development, risks=risks, **reading) if development else None
    if plot and len(cohort.samples) * len(cohort.subgroups) > _MOST_PLOT_ROWS:
        raise InputError(f"--plot holds at most {_MOST_PLOT_ROWS} analyses. Use --report instead.")

    is_long = cohort.samples[risks[0]].n * len(risks) * draws > _LONG_RUN
    entries = compare(cohort, earlier, n_draws=draws, rng=seed, workers=workers, progress=is_long)
    notes = [
        f"The event is {cohort.outcome} = {cohort.event}.",
        f"Seed {seed}, {draws:,} null draws.",
    ]
    for source, read in (file, cohort), (development, earlier):
        if read and read.dropped:
            notes.append(
                f"Dropped {read.dropped:,} rows with a missing value from {Path(str(source)).name}."
            )

    for entry in entries:
        for note in entry.notes:
            click.echo(f"Warning ({entry.title}): {note}", sys.stderr)
    if as_json:
        common = {
            "seed": seed,
            "dropped": cohort.dropped,
            "outcome": cohort.outcome,
            "event": cohort.event,
        }
        objects = [
            {"model": e.model, "subgroup": e.subgroup, **e.numbers, **common} for e in entries
        ]
        click.echo(to_json(objects if reading["by"] or len(risks) > 1 else objects[0], indent=2))
    else:
        click.echo(_summary(entries, notes))
    if report or plot:
        _write_pictures(Path(file).name, entries, notes, report, plot)


def _check_outputs(inputs: list[str | None], report: Path | None, plot: Path | None) -> None:
    if plot and plot.suffix.lower() not in _PLOT_TYPES:
        raise InputError(f"--plot {plot}: end the name with one of {', '.join(_PLOT_TYPES)}.")
    if report and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--report {report}: end the name with .html.")
    for path in filter(None, (report, plot)):
        if path.resolve() in [Path(file).resolve() for file in inputs if file]:
            raise InputError(f"{path} is an input file. Choose another name for the output.")


def _summary(entries: list["Entry"], notes: list[str]) -> str:
    from mroc.validation import wording

    parts = [
        f"{entry.title}\n\n{wording.summary(entry.numbers) if entry.result else entry.notes[0]}"
        for entry in entries
    ]
    if len(entries) > 1:
        rows = wording.overview({entry.title: entry.numbers for entry in entries})
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        parts.append("\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows))
    return "\n\n\n".join(parts) + "\n\n" + " ".join(notes)


def _write_pictures(
    source: str, entries: list["Entry"], notes: list[str], report: Path | None, plot: Path | None
) -> None:
    from mroc.figures.style import save
    from mroc.figures.validation import validation_figure
    from mroc.report.page import figure_rows, validation_page

    if report:
        write_text(report, validation_page(source, entries, notes))
        click.echo(f"Wrote {report}", sys.stderr)
    if plot:
        if not (rows := figure_rows(entries)):
            raise InputError(
                "every subgroup is too small, so there is nothing to plot. Merge some."
            )
        save(validation_figure(rows, notes), plot)
        click.echo(f"Wrote {plot}", sys.stderr)
