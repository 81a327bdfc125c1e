"""Slips that a user's data may hold, though every single value in them is valid."""

import math
from dataclasses import replace
from decimal import ROUND_FLOOR, Context

import numpy as np
from scipy.special import ndtri, pdtr, pdtrc

from mroc.data.censored import (
    AUTO,
    CENSORED,
    COMPETING,
    EVENT,
    MAX_CENSORING_GROUPS,
    CensoredSample,
    most_automatic_groups,
    trend,
    trend_within_groups,
    weights_of,
)
from mroc.data.sample import Floats, Sample
from mroc.errors import InputError, counted, option, spelling, warn

FEW_FOLLOWED = 20
DEPENDS_ON_RISK = "Censoring depends on risk"
SURVIVAL = (
    "The risks look like probabilities of survival, or of no event: 1 less each of them fits the "
    "outcomes far better. If they are, the risk is 1 − S: give that."
)
_UNITS = {"days": 1, "weeks": 7, "months": 365.25 / 12, "years": 365.25}


def review(sample: Sample) -> None:
    """Refuse what must be a slip, and warn of what may be one or weakens the estimates."""
    if isinstance(sample, CensoredSample):
        check_horizon(sample)
        check_first_event(sample)
    has_slip = warn_of_slips(sample)
    if isinstance(sample, CensoredSample):
        _review_follow_up(sample, has_slip)


def warn_of_slips(sample: Sample) -> bool:
    """These doubts hardly ever arise by chance, so a simulated sample can be tried for them."""
    doubt = None
    if looks_like_survival(sample):
        doubt = f"{SURVIVAL} If they are risks, check which value of the outcome is the event."
    elif isinstance(sample, CensoredSample):
        doubt = _doubt_of_units(sample) or _doubt_of_statuses(sample)
    if doubt:
        warn(doubt)
    return bool(doubt)


def looks_like_survival(sample: Sample) -> bool:
    """Whether 1 − p fits far better than p, and events fall as p rises or 1 − p even fits well."""
    weight = weights_of(sample)
    y, q, x = sample.outcome, 1 - sample.risk, -sample.logit.clip(-7, 7)
    gain = (weight * (2 * y - 1) * x).sum() / weight.max(initial=1) ** 0.5  # in log-likelihood
    if gain < 3 or min(sample.events, sample.n - sample.events) < 5:
        return False

    def z(residuals: Floats, shape: Floats | float) -> float:
        terms = weight * residuals * shape
        return float(terms.sum() / max(np.sqrt((terms**2).sum()), 1e-9))

    centred = x - np.average(x, weights=weight)
    rise = z(y - np.average(y, weights=weight), centred)
    fits = abs(z(y - q, 1)) < 2.5 and abs(z(y - q, centred)) < 2
    return rise > 3 or (rise > 0.5 and fits)


def looks_rounded(sample: Sample) -> bool:
    """Whether the risks have at most four decimals, and are more than a yes or a no."""
    risks = sample.groups.risk * 1e4
    return len(risks) > 2 and bool(np.abs(risks - risks.round()).max() < 1e-3)


def warn_if_refuted(sample: Sample) -> None:
    if not sample.impossible_rows:
        return
    found = (
        f"A risk of 0 has an event, or a risk of 1 has none, in {sample.impossible_rows:,} of "
        f"{counted(sample.n, 'row')}."
    )
    if looks_rounded(sample):
        warn(
            f"{found} The risks look rounded, so that says little of the model. But it makes the "
            "likelihood-ratio test give p = 0: use unrounded risks for that test."
        )
    else:
        warn(f"{found} That refutes the model, so the likelihood-ratio test gives p = 0.")


def check_coding(sample: Sample) -> None:
    if isinstance(sample, CensoredSample) and is_coded_1_2(sample):
        raise InputError(
            "The statuses are all 1 or 2. If 1 is censored and 2 the event, as in R's survival, "
            "give status - 1. If 2 is a competing event and nobody is censored, leave out the time "
            "and give the outcome (status == 1) & (time <= horizon)."
        )


def is_coded_1_2(sample: CensoredSample) -> bool:
    return bool(sample.status.min() > CENSORED and sample.status.max() == COMPETING)


def check_horizon(sample: Sample) -> None:
    if not (isinstance(sample, CensoredSample) and sample.is_censored):
        return
    ends = [curve.times[-1] for curve in sample.censoring if curve.survival[-1] == 0]
    if (last := min([sample.time.max(), *ends])) < sample.horizon:
        usable = Context(6, ROUND_FLOOR).create_decimal(repr(float(last))).normalize()
        where, cure = "", "Are the horizon and the times in the same unit?"
        if sample.time.max() >= sample.horizon:
            where, cure = " in a censoring group", "Choose an earlier horizon, or fewer groups."
        raise InputError(
            f"The horizon {sample.horizon:g} lies beyond follow-up{where}; the last usable one is "
            f"{usable:f}. {cure}"
        )


def check_first_event(sample: CensoredSample) -> None:
    event_times = sample.time[sample.status == EVENT]
    if len(event_times) and event_times.min() > sample.horizon:
        raise InputError(
            f"The horizon {sample.horizon:g} is before the first event, at {event_times.min():g}. "
            "Give it in the unit of the times (days, not years?), and give durations, not dates."
        )


def _doubt_of_units(sample: CensoredSample) -> str | None:
    """If the events are far from those expected, but near them at the horizon in another unit."""

    def misfit(horizon: float) -> float:
        outcome = ((sample.status == EVENT) & (sample.time <= horizon)).astype(np.int64)
        other = replace(sample, outcome=outcome, horizon=horizon, censoring_groups=1)
        return abs(math.log(max(other.weight @ outcome, 1e-9) / expected))

    expected, observed = sample.expected_events, float(sample.weight @ sample.outcome)
    too_few = observed < expected / 3 and pdtr(observed, expected) < 1e-3
    too_many = 0 < 3 * expected < observed and pdtrc(sample.events - 1, expected) < 1e-3
    if not (too_few or too_many):
        return None
    readings = [
        (misfit(horizon), meant, of_times, horizon)
        for meant, days in _UNITS.items()
        for of_times, unit in _UNITS.items()
        if (days > unit) == too_few
        and max(days / unit, unit / days) > 6
        and (horizon := sample.horizon * days / unit) <= sample.time.max() * 1.05
    ]
    if not readings or (best := min(readings))[0] > min(misfit(sample.horizon) / 2, math.log(2.5)):
        return None
    _, meant, of_times, horizon = best
    return (
        f"By the horizon {sample.horizon:g} the risks expect {expected:,.0f} events, and "
        f"the data show {observed:,.0f}. Are the horizon and the times in the same unit? If the "
        f"horizon is in {meant} and the times in {of_times}, give "
        f"{option('horizon', round(horizon, 4))}."
    )


def _doubt_of_statuses(sample: CensoredSample) -> str | None:
    if not sample.is_censored or (z := trend(sample, sample.unknown)) < 3:
        return None
    if trend(sample, sample.outcome == 1) > min(z / 2, 2):
        return None
    cure = "make the status 1 for an event and 0 for censoring"
    if spelling() == "command":
        cure = "name the other value as the event, as in --event 0"
    return (
        f"Censoring rises with the risk (z = {z:.1f}), and events do not. If the value taken for "
        f"the event means censored, as 1 does in a column CNSR, {cure}. Only if the statuses are "
        f"right, allow for such censoring with {option('censoring_groups', 5)}."
    )


def _review_follow_up(sample: CensoredSample, has_slip: bool) -> None:
    if sample.time.min() > 0.8 * sample.time.max() > 1000 and sample.events:
        warn("The times are all large and close together, like dates. They must be durations.")
    followed = np.count_nonzero(sample.time >= sample.horizon)
    if not sample.is_censored:
        if followed == 0:
            warn("Every time is before the horizon. Are the two in the same unit?")
        return
    if followed < FEW_FOLLOWED or _has_large_weights(sample):
        warn(
            f"Follow-up reached the horizon in only {counted(int(followed), 'subject')}, and one "
            f"counts for up to {sample.weight.max():.1f}, so the estimates are unsteady. Consider "
            "an earlier horizon."
        )
    if has_slip:
        return
    if (groups := sample.censoring_groups) > 1:
        if groups < MAX_CENSORING_GROUPS and abs(z := trend_within_groups(sample)) > ndtri(0.995):
            more = option("censoring_groups", min(4 * groups, MAX_CENSORING_GROUPS))
            cure = (
                "Choose an earlier horizon"
                if _has_fewer_groups(sample)
                else f"Use more, with {more}"
            )
            warn(
                f"Censoring still depends on risk within the {groups} groups (z = {z:.1f}), which "
                f"biases every estimate. {cure}."
            )
    elif abs(z := trend(sample, sample.unknown)) > ndtri(0.975):
        choices = " or ".join(option("censoring_groups", x) for x in (AUTO, 5))
        cure = f"Estimate it within groups of risk, as with {choices}"
        warn(
            f"{DEPENDS_ON_RISK} (log-rank test for trend, z = {z:.1f}), which biases every "
            f"estimate. {'Choose an earlier horizon' if _has_fewer_groups(sample) else cure}."
        )


def _has_fewer_groups(sample: CensoredSample) -> bool:
    """Than its size allows, because follow-up ended too early in one of them."""
    return sample.has_automatic_groups and sample.censoring_groups < most_automatic_groups(sample.n)


def _has_large_weights(sample: CensoredSample) -> bool:
    """Automatic groups are small, so one has such a weight by chance."""
    if sample.weight.max() <= 10 or not sample.has_automatic_groups:
        return bool(sample.weight.max() > 10)
    as_one = replace(sample, censoring_groups=1)
    return bool(as_one.weight.max() > 10 or abs(trend(sample, sample.unknown)) > ndtri(0.975))
