"""Each centre's θ and s², evaluated at the pooled value.

Errors from a centre's own few events would favour the centres that had more of them by chance.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from mroc.data.censored import weights_of
from mroc.data.sample import Floats, Sample
from mroc.numerics.curves import roc_of


class Centres(NamedTuple):
    theta: Floats
    variance: Floats
    kurtosis: Floats  # of θ, beyond the normal's


# Each gives a function of the pooled value on its scale, and a value to start from.
Evaluation = tuple[Callable[[float], Centres], float]


def are_small(samples: Sequence[Sample]) -> bool:
    events, others = _counts(samples)
    rarer = min(events.mean(), others.mean())
    return bool(rarer < max(20, 1.5 * len(samples)) or not (events * others).all())


def oe_ratio(samples: Sequence[Sample]) -> Evaluation:
    sums = [(x.weighted.events.sum(), x.expected_events, x.risk @ x.risk) for x in samples]
    observed, expected, squares = np.array(sums, dtype=float).T
    cost = _cost_of_censoring(samples, outcome=1)

    @np.errstate(divide="ignore", invalid="ignore")
    def at(log_r: float) -> Centres:
        mean, bound = np.exp(log_r) * expected, np.exp(2 * log_r) * squares
        variance = np.maximum(cost * mean - bound, 0.1 * mean) / mean**2
        return Centres(
            log_r + observed / mean - 1, variance, cost / mean * (1 - bound / mean).clip(0) ** 4
        )

    return at, np.log(
        observed.sum() / expected.sum()
    ) if observed.sum() * expected.sum() else np.nan


def slope(samples: Sequence[Sample]) -> Evaluation:
    centre = np.repeat(np.arange(len(samples)), [sample.n for sample in samples])
    x, y, w = np.concatenate([(s.logit, s.outcome, weights_of(s)) for s in samples], axis=1)
    w, x = w * np.isfinite(x), np.where(np.isfinite(x), x, 0)  # risks of 0 or 1 take no part
    cost = _cost_of_censoring(samples, outcome=0), _cost_of_censoring(samples, outcome=1)

    def total(values: Floats) -> Floats:
        return np.asarray(np.bincount(centre, w * values), dtype=float)

    @np.errstate(divide="ignore", invalid="ignore")
    def at(b: float) -> Centres:
        intercept = logit(total(y) / total(1 + 0 * y)) - b * total(x) / total(1 + 0 * y)
        for _ in range(25):  # each centre's own, by Newton's method
            q = expit(intercept[centre] + b * x)
            step = np.nan_to_num(total(y - q) / total(q * (1 - q))).clip(-2, 2)
            if np.abs(step).max() < 1e-9:
                break
            intercept += step
        v = q * (1 - q)
        centred = x - (total(v * x) / total(v))[centre]
        information = total(v * centred**2)
        information[information < 1e-10] = np.nan
        weighted = total(v * centred**2 * (q * cost[0] + (1 - q) * cost[1]))
        kurtosis = max(cost) * total(v * (1 - 6 * v) * centred**4) / information**2
        return Centres(
            b + total(centred * (y - q)) / information, weighted / information**2, kurtosis
        )

    return at, 1.0


def auc(samples: Sequence[Sample]) -> Evaluation:
    """With Newcombe's form of Hanley and McNeil's variance."""
    areas = np.array([roc_of(sample).auc for sample in samples])
    events, others = _counts(samples)
    half = (events + others) / 2 - 1

    @np.errstate(divide="ignore", invalid="ignore")
    def at(logit_a: float) -> Centres:
        a = expit(logit_a)
        spread = 1 + half * (1 - a) / (2 - a) + half * a / (1 + a)
        theta = logit_a + (areas - a) / (a * (1 - a))
        return Centres(theta, spread / (events * others * a * (1 - a)), np.zeros(len(areas)))

    return at, logit(np.clip(np.nanmean(areas), 0.01, 0.99)) if np.isfinite(areas).any() else np.nan


AT_THE_POOLED_VALUE = {"oe_ratio": oe_ratio, "slope": slope, "auc": auc}


def _counts(samples: Sequence[Sample]) -> tuple[Floats, Floats]:
    """Each centre's events and non-events that were seen."""
    known = np.array([np.count_nonzero(weights_of(sample)) for sample in samples], dtype=float)
    events = np.array([sample.events for sample in samples], dtype=float)
    return events, known - events


def _cost_of_censoring(samples: Sequence[Sample], outcome: int) -> float:
    """The factor by which the weights raise the variance of a count of that outcome."""
    weights = np.concatenate([weights_of(x)[x.outcome == outcome] for x in samples])
    return float(weights @ weights / weights.sum()) if weights.sum() else 1.0
