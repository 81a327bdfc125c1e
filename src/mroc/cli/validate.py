"""`mroc validate`: a user's own model on their own cohort."""

import sys
from pathlib import Path
from typing import Any

import click

from mroc.errors import InputError, spelt_for
from mroc.files import write_text

_OUTPUT = click.Path(dir_okay=False, path_type=Path)
_PLOT_TYPES = ".png", ".pdf", ".svg"
_MOST_PLOT_ROWS = 24


def _whole(_: click.Context, option: click.Parameter, value: str) -> int:
    from mroc.study.values import whole_number

    try:
        return whole_number(value)
    except InputError as error:
        raise click.BadParameter(str(error), param=option) from None


def _number(_: click.Context, option: click.Parameter, value: str | None) -> float | None:
    from mroc.study.values import number

    try:
        return None if value is None else number(value)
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
    help="A code for a missing value, such as -99, or status=9 for one column. Repeat it for "
    "several.",
)
@click.option("--drop-missing", is_flag=True, help="Drop rows with a missing outcome or risk.")
@click.option("--time", metavar="COLUMN", help="Follow-up times, if outcomes are censored.")
@click.option(
    "--horizon",
    callback=_number,
    metavar="T",
    help="The time by which the risks predict the event, in the unit of --time.",
)
@click.option(
    "--competing",
    multiple=True,
    metavar="VALUE",
    help="An outcome value that marks a competing event.",
)
@click.option(
    "--censored",
    multiple=True,
    metavar="VALUE",
    help="An outcome value that marks censoring, if several do. Repeat it for each.",
)
@click.option(
    "--resamples",
    default="300",
    callback=_whole,
    metavar="N",
    help="Bootstrap samples, for the intervals of censored outcomes.",
)
@click.option(
    "--censoring-groups",
    type=int,
    default=1,
    metavar="K",
    help="Estimate censoring within K groups of risk.",
)
@click.option(
    "--method",
    type=click.Choice(["exact", "asymptotic"]),
    default="exact",
    help="The mROC test by simulation, or by its large-sample limit.",
)
@click.option(
    "--test",
    "tests",
    multiple=True,
    metavar="NAME",
    help="A test to give beside the mROC test, such as smooth, in place of the usual four.",
)
@click.option(
    "--thresholds",
    multiple=True,
    metavar="A,B",
    help="Risks at which to give net benefit, such as 0.1,0.2. The decision curve spans them.",
)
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
@click.pass_obj
@spelt_for("command")
def validate(
    warnings: list[str],
    /,
    file: str,
    development: str | None,
    method: str,
    tests: tuple[str, ...],
    thresholds: tuple[str, ...],
    as_json: bool,
    report: Path | None,
    plot: Path | None,
    seed: int,
    draws: int,
    workers: int,
    **options: Any,
) -> None:
    """Validate the predicted risks in FILE: calibration, discrimination and net benefit.

    FILE is CSV (gzipped or not), xlsx, Parquet, Stata, SPSS or SAS.
    """
    from mroc.cli import validate_output as output
    from mroc.data.columns import check_count, check_workers
    from mroc.data.sample import MAX_DRAWS
    from mroc.methods.table import EXACT
    from mroc.study.cost import slowness
    from mroc.validation.analysis import Analysis
    from mroc.validation.cohort import Reading, read_cohorts
    from mroc.validation.comparison import compare_cohort

    check_count(draws, "--draws", 1, MAX_DRAWS)
    _check_outputs([file, development], report, plot)
    reading, cut_offs = Reading(**options), output.read_thresholds(thresholds)
    cohort, *others = read_cohorts([file, development] if development else [file], reading)
    earlier = others[0] if others else None
    if plot and len(cohort.samples) * len(cohort.subgroups) > _MOST_PLOT_ROWS:
        raise InputError(f"--plot holds at most {_MOST_PLOT_ROWS} analyses. Use --report instead.")

    whole = next(iter(cohort.samples.values()))
    passes = len(cohort.samples) * (2 if report and reading.by else 1)
    seconds = passes * slowness() * EXACT.seconds(whole.n, draws, whole.is_censored)
    workers = check_workers(workers)
    if method == "exact" and not whole.is_censored and seconds / workers > 60:
        click.echo("This may take over a minute. --method asymptotic takes seconds.", sys.stderr)

    how = Analysis(draws, seed, workers, seconds > 1, method, cut_offs, tests or None)
    # The page shows the whole cohort beside its subgroups. The other outputs do not.
    found = compare_cohort(cohort, earlier, how, with_whole=bool(report) or not reading.by)
    listed = found.subgroups_only()
    facts = output.facts(cohort, earlier, reading, seed, draws if method == "exact" else 0)
    for part, result in listed.parts.items():
        for note in result.warnings:
            click.echo(f"Warning ({part.title}): {note}", sys.stderr)
    click.echo(
        output.as_json(listed, cohort, reading, seed, warnings)
        if as_json
        else output.as_text(listed, facts)
    )
    if report:
        from mroc.report.page import validation_page

        write_text(report, validation_page(Path(file).name, found, facts, list(warnings)))
        click.echo(f"Wrote {report}", sys.stderr)
    for path in output.write_plots(listed, facts, plot) if plot else ():
        click.echo(f"Wrote {path}", sys.stderr)


def _check_outputs(inputs: list[str | None], report: Path | None, plot: Path | None) -> None:
    if plot and plot.suffix.lower() not in _PLOT_TYPES:
        raise InputError(f"--plot {plot}: end the name with one of {', '.join(_PLOT_TYPES)}.")
    if report and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--report {report}: end the name with .html.")
    for path in filter(None, (report, plot)):
        if path.resolve() in [Path(file).resolve() for file in inputs if file]:
            raise InputError(f"{path} is an input file. Choose another name for the output.")
