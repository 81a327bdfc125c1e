"""A user's file as a cohort."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import pyarrow as pa

from mroc.data.construction import check_follow_up_options
from mroc.data.sample import RESAMPLES
from mroc.data.tables.imputations import imputed_rows, read_imputations, warn_if_stacked
from mroc.data.tables.outcomes import (
    Codes,
    as_in_the_file,
    check_codes_occur,
    read_outcomes,
    read_statuses,
)
from mroc.data.tables.roles import declare_codes, read_risks, read_subgroups, read_times
from mroc.data.tables.table import Table, read_table
from mroc.errors import InputError, located, option
from mroc.validation.cohort import Cohort, make_cohort


class Reading(NamedTuple):
    """The options of `mroc validate` that say how to read a file."""

    outcome: str
    risks: Sequence[str]
    by: str | None = None
    event: str | None = None
    scale: str = "risk"
    drop_missing: bool = False
    missing: Sequence[str] = ()
    time: str | None = None
    horizon: float | None = None
    competing: Sequence[str] = ()
    censoring_groups: int | str = 1
    censored: Sequence[str] = ()
    resamples: int = RESAMPLES
    predictors: Sequence[str] = ()
    imputation: str | None = None

    @property
    def codes(self) -> Codes:
        return Codes([] if self.event is None else [self.event], self.competing, self.censored)

    @property
    def needed(self) -> list[str]:
        """The columns in which a value must not be missing."""
        return [self.outcome, *self.risks, *filter(None, [self.time]), *self.predictors]


def read_tables(files: Sequence[str], reading: Reading, keep_rows: bool = False) -> list[Table]:
    check_reading(reading)
    columns = [*reading.needed, *filter(None, [reading.by])]
    first = [*columns, *filter(None, [reading.imputation])]  # a development cohort is not imputed
    tables = [
        read_table(file, columns if place else first, reading.missing, keep_rows)
        for place, file in enumerate(files)
    ]
    check_codes_occur(tables, reading.outcome, reading.codes)
    return tables


def read_cohorts(files: Sequence[str], reading: Reading) -> list[Cohort]:
    first, *others = read_tables(files, reading)
    if not reading.imputation:
        warn_if_stacked(first)
    cohorts = [cohort_in(first, reading)]
    cohorts += [cohort_in(table, reading._replace(imputation=None)) for table in others]
    del first, others
    pa.default_memory_pool().release_unused()  # or Arrow would keep it throughout the analysis
    return cohorts


def cohort_in(whole: Table, reading: Reading) -> Cohort:
    needed = reading.needed
    if reading.imputation:
        with located(whole.file):
            is_complete = not any(whole.missing(name).any() for name in needed)
            whole = whole.rows(imputed_rows(whole, reading.imputation, is_complete))
    table = whole.complete(reading.drop_missing, needed, reading.outcome, reading.time)
    subgroups = read_subgroups(table, reading.by) if reading.by else {}
    if reading.time:
        y, event = read_statuses(table, reading.outcome, reading.codes)
    else:
        y, event = read_outcomes(table, reading.outcome, reading.codes.event)
    time = read_times(table, reading.time) if reading.time else None
    risks = {name: read_risks(table, name, reading.scale) for name in reading.risks}
    with located(table.file):
        follow_up = time, reading.horizon, reading.censoring_groups
        samples = make_cohort(
            y, risks, *follow_up, reading.resamples, reading.scale == "logit"
        ).samples
        imputation = read_imputations(table, reading.imputation) if reading.imputation else None
    if columns := {name: table.measurements(name, declare_codes()) for name in reading.predictors}:
        samples = {name: replace(sample, columns=columns) for name, sample in samples.items()}
    dropped = len(whole) - len(table)
    gaps = {name: int(whole.missing(name).sum()) for name in needed if dropped}
    when = f", by {reading.time} = {reading.horizon:g}" if reading.time else ""
    word = as_in_the_file(table, reading.outcome, y == 1, event)
    outcome = f"The event is {reading.outcome} = {word}{when}."
    described = table.file, dropped, gaps, event, outcome, reading.by
    return Cohort(samples, subgroups, *described, imputation=imputation)


def check_reading(reading: Reading) -> None:
    if reading.outcome.strip() in [risk.strip() for risk in reading.risks]:
        raise InputError(
            f"{reading.outcome!r} is both the outcome and a risk. Name two different columns."
        )
    if reading.time in (reading.outcome, *reading.risks):
        raise InputError(f"{reading.time!r} has another role too. Give --time a column of its own.")
    check_follow_up_options(reading.time, reading.horizon, reading.censoring_groups)
    for key in "competing", "censored":
        if getattr(reading, key) and not reading.time:
            raise InputError(f"{option(key)} needs {option('time')}, each subject's follow-up.")
