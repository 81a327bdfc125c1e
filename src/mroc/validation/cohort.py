"""A user's file as samples: one for each model, with the subgroups."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mroc.data.construction import censored_sample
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


def read_cohort(file: str, reading: Reading) -> Cohort:
    _check(reading)
    needed = [reading.outcome, *reading.risks, *filter(None, [reading.time])]
    whole = read_table(file, [*needed, *filter(None, [reading.by])], reading.missing)
    table = whole.complete(reading.drop_missing, "--drop-missing", needed)
    subgroups = read_subgroups(table, reading.by) if reading.by else {}
    samples: dict[str, Sample] = {}
    if reading.time and reading.horizon is not None:
        status, event = read_statuses(table, reading.outcome, reading.event, reading.competing)
        times = read_times(table, reading.time)
        for name in reading.risks:
            risk, logits = read_risks(table, name, reading.scale)
            with located(file):
                samples[name] = censored_sample(
                    status, risk, logits, times, reading.horizon, reading.censoring_groups
                )
    else:
        y, event = read_outcomes(table, reading.outcome, reading.event)
        for name in reading.risks:
            samples[name] = Sample(y.astype(np.int64), *read_risks(table, name, reading.scale))
    return Cohort(file, samples, subgroups, len(whole) - len(table), event)


def _check(reading: Reading) -> None:
    if reading.outcome.strip() in [risk.strip() for risk in reading.risks]:
        raise InputError(
            f"{reading.outcome!r} is both the outcome and a risk. Name two different columns."
        )
    if reading.time in (reading.outcome, *reading.risks):
        raise InputError(f"{reading.time!r} has another role too. Give --time a column of its own.")
    if reading.time and reading.horizon is None:
        raise InputError("--time needs --horizon: the time by which the risks predict the event.")
    if not reading.time and (
        reading.horizon is not None or reading.competing or reading.censoring_groups != 1
    ):
        raise InputError("--horizon, --competing and --censoring-groups need --time COLUMN.")
