"""The model logit P(y = 1) = α + β · logit p: its intercept, its slope, and their test."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mroc.data.construction import make_sample
from mroc.data.doubts import warn_if_refuted
from mroc.data.sample import Sample, shared
from mroc.errors import warn
from mroc.methods.results import ChiSquareResult, chi_square_pvalue
from mroc.numerics.intervals import Estimate, UndefinedError, normal_interval
from mroc.numerics.logistic import (
    ONE_OUTCOME,
    REFUTED,
    SEPARATED,
    Binomials,
    fit_intercept,
    fit_line,
    has_both_outcomes,
    is_separated,
    log_likelihood,
    saturated,
    uncertain_groups,
    variances,
)


@dataclass(frozen=True, repr=False)
class LikelihoodRatioResult(ChiSquareResult):
    """The likelihood-ratio test.

    Attributes
    ----------
    statistic, df, pvalue : float
    intercept, slope : float
        The α and β that were fitted together.

    Examples
    --------
    >>> likelihood_ratio_test([0, 1, 0, 1], [0.2, 0.3, 0.6, 0.7]).df
    2
    """

    intercept: float
    slope: float


def likelihood_ratio_test(y: ArrayLike, p: ArrayLike) -> LikelihoodRatioResult:
    """Test for a recalibration intercept of 0 and a slope of 1.

    The model logit P(y = 1) = α + β · logit p is set against α = 0 and β = 1, on 2 df.

    Parameters
    ----------
    y : array_like
        Outcomes, 0 or 1.
    p : array_like
        Predicted risks, from 0 to 1.

    Returns
    -------
    LikelihoodRatioResult

    Examples
    --------
    >>> result = likelihood_ratio_test([0, 0, 0, 1, 0, 1, 1, 1], [0.1] * 4 + [0.9] * 4)
    >>> round(result.slope, 6)
    0.5
    """
    sample = make_sample(y, p)
    warn_if_refuted(sample)
    return likelihood_ratio(sample)


def likelihood_ratio(sample: Sample) -> LikelihoodRatioResult:
    data = uncertain_groups(sample)
    df = min(len(data.logit), 2)
    if sample.impossible_rows:
        return LikelihoodRatioResult(np.inf, 0.0, df, np.nan, np.nan)

    intercept = slope = np.nan
    if df == 0:
        best = 0.0
    elif is_separated(data) and (df == 2 or not has_both_outcomes(data)):
        warn(
            "The risks separate events from non-events perfectly, or all outcomes are the same, "
            "so the recalibration coefficients have no finite value. The likelihood-ratio "
            "statistic is its finite limit."
        )
        best = saturated(data)
    elif df == 1:
        intercept, best = fit_intercept(data), saturated(data)
    else:
        intercept, slope, best = line(sample)
    statistic = max(2 * (best - log_likelihood(data.logit, data)), 0.0)
    pvalue = chi_square_pvalue(statistic, df)
    return LikelihoodRatioResult(statistic, pvalue, df, float(intercept), float(slope))


def intercept(sample: Sample) -> float:
    """Calibration in the large: α, with β fixed at 1."""
    return fit_intercept(_fittable(sample))


def intercept_interval(sample: Sample, alpha: float) -> Estimate:
    data = uncertain_groups(sample)
    with np.errstate(divide="ignore"):
        return normal_interval(alpha, variances(alpha + data.logit, data).sum() ** -0.5)


def slope(sample: Sample) -> float:
    """β. Below 1, the risks are too extreme."""
    if len((data := _fittable(sample)).logit) < 2:
        raise UndefinedError("all risks are the same")
    if is_separated(data):
        raise UndefinedError(SEPARATED)
    return line(sample)[1]


def slope_interval(sample: Sample, beta: float) -> Estimate:
    data = uncertain_groups(sample)
    weight = variances(line(sample)[0] + beta * data.logit, data)
    with np.errstate(divide="ignore", invalid="ignore"):
        information = weight @ (data.logit - weight @ data.logit / weight.sum()) ** 2
        return normal_interval(beta, information**-0.5)


def _fittable(sample: Sample) -> Binomials:
    if sample.impossible_rows:
        raise UndefinedError(REFUTED)
    if not has_both_outcomes(data := uncertain_groups(sample)):
        raise UndefinedError(ONE_OUTCOME)
    return data


@shared
def line(sample: Sample) -> tuple[float, float, float]:
    return fit_line(uncertain_groups(sample))
