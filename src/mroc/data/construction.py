"""Check a caller's statuses, times and horizon, and warn of what weakens the estimates."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logit, ndtri

from mroc.data.censored import CENSORED, COMPETING, EVENT, CensoredSample, trend_in_censoring
from mroc.data.columns import as_column, check_count, check_risks, check_same_labels, check_sample
from mroc.data.sample import Floats, Sample
from mroc.errors import InputError, list_values, warn

FEW_FOLLOWED = 20
MAX_CENSORING_GROUPS = 100


def check_any_sample(
    y: ArrayLike, p: ArrayLike, time: ArrayLike | None, horizon: float | None, groups: int
) -> Sample:
    """A binary sample, or with `time` a censored one."""
    if time is None:
        if horizon is not None or groups != 1:
            raise InputError("horizon and censoring_groups need time, each subject's follow-up.")
        return check_sample(y, p)
    if horizon is None:
        raise InputError("time needs horizon: the time by which the risks predict the event.")
    status = as_column(y, "y")
    check_same_labels(y, p)
    check_same_labels(y, time, ("y", "time"))
    if np.isin(status, [1, 2]).all() and (status == 2).any():
        raise InputError(
            "The statuses are all 1 or 2. If 1 is censored and 2 the event, as in R's survival, "
            "pass status - 1. If 2 is a competing event and nobody is censored, leave out time "
            "and pass the outcome (status == 1) & (time <= horizon)."
        )
    risk = check_risks(p)
    sample = censored_sample(status, risk, logit(risk), as_column(time, "time"), horizon, groups)
    review(sample)
    return sample


def censored_sample(
    status: Floats, risk: Floats, logits: Floats, time: Floats, horizon: float, groups: float
) -> CensoredSample:
    if not len(status) == len(risk) == len(time):
        raise InputError(
            f"There are {len(status)} statuses, {len(risk)} risks and {len(time)} times. Give one "
            "of each for each subject."
        )
    if not np.isin(status, [CENSORED, EVENT, COMPETING]).all():
        raise InputError(
            "A status must be 0 (censored), 1 (the event) or 2 (a competing event), but these are "
            f"{list_values(np.unique(status))}. Recode them. The statuses come before the risks."
        )
    if (wrong := ~((time >= 0) & (time < np.inf))).any():
        raise InputError(
            f"A time must be finite and not negative, but the one at position {wrong.argmax()} is "
            f"{time[wrong][0]:g}. Give the time from each subject's entry."
        )
    is_number = isinstance(horizon, int | float | np.integer | np.floating)
    if isinstance(horizon, bool) or not (is_number and 0 < horizon < np.inf):
        raise InputError(f"The horizon must be a number above 0, not {horizon!r}.")
    sample = CensoredSample(
        ((status == EVENT) & (time <= horizon)).astype(np.int64),
        risk,
        logits,
        time=time,
        status=status.astype(np.int64),
        horizon=float(horizon),
        censoring_groups=check_count(groups, "censoring_groups", 1, MAX_CENSORING_GROUPS),
    )
    check_horizon(sample)
    return sample


def check_horizon(sample: CensoredSample) -> None:
    if sample.is_censored and sample.time.max() < sample.horizon:
        raise InputError(
            f"The horizon {sample.horizon:g} lies beyond follow-up; the last usable one is "
            f"{sample.time.max():.10g}. Are the horizon and the times in the same unit?"
        )
    if ends := [curve.times[-1] for curve in sample.censoring if curve.survival[-1] == 0]:
        raise InputError(
            f"The horizon {sample.horizon:g} lies beyond follow-up in a censoring group; the last "
            f"usable one is {min(ends):.10g}. Choose an earlier horizon, or fewer groups."
        )


def review(sample: CensoredSample) -> None:
    """What a user's own cohort is checked for, beyond what a simulated one is."""
    event_times = sample.time[sample.status == EVENT]
    if len(event_times) and event_times.min() > sample.horizon:
        raise InputError(
            f"The horizon {sample.horizon:g} is before the first event, at {event_times.min():g}. "
            "Give it in the unit of the times (days, not years?), and give durations, not dates."
        )
    if sample.time.min() > 0.8 * sample.time.max() > 1000 and sample.events:
        warn("The times are all large and close together, like dates. They must be durations.")
    followed = np.count_nonzero(sample.time >= sample.horizon)
    if not sample.is_censored:
        if followed == 0:
            warn("Every time is before the horizon. Are the two in the same unit?")
        return
    if followed < FEW_FOLLOWED or sample.weight.max() > 10:
        warn(
            f"Only {followed:,} subjects were followed to the horizon, and one counts for up to "
            f"{sample.weight.max():.1f}, so the estimates are unsteady. Consider an earlier "
            "horizon."
        )
    if sample.censoring_groups == 1 and abs(z := trend_in_censoring(sample)) > ndtri(0.975):
        warn(
            f"Censoring depends on risk (log-rank test for trend, z = {z:.1f}), which biases every "
            "estimate. Estimate it within groups of risk, with censoring_groups=5 "
            "(--censoring-groups 5)."
        )
