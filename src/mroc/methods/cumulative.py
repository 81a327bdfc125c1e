"""Tests of the running sum of y − p over rising risks."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import kolmogorov

from mroc.data.construction import make_sample
from mroc.data.doubts import warn_if_refuted
from mroc.data.sample import Sample
from mroc.methods.results import ChiSquareResult, chi_square_pvalue, normal_pvalue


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
