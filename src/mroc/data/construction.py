"""The one constructor of samples, whether the data come from a file, Python or a generator."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from mroc.data.censored import (
    AUTO,
    CENSORED,
    COMPETING,
    EVENT,
    MAX_CENSORING_GROUPS,
    CensoredSample,
    with_automatic_groups,
)
from mroc.data.columns import (
    GROUPED_DATA,
    as_column,
    as_risks,
    check_count,
    check_same_labels,
    is_number,
    several_classes,
)
from mroc.data.doubts import check_coding, check_horizon, review
from mroc.data.sample import Floats, Integers, Sample
from mroc.errors import InputError, list_values, option


def make_sample(
    y: ArrayLike,
    p: ArrayLike,
    time: ArrayLike | None = None,
    horizon: float | None = None,
    censoring_groups: float | str = 1,
    *,
    as_logits: bool = False,
    names: tuple[str, str] = ("y", "p"),
    reviewed: bool = True,
) -> Sample:
    """A binary sample, or with `time` a censored one. Otherwise an error that says why not.

    `names` are the caller's for y and p. Unless the sample is `reviewed`, only what makes it
    unusable is checked: one simulated sample in many may look odd by chance.
    """
    outcome = as_column(y, names[0])
    check_follow_up_options(time, horizon, censoring_groups)
    if as_logits:  # kept as given, since a risk can round to 0 or 1
        risk = expit(logits := as_column(p, names[1]))
    else:
        logits = logit(risk := as_risks(p, names[1]))
    times = None if time is None else as_column(time, "time")
    for name, column in (names[1], risk), ("time", times):
        if column is not None and len(column) != len(outcome):
            raise InputError(
                f"{names[0]} has {len(outcome)} values and {name} has {len(column)}. Give one of "
                "each for each subject."
            )
    check_same_labels({names[0]: y, names[1]: p, "time": time}, strict=reviewed)
    if times is None:
        sample = Sample(_binary_outcomes(outcome, risk, names[0]), risk, logits)
    else:
        status, horizon = _statuses(outcome), _horizon(horizon)
        times = _onto_horizon(times, horizon)
        is_automatic = isinstance(censoring_groups, str) and censoring_groups == AUTO
        called = f"{option('censoring_groups')} (unless {AUTO})"
        groups = (
            1 if is_automatic else check_count(censoring_groups, called, 1, MAX_CENSORING_GROUPS)
        )
        sample = CensoredSample(
            ((status == EVENT) & (times <= horizon)).astype(np.int64),
            risk,
            logits,
            time=_durations(times),
            status=status,
            horizon=horizon,
            censoring_groups=groups,
        )
        sample = with_automatic_groups(sample) if is_automatic else sample
    if reviewed:
        check_coding(sample)
        review(sample)
    else:
        check_horizon(sample)
    return sample


def check_follow_up_options(time: Any, horizon: Any, censoring_groups: Any) -> None:
    if time is not None and horizon is None:
        raise InputError(
            f"{option('time')} needs {option('horizon')}: the time by which the risks predict the "
            "event."
        )
    if time is None and (horizon is not None or censoring_groups != 1):
        given = option("censoring_groups" if horizon is None else "horizon")
        raise InputError(f"{given} needs {option('time')}, each subject's follow-up.")


def _binary_outcomes(outcome: Floats, risk: Floats, name: str) -> Integers:
    if _is_binary(outcome):
        return outcome.astype(np.int64)
    if _is_binary(risk) and outcome.min() >= 0 and outcome.max() <= 1:
        raise InputError(
            "The outcomes and the risks look swapped: the risks are all 0 or 1, and the outcomes "
            "lie between. Outcomes come first."
        )
    levels, cure = np.unique(outcome), f"Drop any rows that hold a code for missing. {GROUPED_DATA}"
    if 2 < len(levels) <= 50 and (np.diff(levels) == 1).all():
        cure = several_classes()
    if len(levels) <= 2 and (levels % 1 == 0).all():
        cure = f"Recode them, for example as {name} == the value that marks an event."
    raise InputError(f"Outcomes must be 0 or 1, but {name} holds {list_values(levels)}. {cure}")


def _is_binary(values: Floats) -> bool:
    return bool(np.all((values == 0) | (values == 1)))


def _statuses(status: Floats) -> Integers:
    if not np.isin(status, [CENSORED, EVENT, COMPETING]).all():
        raise InputError(
            "A status must be 0 (censored), 1 (the event) or 2 (a competing event), but these are "
            f"{list_values(np.unique(status))}. Recode them. The statuses come before the risks."
        )
    return status.astype(np.int64)


def _durations(time: Floats) -> Floats:
    if (wrong := ~((time >= 0) & (time < np.inf))).any():
        raise InputError(
            f"A time must be finite and not negative, but the one at position {wrong.argmax()} is "
            f"{time[wrong][0]:g}. Give the time from each subject's entry."
        )
    return time


def _onto_horizon(time: Floats, horizon: float) -> Floats:
    """A time that misses the horizon by round-off alone is at it.

    In single precision, that takes a time of few digits. One of full precision means what it says.
    """
    time = time.copy()
    for x in np.unique(time[np.abs(time - horizon) < 2**-22 * horizon]):
        meant = horizon, float(f"{x:.9g}"), float(np.float32(x))
        if np.isclose(meant, x, rtol=1e-13, atol=0).any():
            time[time == x] = horizon
    return time


def _horizon(horizon: Any) -> float:
    if not (is_number(horizon) and 0 < horizon < np.inf):
        raise InputError(
            f"The horizon must be a number above 0, in the unit of the times, not {horizon!r}."
        )
    return float(horizon)
