"""Where 95% of a calibrated model's ROC curves lie, at each false positive rate."""

from collections.abc import Iterator

import numpy as np

from mroc.data.censored import CensoredSample, kaplan_meier
from mroc.data.sample import Floats, Integers, Sample
from mroc.numerics.curves import Curve, mroc_of, weighted_curve

_DRAWS = 2000
_MOST_ROWS = 2000  # in a larger sample neighbouring risks are pooled: no picture could show more
_MOST_CENSORED_ROWS = 5000
_FPR = np.linspace(0, 1, 201)


def null_band(sample: Sample) -> dict[str, Floats]:
    rng, shrinkage = np.random.default_rng(0), 1.0
    if isinstance(sample, CensoredSample) and sample.is_censored:
        curves = _censored_curves(sample, rng)
        shrinkage = min(_MOST_CENSORED_ROWS / sample.n, 1) ** 0.5
    else:
        curves = _binary_curves(sample, rng)
    heights = [np.interp(_FPR, curve.fpr, curve.tpr) for curve in curves if curve.is_defined]
    if not heights:
        return dict.fromkeys(["fpr", "low", "high"], np.empty(0))
    low, high = np.quantile(heights, [0.025, 0.975], axis=0)
    if shrinkage < 1:  # drawn for fewer subjects, and a band narrows as 1 / √n
        mroc, mean = mroc_of(sample), np.mean(heights, axis=0)
        centre = np.interp(_FPR, mroc.fpr, mroc.tpr)
        low, high = (centre + shrinkage * (limit - mean) for limit in (low, high))
    return {"fpr": _FPR, "low": low, "high": high}


def _binary_curves(sample: Sample, rng: np.random.Generator) -> Iterator[Curve]:
    risk, size = sample.groups.risk, sample.groups.size
    starts = np.unique(size.cumsum().searchsorted(_evenly(sample.n, _MOST_ROWS), side="right"))
    expected, size = np.add.reduceat(size * risk, starts), np.add.reduceat(size, starts)
    for _ in range(_DRAWS):
        events = rng.binomial(size, np.minimum(expected / size, 1))
        yield weighted_curve(expected / size, events, size - events)


def _censored_curves(sample: CensoredSample, rng: np.random.Generator) -> Iterator[Curve]:
    """Each rebuilds the study, as the test's null draws do."""
    order = np.lexsort((sample.status, sample.time, sample.risk))
    rows = order[_evenly(sample.n, _MOST_CENSORED_ROWS)]
    shown = sample.take(rows)
    pools = []
    for y in 0, 1:
        pool = order[(sample.weight * (sample.outcome == y))[order] > 0]
        pool = pool if len(pool) else order[sample.weight[order] > 0]
        pools.append((sample.u[pool], sample.weight[pool].cumsum()))
    places = [np.flatnonzero(np.isin(rows, stratum)) for stratum in sample.strata]
    for _ in range(_DRAWS // 2):
        outcome = rng.random(shown.n) < shown.risk
        u, censored_at = np.empty(shown.n), np.empty(shown.n)
        for y, (times, mass) in enumerate(pools):
            u[outcome == y] = times[mass.searchsorted(mass[-1] * rng.random((outcome == y).sum()))]
        weight = np.zeros(shown.n)
        for place, curve in zip(places, sample.censoring, strict=True):
            beyond = (-curve.survival[1:]).searchsorted(-rng.random(len(place)))
            censored_at[place] = np.r_[curve.times, np.inf][beyond]
            unknown = censored_at[place] < u[place]
            refitted = kaplan_meier(np.minimum(u, censored_at)[place], unknown)
            weight[place[~unknown]] = 1 / refitted.before(u[place[~unknown]])
        first = shown.groups.size.cumsum() - shown.groups.size
        events, non_events = (
            np.add.reduceat((weight * x)[::-1], first) for x in (outcome, ~outcome)
        )
        yield weighted_curve(shown.groups.risk, events, non_events)


def _evenly(count: int, most: int) -> Integers:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
