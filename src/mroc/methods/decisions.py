"""What follows from flagging the subjects whose risk is at least a threshold."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc

from mroc.data.censored import weights_of
from mroc.data.columns import as_column
from mroc.data.sample import Floats, Integers, Sample, shared
from mroc.errors import InputError
from mroc.numerics.intervals import Z, wilson_interval
from mroc.numerics.resampling import bootstrap_errors

SHARES = "sensitivity", "specificity", "ppv", "npv", "flagged"
_ROUNDING = 1e-7  # of single precision, in which a risk of 0.7 is 0.69999999


def flagged_groups(sample: Sample, thresholds: Floats) -> Integers:
    """For each threshold t, the number of tie groups with p ≥ t."""
    return (-sample.groups.risk).searchsorted(-thresholds * (1 - _ROUNDING), side="right")


def positives(sample: Sample, thresholds: Floats) -> tuple[Floats, Floats]:
    """The true ones and the false ones. With censoring, they are sums of weights."""
    groups, flagged = sample.weighted, flagged_groups(sample, thresholds)
    true, false = (
        np.concatenate(([0], x.cumsum()))[flagged]
        for x in (groups.events, groups.size - groups.events)
    )
    return true, false


def net_benefit(sample: Sample, thresholds: Floats) -> Floats:
    """True positives, less false positives at the odds of the threshold, per subject."""
    true, false = positives(sample, thresholds)
    return np.asarray((true - false * thresholds / (1 - thresholds)) / sample.n)


def benefit_terms(sample: Sample, threshold: float) -> Floats:
    """Net benefit is the mean of these, with any censoring weights."""
    gains = np.where(sample.outcome, 1, -threshold / (1 - threshold))
    return np.asarray((sample.risk >= threshold * (1 - _ROUNDING)) * gains)


@dataclass(frozen=True)
class AtThresholds:
    """The `SHARES` and the net benefit, as one statistic that the bootstrap knows again."""

    thresholds: tuple[float, ...]

    def __call__(self, sample: Sample) -> Floats:
        thresholds = np.array(self.thresholds)
        with np.errstate(invalid="ignore"):
            shares = np.divide(*_counts(sample, thresholds))
        return np.vstack((shares, net_benefit(sample, thresholds)))


def at_thresholds(sample: Sample, thresholds: Floats) -> list[dict[str, Any]]:
    """A row for each threshold and measure, with its interval."""
    estimates, sizes, error = _with_precision(sample, AtThresholds(tuple(thresholds)))
    shares, benefit = estimates[:-1], estimates[-1]
    with np.errstate(divide="ignore", invalid="ignore"):
        low, high = np.clip(wilson_interval(shares * sizes, sizes), 0, 1)
    centre, error = benefit, np.where(error > 1e-12, error, np.nan)
    if sample.is_robust and not sample.is_censored:
        centre, error = _with_two_more(sample, thresholds)
    found = np.stack(
        (estimates, np.vstack((low, centre - Z * error)), np.vstack((high, centre + Z * error)))
    )
    return [
        {"threshold": threshold, "measure": name, "estimate": estimate, "low": low, "high": high}
        for threshold, by_measure in zip(thresholds.tolist(), found.T.tolist(), strict=True)
        for name, (estimate, low, high) in zip((*SHARES, "net_benefit"), by_measure, strict=True)
    ]


def _with_two_more(sample: Sample, thresholds: Floats) -> tuple[Floats, Floats]:
    """The net benefit and its error, if one more true and one more false positive had been seen."""
    true, false = np.add(positives(sample, thresholds), 1)
    odds, m = thresholds / (1 - thresholds), sample.n + 2
    mean = (true - false * odds) / m
    return mean, np.sqrt(((true + false * odds**2) / m - mean**2) / m)


def predictive_values(sample: Sample, thresholds: Floats) -> tuple[Floats, Floats]:
    """The positive and the negative one, and the number of subjects that each is worth."""
    (_, _, ppv, npv, *_), (_, _, flagged, spared, _), _ = _with_precision(
        sample, AtThresholds(tuple(thresholds))
    )
    return np.array([ppv, npv]), np.array([flagged, spared])


def benefit_or_harm(sample: Sample, thresholds: Floats) -> list[str | None]:
    return shown_by(*predictive_values(sample, thresholds), thresholds)


def shown_by(share: Floats, size: Floats, thresholds: Floats) -> list[str | None]:
    """What the predictive values show at each threshold t, against treating all and treating none.

    The model beats treating none just if the risk among those whom it flags is above t, and beats
    treating all just if the risk among the others is below t. So each paired difference has an
    exact binomial interval. Bonferroni's rule covers the thresholds, and the two ways to harm.
    """
    t = np.array([thresholds, 1 - thresholds])
    right, wrong, level = share * size, (1 - share) * size, 0.025 / len(np.unique(thresholds))
    with np.errstate(invalid="ignore"):
        better = (right > 0) & (betainc(right, wrong + 1, t) < level)
        worse = (wrong > 0) & (betainc(wrong, right + 1, 1 - t) < level / 2)
    return [
        "harm" if harms else "benefit" if helps else None
        for helps, harms in zip(better[0] & better[1], worse[0] | worse[1], strict=True)
    ]


@shared
def _with_precision(sample: Sample, measures: AtThresholds) -> tuple[Floats, Floats, Floats]:
    """The estimates, the number of subjects behind each share, and the error of net benefit."""
    thresholds, estimates = np.array(measures.thresholds), measures(sample)
    shares, (_, sizes) = estimates[:-1], _counts(sample, thresholds)
    if not sample.is_censored:
        true, false = positives(sample, thresholds)
        squares = (true + false * (thresholds / (1 - thresholds)) ** 2) / sample.n
        error = np.sqrt(np.maximum(squares - estimates[-1] ** 2, 0) / max(sample.n - 1, 1))
        return estimates, sizes, error
    # A share is worth the number of uncensored subjects that would give the same error. One of 0
    # or 1 shows none, and so takes the subjects whose outcome is known.
    errors = bootstrap_errors(measures, sample)
    with np.errstate(divide="ignore", invalid="ignore"):
        worth = shares * (1 - shares) / errors[:-1] ** 2
    known = sizes * np.mean(weights_of(sample) > 0)
    sizes[:-1] = np.where(errors[:-1] < 1e-9, known, worth)[:-1]
    return estimates, sizes, errors[-1]


def _counts(sample: Sample, thresholds: Floats) -> tuple[Floats, Floats]:
    """The numerator and the denominator of each of the `SHARES`."""
    true, false = positives(sample, thresholds)
    events, non_events = positives(sample, np.zeros(len(thresholds)))
    missed, spared = events - true, non_events - false
    flagged = np.r_[0, sample.groups.size.cumsum()][flagged_groups(sample, thresholds)]
    return (
        np.array([true, spared, true, spared, flagged], dtype=float),
        np.array(
            [events, non_events, true + false, missed + spared, np.full(len(true), sample.n)],
            dtype=float,
        ),
    )


def net_benefit_of_treating_all(observed_risk: float, thresholds: Floats) -> Floats:
    return observed_risk - (1 - observed_risk) * thresholds / (1 - thresholds)


def check_thresholds(thresholds: ArrayLike) -> Floats:
    values = as_column(np.atleast_1d(thresholds), "thresholds")
    if (wrong := (values < 0) | (values >= 1)).any():
        raise InputError(
            f"A threshold is a risk below 1, not {values[wrong][0]:g}. For 20%, write 0.2."
        )
    return values
