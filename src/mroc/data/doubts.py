"""What a user's own cohort is checked for, beyond what each simulated sample is."""

import numpy as np
from scipy.special import ndtri

from mroc.data.censored import EVENT, CensoredSample, trend_in_censoring
from mroc.data.sample import Sample
from mroc.errors import InputError, option, warn

FEW_FOLLOWED = 20


def review(sample: Sample) -> None:
    """Refuse what must be a slip, and warn of what weakens the estimates."""
    if isinstance(sample, CensoredSample):
        check_horizon(sample)
        _review_follow_up(sample)


def warn_if_refuted(sample: Sample) -> None:
    if sample.impossible_rows:
        warn(
            f"{sample.impossible_rows} of {sample.n} rows have risk 0 with an event, or risk 1 "
            "without one. That refutes the model, so the likelihood-ratio test gives p = 0. If "
            "the risks were rounded, use the unrounded ones."
        )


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


def _review_follow_up(sample: CensoredSample) -> None:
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
            f"estimate. Estimate it within groups of risk, with {option('censoring_groups', 5)}."
        )
