"""`mroc validate`: a user's own model on their own cohort."""

from pathlib import Path
from typing import Any

import click

from mroc.cli.options import OUTPUT_FILE, check_not_an_input, check_picture, reading_options, whole
from mroc.errors import InputError, spelt_for


@click.command()
@click.argument("file")
@click.option(
    "--outcome", required=True, metavar="COLUMN", help="The outcomes: 0/1, yes/no or true/false."
)
@click.option(
    "--risk",
    "risks",
    multiple=True,
    metavar="COLUMN",
    help="The predicted risks. Repeat it to compare models.",
)
@click.option(
    "--class",
    "classes",
    multiple=True,
    metavar="NAME=COLUMN",
    help="In place of --risk, for an outcome with several classes: one class, and its risks.",
)
@click.option("--pool", is_flag=True, help="Pool the subgroups of --by, as centres.")
@click.option(
    "--by", metavar="COLUMN", help="Repeat the analysis in subgroups, with Holm's correction."
)
@click.option(
    "--development", metavar="FILE", help="The development cohort, with the same columns."
)
@click.option(
    "--imputation", metavar="COLUMN", help="For stacked imputations: the number of each row's."
)
@reading_options
@click.option(
    "--intervals",
    type=click.Choice(["classical", "robust"]),
    default="classical",
    help="The robust ones also hold for a wrong model, or few events.",
)
@click.option(
    "--resamples",
    default="300",
    callback=whole,
    metavar="N",
    help="Bootstrap samples, for the intervals of censored outcomes.",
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
    help="A test to give beside the mROC test, such as smooth. It counts in the verdict.",
)
@click.option(
    "--thresholds",
    multiple=True,
    metavar="A,B",
    help="Risks at which to give sensitivity, net benefit and more, such as 0.1,0.2.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of the summary.")
@click.option("--report", type=OUTPUT_FILE, help="Write a self-contained HTML page.")
@click.option("--details", is_flag=True, help="With --by, give each subgroup's whole analysis.")
@click.option("--title", metavar="TEXT", help="The page's title.")
@click.option(
    "--outcome-name", metavar="TEXT", help='For the page, such as "death within five years".'
)
@click.option("--plot", type=OUTPUT_FILE, help="Save the figure, as .png, .pdf or .svg.")
@click.option("--seed", type=click.IntRange(min=0), default=1, help="The seed of the null draws.")
@click.option(
    "--draws", default="100000", callback=whole, metavar="N", help="The number of null draws."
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
    classes: tuple[str, ...],
    pool: bool,
    development: str | None,
    intervals: str,
    method: str,
    tests: tuple[str, ...],
    thresholds: tuple[str, ...],
    as_json: bool,
    report: Path | None,
    details: bool,
    title: str | None,
    outcome_name: str | None,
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
    from mroc.validation.analysis import Analysis
    from mroc.validation.reading import Reading

    check_count(draws, "--draws", 1, MAX_DRAWS)
    _check_outputs([file, development], report, plot)
    reading, cut_offs = Reading(**options), output.read_thresholds(thresholds)
    workers = check_workers(workers)
    how = Analysis(draws, seed, workers, None, method, cut_offs, tests or None, intervals)
    views = output.Views(as_json, report, plot, warnings, details, title, outcome_name)
    if bool(classes) == bool(reading.risks):
        raise click.UsageError("Give --risk COLUMN; or, for several classes, --class NAME=COLUMN.")
    if pool and not reading.by:
        raise InputError("--pool needs --by, the column of centres.")
    if not classes:
        output.show_comparison([file, *filter(None, [development])], reading, how, pool, views)
        return
    unfit = {"development": development} | options | {"scale": reading.scale == "logit"}
    follow_up = "time", "horizon", "competing", "censored"
    for name in "development", "by", "event", "imputation", *follow_up, "scale":
        if unfit[name]:
            raise InputError(f"--class cannot be used with this --{name}. Leave it out.")
    output.show_classes(file, classes, reading, how, views)


def _check_outputs(inputs: list[str | None], report: Path | None, plot: Path | None) -> None:
    check_picture(plot)
    if report and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--report {report}: end the name with .html.")
    for path in report, plot:
        check_not_an_input(path, inputs)
