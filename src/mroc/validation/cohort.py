"""A user's file as samples: one for each model, with the subgroups."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from mroc.data.columns import check_count
from mroc.data.construction import check_follow_up_options, make_sample
from mroc.data.sample import RESAMPLES, Sample
from mroc.data.tables.outcomes import Codes, check_codes_occur, read_outcomes, read_statuses
from mroc.data.tables.roles import read_risks, read_subgroups, read_times
from mroc.data.tables.table import Mask, Table, read_table
from mroc.errors import InputError, located, option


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
    censoring_groups: int = 1
    censored: Sequence[str] = ()
    resamples: int = RESAMPLES

    @property
    def codes(self) -> Codes:
        return Codes([] if self.event is None else [self.event], self.competing, self.censored)


@dataclass(frozen=True)
class Cohort:
    file: str
    samples: dict[str, Sample]  # by model
    subgroups: dict[str, Mask]
    dropped: int
    gaps: dict[str, int]  # the missing values in each column
    event: str  # what the outcome's value for an event is called

    def sample(self, model: str, subgroup: str | None) -> Sample:
        whole = self.samples[model]
        return whole if subgroup is None else whole.take(self.subgroups[subgroup])


def read_cohorts(files: Sequence[str], reading: Reading) -> list[Cohort]:
    _check(reading)
    columns = [reading.outcome, *reading.risks, *filter(None, [reading.time, reading.by])]
    tables = [read_table(file, columns, reading.missing) for file in files]
    check_codes_occur(tables, reading.outcome, reading.codes)
    return [_cohort(table, reading) for table in tables]


def _cohort(whole: Table, reading: Reading) -> Cohort:
    needed = [reading.outcome, *reading.risks, *filter(None, [reading.time])]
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
        samples = make_samples(y, risks, *follow_up, reading.resamples, reading.scale == "logit")
    dropped = len(whole) - len(table)
    gaps = {name: int(whole.missing(name).sum()) for name in needed if dropped}
    return Cohort(table.file, samples, subgroups, dropped, gaps, event)


def make_samples(
    y: ArrayLike,
    risks: Mapping[str, Any],
    time: ArrayLike | None,
    horizon: float | None,
    censoring_groups: int,
    resamples: int,
    as_logits: bool = False,
) -> dict[str, Sample]:
    """One for each model, all with the same weights and resamples. They are not yet reviewed."""
    resamples = check_count(resamples, option("resamples"), 20, 100_000)
    make = partial(make_sample, y, as_logits=as_logits, reviewed=False)
    samples: dict[str, Sample] = {}
    for name, p in risks.items():
        first = next(iter(samples.values())).risk if samples else None
        sample = make(p, time, horizon, censoring_groups, names=("y", name), first_risk=first)
        samples[name] = replace(sample, resamples=resamples)
    return samples


def _check(reading: Reading) -> None:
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
