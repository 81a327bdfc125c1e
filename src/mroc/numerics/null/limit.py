"""The joint limit of A and B under the null, at fixed quasi-random points.

docs/method.md derives it.
"""

from functools import cache
from typing import Any

import numpy as np
from scipy.fft import dst
from scipy.special import ndtr, ndtri

from mroc.data.sample import Floats, TieGroups
from mroc.numerics.null.pool import Ranks, mid_p

POINTS = 2**16
_BINS = 64
_CHUNK = 1024  # points at a time, to stay in the cache


def rank_in_limit(groups: TieGroups, events: int, observed_b: float) -> Ranks:
    p_a = _p_value_of_a(groups, events)
    if np.isnan(observed_b):
        return Ranks(p_a, np.nan, np.nan, np.nan)
    b = _limit_of_b(groups)
    p_b = (np.count_nonzero(b > observed_b) + 0.5) / (POINTS + 1)
    u = -2 * np.log(2 * ndtr(-np.abs(_normal_points()[:, 0])) * mid_p(b))
    return Ranks(p_a, float(p_b), float(u.mean()), float(u.var()))


def _p_value_of_a(groups: TieGroups, events: int) -> float:
    """The exact test's mid-p-value, with N1 a normal variable rounded to a whole number."""
    p, size = groups.risk, groups.size
    mean, sd = size @ p, max(np.sqrt(size @ (p * (1 - p))), 1e-9)

    def at_least(distance: float) -> Any:
        above, below = np.ceil(mean + distance), np.floor(mean - distance)
        return min(ndtr((mean - above + 0.5) / sd) + ndtr((below + 0.5 - mean) / sd), 1)

    distance, tolerance = abs(events - mean), 1e-12 * max(mean, 1)
    return float(max((at_least(distance - tolerance) + at_least(distance + tolerance)) / 2, 1e-300))


def _limit_of_b(groups: TieGroups) -> Floats:
    """Σ|S_k − g_k · S_n| / (P_n · Q_n), with the sum over rows taken in bins."""
    size, risk = groups.size, groups.risk
    first = np.unique(size.cumsum().searchsorted(np.arange(_BINS) * size.sum() / _BINS, "right"))
    rows, in_bin, variance, squares = (
        np.add.reduceat(x, first) for x in (size, size * risk, size * risk * (1 - risk), size**2)
    )
    p, tied = in_bin / rows, squares / rows  # a bin's mean risk, and the size of a row's tie group
    # The running sums, at the bins' middles.
    P, Q, V = (x.cumsum() - x / 2 for x in (in_bin, rows - in_bin, variance))
    P_n, Q_n, V_n = in_bin.sum(), (rows - in_bin).sum(), variance.sum()
    if V_n == 0:
        return np.zeros(POINTS)
    v, g = V / V_n, (1 - p) * P / P_n + p * Q / Q_n

    loadings = np.sqrt(V_n) * np.vstack((v, _bridge_loadings(v)))  # S_k = √V_n · (v · Z + W(v))
    b = np.empty(POINTS)
    for start in range(0, POINTS, _CHUNK):
        normals = _normal_points()[start : start + _CHUNK]
        S, S_n = normals[:, : len(loadings)] @ loadings, np.sqrt(V_n) * normals[:, :1]
        gap = np.abs(S - g * S_n)
        if tied.max() > 1.5:
            gap += _corners(S - S_n * P / P_n, S_n * Q / Q_n - S, p, tied)
        b[start : start + _CHUNK] = gap @ rows / (P_n * Q_n)
    return b


def _bridge_loadings(v: Floats) -> Floats:
    """Rows that turn independent normals into a Brownian bridge at the times v.

    Rounding decides the signs of eigenvectors, differently on each CPU, but the covariance's
    symmetric root is unique. Taking it in sine waves gives the slow waves, which matter most,
    the best-spread coordinates.
    """
    variances, shapes = np.linalg.eigh(np.minimum.outer(v, v) - np.outer(v, v))
    root = shapes * np.sqrt(np.where(variances > 1e-13, variances, 0)) @ shapes.T
    return np.asarray(dst(root, axis=0, norm="ortho"))


def _corners(up: Floats, right: Floats, p: Floats, tied: Floats) -> Floats:
    """What ties add: two staircases differ even where one has only slid along the other.

    The ROC curve is `up` events above the mROC and `right` non-events to its right. Measured in
    stairs, the corners add area if both are within the same stair.
    """
    height, width = tied * np.maximum(p, 1e-12), tied * np.maximum(1 - p, 1e-12)
    up, right = up / height, right / width
    low, high = np.minimum(up, right), np.maximum(up, right)
    stair = np.floor(low)
    return np.asarray(2 * (low - stair) * np.maximum(stair + 1 - high, 0) * (height * width / tied))


@cache
def _normal_points() -> Floats:
    from scipy.stats import qmc

    # Scrambling with a fixed seed only spreads the points better. They are always the same.
    points = qmc.Sobol(_BINS + 1, rng=0).random(POINTS)
    points += 2.0**-31
    return np.asarray(ndtri(points, out=points))
