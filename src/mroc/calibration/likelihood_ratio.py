"""The likelihood-ratio test of logit P(y = 1) = α + β · logit p against α = 0 and β = 1."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, xlogy

from mroc.calibration.result import ChiSquareResult, chi_square_pvalue
from mroc.checks import check_sample, warn_if_refuted
from mroc.errors import warn
from mroc.sample import Floats, Sample


@dataclass(frozen=True, repr=False)
class LikelihoodRatioResult(ChiSquareResult):
    """The test, with the α and β that were fitted together."""

    intercept: float
    slope: float


class _Binomials(NamedTuple):
    logit: Floats
    size: Floats
    events: Floats


def likelihood_ratio_test(y: ArrayLike, p: ArrayLike) -> LikelihoodRatioResult:
    """Test weak calibration: a recalibration intercept of 0 and a slope of 1.

    >>> result = likelihood_ratio_test([0, 0, 0, 1, 0, 1, 1, 1], [0.1] * 4 + [0.9] * 4)
    >>> round(result.slope, 6)
    0.5
    """
    sample = check_sample(y, p)
    warn_if_refuted(sample)
    return likelihood_ratio(sample)


def likelihood_ratio(sample: Sample) -> LikelihoodRatioResult:
    data = _uncertain_groups(sample)
    df = min(len(data.logit), 2)
    if sample.impossible_rows:
        return LikelihoodRatioResult(np.inf, 0.0, df, np.nan, np.nan)

    intercept = slope = np.nan
    if df == 0:
        best = 0.0
    elif _is_separated(data) and (df == 2 or not _has_both_outcomes(data)):
        warn(
            "The risks separate events from non-events perfectly, or all outcomes are the same, "
            "so the recalibration coefficients have no finite value. The likelihood-ratio "
            "statistic is its finite limit."
        )
        best = _saturated(data)
    elif df == 1:
        intercept, best = _fit_intercept(data), _saturated(data)
    else:
        centre = data.size @ data.logit / data.size.sum()
        spread = np.abs(data.logit - centre).max()  # keeps close risks apart in the arithmetic
        design = np.stack((np.ones_like(data.logit), (data.logit - centre) / spread))
        (level, rise), best = _newton(design, 0.0, data)
        slope = rise / spread
        intercept = level - slope * centre
    statistic = max(2 * (best - _log_likelihood(data.logit, data)), 0.0)
    pvalue = chi_square_pvalue(statistic, df)
    return LikelihoodRatioResult(statistic, pvalue, df, float(intercept), float(slope))


def calibration_intercept(sample: Sample) -> float:
    """Calibration in the large: α with the slope fixed at 1."""
    data = _uncertain_groups(sample)
    if sample.impossible_rows or not _has_both_outcomes(data):
        return np.nan
    return _fit_intercept(data)


def _uncertain_groups(sample: Sample) -> _Binomials:
    """The tie groups, without risks of 0 or 1, which add nothing to the likelihood."""
    _, logit, size, events = sample.groups
    finite = np.isfinite(logit)
    return _Binomials(logit[finite], size[finite].astype(float), events[finite].astype(float))


def _has_both_outcomes(data: _Binomials) -> bool:
    return bool(0 < data.events.sum() < data.size.sum())


def _is_separated(data: _Binomials) -> bool:
    """Whether one threshold parts events from non-events, with at most a mixed group on it."""
    if not _has_both_outcomes(data):
        return True
    events, non_events = data.logit[data.events > 0], data.logit[data.events < data.size]
    return bool(events.min() >= non_events.max() or events.max() <= non_events.min())


def _saturated(data: _Binomials) -> float:
    """The log-likelihood of a perfect fit to each group."""
    counts = np.stack((data.events, data.size - data.events))
    return float(xlogy(counts, counts / data.size).sum())


def _log_likelihood(logit: Floats, data: _Binomials) -> float:
    log_normaliser = np.maximum(logit, 0) + np.log1p(np.exp(-np.abs(logit)))
    return float((data.events * logit - data.size * log_normaliser).sum())


def _fit_intercept(data: _Binomials) -> float:
    centre = data.size @ data.logit / data.size.sum()
    (level,), _ = _newton(np.ones((1, len(data.logit))), data.logit - centre, data)
    return float(level - centre)


def _newton(design: Floats, offset: Floats | float, data: _Binomials) -> tuple[Floats, float]:
    """Maximise the likelihood, halving any step that would lower it."""
    coefficients = np.zeros(len(design))
    logit = coefficients @ design + offset
    best = _log_likelihood(logit, data)
    for _ in range(500):
        risk = expit(logit)
        expected = data.size * risk
        score = design @ (data.events - expected)
        weight = expected * (1 - risk) + 1e-12  # so that a step always exists
        step = np.linalg.solve((design * weight) @ design.T, score)
        if (gain := float(step @ score) / 2) < 1e-10:  # this last step is all but exact
            return coefficients + step, best + gain
        logit = (coefficients + step) @ design + offset
        while (trial := _log_likelihood(logit, data)) < best - 1e-13 * abs(best):
            step /= 2
            logit = (coefficients + step) @ design + offset
        coefficients, best = coefficients + step, trial
    return coefficients, best
