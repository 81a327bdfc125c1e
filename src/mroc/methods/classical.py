"""The tests of Hosmer and Lemeshow, and of Spiegelhalter."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mroc.data.columns import check_count
from mroc.data.construction import make_sample
from mroc.data.doubts import warn_if_refuted
from mroc.data.sample import MAX_ROWS, Floats, Sample
from mroc.methods.results import ChiSquareResult, Result, chi_square_pvalue, normal_pvalue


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
    sample = make_sample(y, p)
    warn_if_refuted(sample)
    return hosmer_lemeshow(sample, groups)


def hosmer_lemeshow(sample: Sample, groups: int = 10) -> ChiSquareResult:
    size, observed, expected = risk_groups(sample, check_count(groups, "groups", 1, MAX_ROWS))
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


def spiegelhalter_test(y: ArrayLike, p: ArrayLike) -> Result:
    """Test whether the Brier score is what calibrated risks would give.

    z = Σ(y − p)(1 − 2p) / √Σ(1 − 2p)² p(1 − p), two-sided.

    Parameters
    ----------
    y : array_like
        Outcomes, 0 or 1.
    p : array_like
        Predicted risks, from 0 to 1.

    Returns
    -------
    Result

    Examples
    --------
    >>> spiegelhalter_test([1, 1, 0, 0], [0.2, 0.2, 0.2, 0.2])
    Result(statistic=1.5, pvalue=0.1336)
    """
    sample = make_sample(y, p)
    warn_if_refuted(sample)
    return spiegelhalter(sample)


def spiegelhalter(sample: Sample) -> Result:
    p, size, events = sample.groups.risk, sample.groups.size, sample.groups.events
    variance = (size * (1 - 2 * p) ** 2 * p * (1 - p)).sum()
    excess = ((events - size * p) * (1 - 2 * p)).sum()
    with np.errstate(divide="ignore"):
        z = float(excess / np.sqrt(variance)) if excess else 0.0
    return Result(z, normal_pvalue(z))
