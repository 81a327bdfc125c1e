"""Tests of the running sum of y − p over rising risks."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import kolmogorov, ndtr

from mroc.data.construction import make_sample
from mroc.data.doubts import warn_if_refuted
from mroc.data.sample import Floats, Sample
from mroc.methods.results import ChiSquareResult, Result, chi_square_pvalue, normal_pvalue

_J = np.arange(1.0, 121)  # enough terms of a series, from a statistic of 0.1 up


def brownian_bridge_test(y: ArrayLike, p: ArrayLike) -> ChiSquareResult:
    """Test calibration by the running sum of y − p over rising risks (arXiv:2307.09713).

    Fisher's method joins a test of where the sum ends with one of how far it strays on the way.

    Parameters
    ----------
    y : array_like
        Outcomes, 0 or 1.
    p : array_like
        Predicted risks, from 0 to 1.

    Returns
    -------
    ChiSquareResult

    Examples
    --------
    >>> brownian_bridge_test([0, 1, 0, 1], [0.5, 0.5, 0.5, 0.5]).pvalue
    1.0
    """
    sample = make_sample(y, p)
    warn_if_refuted(sample)
    return brownian_bridge(sample)


def brownian_bridge(sample: Sample) -> ChiSquareResult:
    groups = sample.groups.lowest_first()
    p, size, events = groups.risk, groups.size, groups.events
    time = (size * p * (1 - p)).cumsum()
    if time[-1] == 0:  # every outcome is certain
        statistic = np.inf if sample.impossible_rows else 0.0
    else:
        walk = (events - size * p).cumsum() / np.sqrt(time[-1])
        bridge = walk - walk[-1] * time / time[-1]
        pvalues = normal_pvalue(walk[-1]), kolmogorov(np.abs(bridge).max())
        with np.errstate(divide="ignore"):
            statistic = float(-2 * np.log(pvalues).sum())
    return ChiSquareResult(statistic, chi_square_pvalue(statistic, 4), 4)


def kolmogorov_smirnov_test(y: ArrayLike, p: ArrayLike) -> Result:
    """Test calibration by how far the running sum of y − p strays from 0 (arXiv:2205.09680).

    The statistic is G = max |S|, where S is that sum over rising risks, divided by √Σp(1 − p).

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
    >>> kolmogorov_smirnov_test([1, 1, 1, 1], [0.5, 0.5, 0.5, 0.5])
    Result(statistic=2, pvalue=0.091)
    """
    sample = make_sample(y, p)
    warn_if_refuted(sample)
    return kolmogorov_smirnov(sample)


def kolmogorov_smirnov(sample: Sample) -> Result:
    g = float(np.abs(_walk(sample)).max())
    return Result(g, _tail(g, 4 * ndtr(-(2 * _J - 1) * g)))


def kuiper_test(y: ArrayLike, p: ArrayLike) -> Result:
    """Test calibration by the range of the running sum of y − p (arXiv:2205.09680).

    The statistic is H = max S − min S, with S as in `kolmogorov_smirnov_test`.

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
    >>> kuiper_test([1, 1, 1, 1], [0.5, 0.5, 0.5, 0.5])
    Result(statistic=2, pvalue=0.1815)
    """
    sample = make_sample(y, p)
    warn_if_refuted(sample)
    return kuiper(sample)


def kuiper(sample: Sample) -> Result:
    h = float(np.ptp(_walk(sample)))
    return Result(h, _tail(h, 8 * _J * ndtr(-_J * h)))


def _walk(sample: Sample) -> Floats:
    """S at its start, and at the end of each tie group."""
    p, _, size, events = sample.groups.lowest_first()
    if (variance := size @ (p * (1 - p))) == 0:  # every outcome is certain
        return np.array([0, np.inf if sample.impossible_rows else 0])
    return np.asarray(np.r_[0, (events - size * p).cumsum()] / np.sqrt(variance))


def _tail(statistic: float, terms: Floats) -> float:
    """An alternating series, which converges too slowly where its sum is 1 anyway."""
    return 1.0 if statistic < 0.1 else min(float((-1.0) ** (_J - 1) @ terms), 1.0)
