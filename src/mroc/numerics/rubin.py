"""Rubin's rules, which pool one analysis of several imputations. These run along the first axis."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import fdtrc, stdtrit

from mroc.data.sample import Floats
from mroc.numerics.intervals import SCALES, Scale, Z


class Pooled(NamedTuple):
    estimate: Any
    low: Any
    high: Any
    missing_information: Any  # its share of all


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def pool_intervals(estimate: Floats, low: Floats, high: Floats, scale: Scale = "plain") -> Pooled:
    """Each interval is taken for ± 1.96 errors on the scale, about its own centre."""
    there, back = SCALES[scale]
    m, centre = len(estimate), (there(low) + there(high)) / 2
    within = np.mean(((there(high) - there(low)) / (2 * Z)) ** 2, axis=0)
    between = (1 + 1 / m) * centre.var(axis=0, ddof=1)
    share = between / (within + between)  # r / (1 + r)
    df = np.minimum((m - 1) / share**2, 1e9)
    margin = stdtrit(df, 0.975) * np.sqrt(within + between)
    lower, upper = (back(centre.mean(axis=0) + sign * margin) for sign in (-1, 1))
    return Pooled(
        back(there(estimate).mean(axis=0)), lower, upper, share + (1 - share) * 2 / (df + 3)
    )


def pool_pvalues(pvalues: Sequence[float]) -> float:
    """By the rule D2 of Li, Meng, Raghunathan and Rubin, where −2 log p is a chi-square on 2 df."""
    if len(set(pvalues)) == 1:
        return pvalues[0]
    m, d = len(pvalues), -2 * np.log(np.clip(pvalues, 1e-300, 1))
    r = max((1 + 1 / m) * np.sqrt(np.abs(d)).var(ddof=1), 1e-12)
    f = (d.mean() / 2 - r * (m + 1) / (m - 1)) / (1 + r)
    return float(fdtrc(2, min(2 ** (-3 / m) * (m - 1) * (1 + 1 / r) ** 2, 1e9), np.maximum(f, 0)))
