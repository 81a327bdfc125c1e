"""The mROC test straight from its definition: the kernel's oracle, and the benchmark's baseline.

It shares no code with the package.
"""

import itertools

import numba
import numpy as np
from scipy import stats


@numba.njit(error_model="numpy")
def staircase(p, weight, x, y):
    """Write the vertices of a curve whose rows, highest risk first, count `weight` as an event."""
    vertices, events, non_events = 1, 0.0, 0.0
    x[0] = y[0] = 0
    for i in range(len(p)):
        events += weight[i]
        non_events += 1 - weight[i]
        if i + 1 == len(p) or p[i + 1] != p[i]:
            x[vertices], y[vertices] = non_events, events
            vertices += 1
    for vertex in range(vertices):
        x[vertex] /= non_events
        y[vertex] /= events
    return vertices, events


@numba.njit(error_model="numpy")
def area_between(vertices, x1, y1, x2, y2):
    area = t = 0.0
    i = j = 1
    while i < vertices and j < vertices:
        gap = abs(y1[i - 1] - y2[j - 1])
        if x1[i] < x2[j]:
            area, t, i = area + gap * (x1[i] - t), x1[i], i + 1
        else:
            area, t, j = area + gap * (x2[j] - t), x2[j], j + 1
    return area


@numba.njit(error_model="numpy")
def statistics(p, outcomes):
    """N1 and B for each row of outcomes. The risks are sorted, highest first."""
    x1, y1, x2, y2 = np.empty((4, len(p) + 1))
    vertices, _ = staircase(p, p, x2, y2)
    events, b = np.empty(len(outcomes), np.int64), np.full(len(outcomes), np.nan)
    for d in range(len(outcomes)):
        _, events[d] = staircase(p, outcomes[d], x1, y1)
        if 0 < events[d] < len(p):
            b[d] = area_between(vertices, x1, y1, x2, y2)
    return events, b


def null_draws(p, n_draws, rng):
    batch = max(1, 2**16 // len(p))
    parts = [
        statistics(p, rng.random((min(batch, n_draws - first), len(p))) < p)
        for first in range(0, n_draws, batch)
    ]
    return map(np.concatenate, zip(*parts, strict=True))


def enumerate_null(p):
    """The probability, N1 and B of each of the 2ⁿ outcomes."""
    outcomes = np.array(list(itertools.product([False, True], repeat=len(p))))
    return np.where(outcomes, p, 1 - p).prod(axis=1), *statistics(p, outcomes)


def mid_p(values):
    order = np.argsort(values)
    distinct = np.cumsum(np.diff(values[order], prepend=0) > 1e-13)
    ranks = np.empty(len(values))
    ranks[order] = stats.rankdata(distinct)
    return (len(values) - ranks + 0.5) / len(values)


def combine(a, b):
    """p_A, p_B, the unified p-value and its df, from pools whose first value is the observed."""
    p_a, p_b = mid_p(a), np.ones(len(b))
    p_b[~np.isnan(b)] = mid_p(b[~np.isnan(b)])
    u = -2 * (np.log(p_a) + np.log(p_b))
    c, k = u.var(ddof=1) / (2 * u.mean()), 2 * u.mean() ** 2 / u.var(ddof=1)
    return p_a[0], p_b[0], stats.chi2.sf(u[0] / c, k), k


def mroc_test(y, p, n_draws, rng):
    order = np.argsort(-p)
    y, p = y[order].astype(bool), p[order]
    pools = zip(statistics(p, y[None]), null_draws(p, n_draws, rng), strict=True)
    events, b = map(np.concatenate, pools)
    return combine(np.abs(events - p.sum()) / len(p), b)
