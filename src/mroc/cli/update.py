"""`mroc update`: mend a model's calibration on a new cohort."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mroc.cli.options import check_not_an_input, reading_options
from mroc.errors import InputError, collected_warnings, spelt_for, warn
from mroc.files import to_json, write_text

if TYPE_CHECKING:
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
    type=click.Path(dir_okay=False, path_type=Path),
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
    from mroc.validation.reading import Reading, read_cohorts
    from mroc.validation.updating import update_sample

    check_not_an_input(output, [file])
    if output and output.suffix.lower() != ".csv":
        raise InputError(f"--output {output}: end the name with .csv.")
    reading = Reading(risks=[risk], **options)
    if {reading.outcome, reading.time} & {*reading.predictors}:
        raise InputError("The outcome and its time cannot be predictors. Leave them out.")
    [cohort] = read_cohorts([file], reading)
    new = update_sample(cohort.samples[risk], kind, cohort.samples[risk].columns)
    if output:
        write_text(output, _with_new_risks(file, reading, new))
        click.echo(f"Wrote {output}", sys.stderr)
    if as_json:
        click.echo(
            to_json(new.to_dict() | {"dropped": cohort.dropped, "warnings": warnings}, indent=2)
        )
    else:
        click.echo(
            f"{new}\n\np is the risk from 0 to 1 in {risk}. {cohort.outcome}\n{cohort.source}"
        )


def _with_new_risks(file: str, reading: "Reading", new: "Update") -> str:
    """The table's cells as they were. Every row with an old risk gets a new one."""
    import numpy as np
    import pandas as pd
    from scipy.special import expit

    from mroc.data.tables.roles import read_risks
    from mroc.data.tables.table import read_table
    from mroc.store.csv import to_csv

    [risk] = reading.risks
    with collected_warnings():  # the first reading has given them
        used = read_table(file, reading.needed, reading.missing)
        rows = ~np.logical_or.reduce([used.missing(x) for x in (risk, *new.chosen.weights)])
        old = read_risks(used.rows(rows), risk, reading.scale)
        predictors = {name: used.rows(rows).numbers(name) for name in new.chosen.weights}
        header = [name.strip() for name in used.cells.header]
        names = [name for name in header if name and header.count(name) == 1]
        try:
            whole = read_table(file, names)
        except InputError:  # as for a column of lists
            whole = used
    if lost := [name for name in header if name and name not in whole.cells.columns]:
        warn(f"The output lacks the columns {', '.join(lost)}, which cannot be copied as they are.")
    risks = np.full(len(used), np.nan)
    risks[rows] = new.predict(expit(old) if reading.scale == "logit" else old, predictors)
    table, name = pd.DataFrame(whole.cells.columns), "updated_risk"
    while name in table:
        name += "_new"
    has_commas = whole.cells.decimal_marks == {","}
    texts = pd.Series(risks).map("{:.10g}".format, na_action="ignore")
    table[name] = texts.str.replace(".", ",") if has_commas else texts
    return to_csv(table, separator=";" if has_commas else ",", numbers_as_text=True)
