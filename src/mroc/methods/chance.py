"""A yardstick for ICI, E90 and Emax: what 95% of cohorts stay under, if the model is calibrated."""

import numpy as np
from scipy.special import expit, logit

from mroc.data.censored import weights_of
from mroc.data.sample import Floats, Integers, Sample
from mroc.numerics.smooth_curve import smooth_curve, spline_basis

_COHORTS = 1000
_BINS = 50  # of each of two kinds: neighbouring risks are pooled, since the curve is smooth
_STEPS = 8


def gaps_by_chance(sample: Sample) -> dict[str, float]:
    """The smooth curve is fitted again to outcomes that are drawn from the risks."""
    if isinstance(curve := smooth_curve(sample), str):
        return {}
    groups, rng = sample.groups, np.random.default_rng(0)
    finite = np.isfinite(groups.logit)
    risk, x, size = groups.risk[finite], groups.logit[finite], groups.size[finite]
    shares = np.arange(_BINS) / _BINS
    by_rank = size.cumsum().searchsorted(shares * size.sum(), "right")
    by_logit = (-x).searchsorted(shares * np.ptp(x) - x[0])  # which keeps the tails apart
    starts = np.unique(np.r_[by_rank, by_logit].clip(0, len(x) - 1))
    count = np.add.reduceat(size, starts)
    p = np.clip(np.add.reduceat(size * risk, starts) / count, 1e-12, 1 - 1e-12)
    known = rng.binomial(count, 1 / _cost_of_censoring(sample, p), (_COHORTS, len(p)))
    shifts = _fit(spline_basis(logit(p), curve.knots), logit(p), known, rng.binomial(known, p))

    # The subjects at evenly spaced ranks, with both extremes. A risk of 0 or 1 has no gap.
    ranks = np.linspace(0, sample.n - 1, min(sample.n, 400)).round()
    shown = groups.logit[groups.size.cumsum().searchsorted(ranks, "right")]
    at = shown.clip(x.min(), x.max())
    gaps = np.abs(expit(at + shifts @ spline_basis(at, curve.knots)) - expit(at)) * np.isfinite(
        shown
    )
    found = {
        "ici": gaps.mean(axis=1),
        "e90": np.quantile(gaps, 0.9, axis=1),
        "emax": gaps.max(axis=1),
    }
    return {name: float(np.quantile(values, 0.95)) for name, values in found.items()}


def _cost_of_censoring(sample: Sample, p: Floats) -> Floats:
    """The factor by which the weights raise the variance of y − p."""
    weight = weights_of(sample)
    of_non_events, of_events = (
        max((weight[rows] ** 2).sum() / max(weight[rows].sum(), 1), 1)
        for rows in (sample.outcome == 0, sample.outcome == 1)
    )
    return np.asarray(np.maximum((1 - p) * of_events + p * of_non_events, 1))


def _fit(design: Floats, offset: Floats, size: Integers, events: Integers) -> Floats:
    """Newton's method for all the cohorts at once, from the calibrated curve."""
    shifts = np.zeros((len(size), len(design)))
    products = (design[:, None] * design).reshape(-1, design.shape[1]).T
    for _ in range(_STEPS):
        risk = expit(offset + shifts @ design)
        information = ((size * risk * (1 - risk) + 1e-9) @ products).reshape(
            len(size), len(design), -1
        )
        score = (events - size * risk) @ design.T
        step = np.linalg.solve(information + 1e-12 * np.eye(len(design)), score[..., None])[..., 0]
        shifts += step / np.maximum(np.abs(step @ design).max(axis=1, keepdims=True) / 5, 1)
    return shifts
