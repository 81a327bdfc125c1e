"""Likelihood-ratio tests against a curve in x = logit p: a spline, and Stukel's two parabolas."""

import numpy as np
from numpy.typing import ArrayLike

from mroc.data.construction import make_sample
from mroc.data.doubts import warn_if_refuted
from mroc.data.sample import Floats, Sample
from mroc.methods.results import ChiSquareResult, chi_square_pvalue
from mroc.numerics.logistic import Binomials, log_likelihood, newton, uncertain_groups
from mroc.numerics.smooth_curve import KNOTS, spline_basis


def spline_test(y: ArrayLike, p: ArrayLike) -> ChiSquareResult:
    """Test calibration against a restricted cubic spline in logit p, with four knots.

    The statistic is the fall in deviance, on 4 df, or fewer if the risks cannot support them.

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
    >>> spline_test(np.arange(50) % 2, np.linspace(0.3, 0.7, 50)).df
    4
    """
    sample = make_sample(y, p)
    warn_if_refuted(sample)
    return spline(sample)


def spline(sample: Sample) -> ChiSquareResult:
    data = uncertain_groups(sample)
    x, logits = data.logit, sample.logit[np.isfinite(sample.logit)]
    knots = np.unique(np.quantile(logits, KNOTS[0])) if len(x) else x
    curve = spline_basis(x, knots) if len(knots) > 2 else np.array([np.ones_like(x), x])
    return _against(curve, data, sample)


def stukel_test(y: ArrayLike, p: ArrayLike) -> ChiSquareResult:
    """Test calibration against Stukel's (1988) model, in its form for external validation.

    With x = logit p, the terms are 1, x, x²·[x > 0] and x²·[x < 0]. `df` is their rank.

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
    >>> stukel_test(np.arange(50) % 2, np.linspace(0.1, 0.4, 50)).df
    3
    """
    sample = make_sample(y, p)
    warn_if_refuted(sample)
    return stukel(sample)


def stukel(sample: Sample) -> ChiSquareResult:
    data = uncertain_groups(sample)
    x = data.logit
    return _against(np.array([np.ones_like(x), x, x**2 * (x > 0), x**2 * (x < 0)]), data, sample)


def _against(terms: Floats, data: Binomials, sample: Sample) -> ChiSquareResult:
    """Under separation the coefficients have no finite value, and the statistic is its limit."""
    basis = _orthonormal(terms)
    df, statistic = len(basis), np.inf if sample.impossible_rows else 0.0
    if df and not sample.impossible_rows:
        _, best = newton(basis, data.logit, data)
        statistic = max(2 * (best - log_likelihood(data.logit, data)), 0.0)
    return ChiSquareResult(statistic, chi_square_pvalue(statistic, df), df)


def _orthonormal(terms: Floats) -> Floats:
    """As many rows as the terms' rank."""
    lengths = np.linalg.norm(terms, axis=1)
    if not lengths.any():
        return terms[:0]
    scaled = terms[lengths > 0] / lengths[lengths > 0, None]
    _, singular, rows = np.linalg.svd(scaled, full_matrices=False)
    return np.ascontiguousarray(rows[singular > 1e-9 * singular[0]])
