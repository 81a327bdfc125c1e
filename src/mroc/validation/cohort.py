"""A user's file as samples: one for each model, with the subgroups."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mroc.data.construction import check_follow_up_options, make_sample
from mroc.data.sample import Sample
from mroc.data.tables.roles import (
    read_outcomes,
    read_risks,
    read_statuses,
    read_subgroups,
    read_times,
)
from mroc.data.tables.table import Mask, read_table
from mroc.errors import InputError, located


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


@dataclass(frozen=True)
class Cohort:
    file: str
    samples: dict[str, Sample]  # by model
    subgroups: dict[str, Mask]
    dropped: int
    event: str  # what the outcome's value for an event is called

    def sample(self, model: str, subgroup: str | None) -> Sample:
        whole = self.samples[model]
        return whole if subgroup is None else whole.take(self.subgroups[subgroup])


def read_cohort(file: str, reading: Reading) -> Cohort:
    _check(reading)
    needed = [reading.outcome, *reading.risks, *filter(None, [reading.time])]
    whole = read_table(file, [*needed, *filter(None, [reading.by])], reading.missing)
    table = whole.complete(reading.drop_missing, needed)
    subgroups = read_subgroups(table, reading.by) if reading.by else {}
    if reading.time:
        y, event = read_statuses(table, reading.outcome, reading.event, reading.competing)
    else:
        y, event = read_outcomes(table, reading.outcome, reading.event)
    time = read_times(table, reading.time) if reading.time else None
    follow_up, as_logits = (
        (time, reading.horizon, reading.censoring_groups),
        reading.scale == "logit",
    )
    samples = {}
    for name in reading.risks:
        risks = read_risks(table, name, reading.scale)
        with located(file):  # each analysis reviews its own rows
            samples[name] = make_sample(y, risks, *follow_up, as_logits=as_logits, reviewed=False)
    return Cohort(file, samples, subgroups, len(whole) - len(table), event)


def _check(reading: Reading) -> None:
    if reading.outcome.strip() in [risk.strip() for risk in reading.risks]:
        raise InputError(
            f"{reading.outcome!r} is both the outcome and a risk. Name two different columns."
        )
    if reading.time in (reading.outcome, *reading.risks):
        raise InputError(f"{reading.time!r} has another role too. Give --time a column of its own.")
    check_follow_up_options(reading.time, reading.horizon, reading.censoring_groups)
    if reading.competing and not reading.time:
        raise InputError("--competing needs --time, each subject's follow-up.")
