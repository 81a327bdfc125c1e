"""The Hosmer-Lemeshow test, for a model that was not fitted on the sample."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mroc.calibration.result import ChiSquareResult, chi_square_pvalue
from mroc.checks import check_count, check_sample, warn_if_refuted
from mroc.sample import MAX_ROWS, Floats, Sample


class RiskGroups(NamedTuple):
    """Subjects grouped by quantiles of risk, lowest first."""

    size: Floats
    observed: Floats
    expected: Floats


def hosmer_lemeshow_test(y: ArrayLike, p: ArrayLike, *, groups: int = 10) -> ChiSquareResult:
    """Compare observed with expected events in `groups` quantile groups of risk.

    `df` is the number of groups really used, not two fewer, since nothing was fitted.

    >>> hosmer_lemeshow_test([0, 1, 1, 1], [0.5, 0.5, 0.5, 0.5])
    ChiSquareResult(statistic=1, pvalue=0.3173, df=1)
    """
    groups = check_count(groups, "groups", 1, MAX_ROWS)
    sample = check_sample(y, p)
    warn_if_refuted(sample)
    return hosmer_lemeshow(sample, groups)


def hosmer_lemeshow(sample: Sample, groups: int = 10) -> ChiSquareResult:
    size, observed, expected = risk_groups(sample, groups)
    variance = expected * (1 - expected / size)
    varies = variance > 0
    with np.errstate(over="ignore"):
        statistic = float(((observed - expected)[varies] ** 2 / variance[varies]).sum())
    if (observed != expected)[~varies].any():
        statistic = np.inf
    df = int(varies.sum())
    return ChiSquareResult(statistic, chi_square_pvalue(statistic, df), df)


def risk_groups(sample: Sample, groups: int) -> RiskGroups:
    risk, _, size, events = sample.groups.lowest_first()
    breaks = np.unique(risk)
    if len(breaks) > groups:
        quantiles = _quantiles(risk.repeat(size), groups)
        breaks = np.unique(quantiles)[1:]  # the lowest value belongs to the first group
    group = breaks.searchsorted(risk, side="left")
    totals = np.array([np.bincount(group, weights) for weights in (size, events, size * risk)])
    return RiskGroups(*totals[:, totals[0] > 0])


def _quantiles(ordered: Floats, groups: int) -> Floats:
    """Type-7 quantiles, placed by whole-number arithmetic so that rounding moves no subject."""
    below, part = np.divmod(np.arange(groups + 1) * (len(ordered) - 1), groups)
    low, high = ordered[below], ordered[below + (part > 0)]
    return np.asarray(low + (high - low) * (part / groups))
