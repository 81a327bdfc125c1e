"""The GiViTI test for external validation (Nattino, Finazzi and Bertolini, 2014)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx

from mroc.data.construction import make_sample
from mroc.data.doubts import warn_if_refuted
from mroc.data.sample import Floats, Sample
from mroc.errors import warn
from mroc.methods.recalibration import likelihood_ratio
from mroc.methods.results import ChiSquareResult
from mroc.numerics.logistic import is_separated, log_likelihood, newton, uncertain_groups
from mroc.numerics.quadrature import POINTS, WEIGHTS

_C = 3.841458820694124  # the 95% point of chi-square on 1 df
_HIGHEST_DEGREE = 4


def giviti_test(y: ArrayLike, p: ArrayLike) -> ChiSquareResult:
    """Test calibration against a polynomial in logit p, whose degree m the data choose.

    The statistic is the fall in deviance, and its p-value allows for the choice. `df` is m + 1.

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
    >>> giviti_test([0, 0, 0, 1, 0, 1, 1, 1], [0.1] * 4 + [0.9] * 4).df
    2
    """
    sample = make_sample(y, p)
    warn_if_refuted(sample)
    return giviti(sample)


def giviti(sample: Sample) -> ChiSquareResult:
    if sample.impossible_rows:
        return ChiSquareResult(np.inf, 0.0, 2)
    if len((data := uncertain_groups(sample)).logit) < 2:
        warn("The GiViTI test needs two or more distinct risks between 0 and 1, so it is NaN.")
        return ChiSquareResult(np.nan, np.nan, np.nan)
    statistic, m = likelihood_ratio(sample).statistic, 1
    highest = 1 if is_separated(data) else min(_HIGHEST_DEGREE, len(data.logit) - 1)
    x = (data.logit - data.logit.mean()) / data.logit.std()
    powers = np.linalg.qr(np.vander(x, highest + 1, increasing=True))[0].T  # made orthogonal
    while m < highest:
        _, best = newton(np.ascontiguousarray(powers[: m + 2]), 0.0, data)
        if (higher := 2 * (best - log_likelihood(data.logit, data))) - statistic < _C:
            break
        statistic, m = higher, m + 1
    return ChiSquareResult(statistic, giviti_tail(statistic, m), m + 1)


def giviti_tail(t: float, m: int) -> float:
    """Q_m(t): of a chi-square on 2 df, plus m − 1 on 1 df that each exceed c."""
    if t <= (m - 1) * _C:
        return 1.0
    return min(float(np.exp(np.log(_scaled_tail(np.array(t), m)) - t / 2)), 1.0)


def _scaled_tail(t: Floats, m: int) -> Any:
    """Q_m(t) · exp(t / 2), in which no term underflows. The integral runs over v = √z."""
    if m == 1:
        return np.ones_like(t)
    u = t - (m - 2) * _C
    span = np.sqrt(u) - np.sqrt(_C)
    v = np.sqrt(_C) + span[..., None] * POINTS
    integral = np.sqrt(2 / np.pi) * span * (_scaled_tail(t[..., None] - v**2, m - 1) @ WEIGHTS)
    return (erfcx(np.sqrt(u / 2)) * np.exp((m - 2) * _C / 2) + integral) / 0.05
