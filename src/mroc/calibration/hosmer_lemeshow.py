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
    """Compare observed with expected events in groups of risk.

    The statistic is Σ(O − E)² / (E(1 − E / size)). Its `df` is the number of groups really used,
    not two fewer, since nothing was fitted.

    Parameters
    ----------
    y : array_like
        Outcomes, 0 or 1.
    p : array_like
        Predicted risks, from 0 to 1.
    groups : int
        The number of groups, cut at quantiles of the risks.

    Returns
    -------
    ChiSquareResult

    Examples
    --------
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
    tied = sample.groups.lowest_first()
    group = sample.quantile_breaks(groups).searchsorted(tied.risk, side="left")
    parts = tied.size, tied.events, tied.size * tied.risk
    totals = np.array([np.bincount(group, weights) for weights in parts])
    return RiskGroups(*totals[:, totals[0] > 0])
