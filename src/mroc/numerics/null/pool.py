"""Mid-p-values in a pool of any values of A and B, by sorting. This needs no Numba."""

from typing import NamedTuple

import numpy as np

from mroc.data.sample import Floats

_TIE_TOLERANCE = 1e-12  # A and B are at most 1, so smaller gaps are rounding


class Ranks(NamedTuple):
    """The observed p-values, and the moments of U = −2(log p_A + log p_B) over the pool."""

    p_a: float
    p_b: float
    u_mean: float
    u_variance: float


def rank_pool(a: Floats, b: Floats) -> Ranks:
    """The first value of each is the observed one. A draw without a B takes p_B = 1."""
    p_a, p_b, has_b = mid_p(a), np.ones(len(b)), ~np.isnan(b)
    if not has_b[0]:
        return Ranks(float(p_a[0]), np.nan, np.nan, np.nan)
    p_b[has_b] = mid_p(b[has_b])
    u = -2 * (np.log(p_a) + np.log(p_b))
    return Ranks(float(p_a[0]), float(p_b[0]), float(u.mean()), float(u.var(ddof=1)))


def mid_p(values: Floats) -> Floats:
    """(The number greater + half the number equal) / the number in all."""
    order = values.argsort()
    first = np.flatnonzero(np.diff(values[order], prepend=-np.inf) > _TIE_TOLERANCE)
    equal = np.diff(first, append=len(values))
    p = np.empty(len(values))
    p[order] = ((len(values) - first - equal / 2) / len(values)).repeat(equal)
    return p
