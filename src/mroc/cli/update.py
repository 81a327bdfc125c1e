"""`mroc update`: mend a model's calibration on a new cohort."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mroc.cli.options import OUTPUT_FILE, check_not_an_input, reading_options
from mroc.errors import InputError, collected_warnings, spelt_for
from mroc.files import to_json

if TYPE_CHECKING:
    from mroc.data.tables.table import Table
    from mroc.validation.reading import Reading
    from mroc.validation.updating import Update


@click.command()
@click.argument("file")
@click.option("--outcome", required=True, metavar="COLUMN", help="The outcomes.")
@click.option("--risk", required=True, metavar="COLUMN", help="The predicted risks.")
@click.option(
    "--kind",
    type=click.Choice(["auto", "none", "intercept", "slope", "curve", "refit"]),
    default="auto",
    help="What to change. With auto, a closed test chooses the least that the data call for.",
)
@click.option(
    "--predictor",
    "predictors",
    multiple=True,
    metavar="COLUMN",
    help="One of the model's predictors, for a refit. Repeat it for each.",
)
@reading_options
@click.option(
    "--output",
    type=OUTPUT_FILE,
    help="Write the table as a new CSV file, with the new risks beside the old.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of the summary.")
@click.pass_obj
@spelt_for("command")
def update(
    warnings: list[str],
    /,
    file: str,
    risk: str,
    kind: str,
    output: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Update the model whose predicted risks are in FILE, and give its new formula."""
    from mroc.validation.reading import Reading, cohort_in, read_tables
    from mroc.validation.updating import update_sample

    check_not_an_input(output, [file])
    if output and output.suffix.lower() != ".csv":
        raise InputError(f"--output {output}: end the name with .csv.")
    reading = Reading(risks=[risk], **options)
    if {reading.outcome, reading.time} & {*reading.predictors}:
        raise InputError("The outcome and its time cannot be predictors. Leave them out.")
    [table] = read_tables([file], reading, keep_rows=bool(output))
    cohort = cohort_in(table, reading)
    new = update_sample(cohort.samples[risk], kind, cohort.samples[risk].columns)
    if output:
        _write_with_new_risks(table, reading, new, output)
        click.echo(f"Wrote {output}", sys.stderr)
    if as_json:
        click.echo(
            to_json(new.to_dict() | {"dropped": cohort.dropped, "warnings": warnings}, indent=2)
        )
    else:
        click.echo(
            f"{new}\n\np is the risk from 0 to 1 in {risk}. {cohort.outcome}\n{cohort.source}"
        )


def _write_with_new_risks(table: "Table", reading: "Reading", new: "Update", path: Path) -> None:
    """Every row with an old risk gets a new one."""
    import numpy as np
    from scipy.special import expit

    from mroc.data.tables.copying import write_copy
    from mroc.data.tables.roles import read_risks

    [risk] = reading.risks
    with collected_warnings():  # making the cohort has given them
        has_risk = ~np.logical_or.reduce([table.missing(x) for x in (risk, *new.chosen.weights)])
        usable = table.rows(has_risk)
        old = read_risks(usable, risk, reading.scale)
        predictors = {name: usable.numbers(name) for name in new.chosen.weights}
    risks = iter(new.predict(expit(old) if reading.scale == "logit" else old, predictors).tolist())
    mark = "," if table.cells.decimal_marks == {","} else "."
    texts = [f"{next(risks):.10g}".replace(".", mark) if has else "" for has in has_risk.tolist()]
    name = "updated_risk"
    while name in map(str.strip, table.cells.header):
        name += "_new"
    write_copy(table.cells, name, texts, path)
