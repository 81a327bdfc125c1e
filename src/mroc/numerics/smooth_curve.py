"""The smooth calibration curve: logistic regression of y on a natural cubic spline of logit p."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit

from mroc.data.sample import Floats, Sample, shared
from mroc.numerics.intervals import Z
from mroc.numerics.logistic import (
    ONE_OUTCOME,
    SEPARATED,
    Binomials,
    has_both_outcomes,
    is_separated,
    newton,
    uncertain_groups,
    variances,
)
from mroc.numerics.resampling import percentile_limits

# The knots' quantiles, from the most flexible curve to a straight line.
KNOTS = (0.05, 0.35, 0.65, 0.95), (0.1, 0.5, 0.9), (0, 1)
_EVENTS_A_KNOT = 5  # after the first; and as many non-events
_LARGEST_COEFFICIENT = 1e3  # beyond this, the fit is running off to infinity


@dataclass(frozen=True)
class SmoothCurve:
    knots: Floats
    coefficients: Floats
    covariance: Floats
    note: str

    def __call__(self, logits: Floats) -> Floats:
        return np.asarray(expit(self.coefficients @ spline_basis(logits, self.knots)))


def spline_basis(x: Floats, knots: Floats) -> Floats:
    """1, x, and a cubic for each inner knot that is straight beyond the outer knots."""
    x, knots = ((values - knots[0]) / (knots[-1] - knots[0]) for values in (x, knots))
    *cubes, last = (part * part * part for part in (np.maximum(x - k, 0) for k in knots))
    ramps = [(cube - last) / (1 - k) for cube, k in zip(cubes, knots, strict=False)]
    return np.stack((np.ones_like(x), x, *(ramp - ramps[-1] for ramp in ramps[:-1])))


@shared
def smooth_curve(sample: Sample, most_knots: int = 4) -> SmoothCurve | str:
    """The curve, or why the data cannot support one."""
    data = uncertain_groups(sample)
    if not has_both_outcomes(data):
        return ONE_OUTCOME
    if is_separated(data) and len(data.logit) > 1:
        return SEPARATED
    fewer = min(sample.events, (data.size - data.events).sum())
    logits = sample.logit[np.isfinite(sample.logit)]
    for quantiles in KNOTS[4 - most_knots :]:
        knots, count = np.quantile(logits, quantiles), len(quantiles)
        is_supported = fewer >= _EVENTS_A_KNOT * (count - 1) and len(data.logit) > count
        if is_supported and (np.diff(knots) > 0).all() and (fit := _fit(data, knots)):
            shape = f"has {count} knots, not 4" if count > 2 else "is a straight line in logits"
            note = f"the smooth curve {shape}, since these data cannot support more"
            return SmoothCurve(knots, *fit, note if count < 4 else "")
    return "there are too few events, non-events or distinct risks for a smooth curve"


def band(curve: SmoothCurve, sample: Sample, logits: Floats) -> tuple[Floats, Floats]:
    """Pointwise 95% limits: Wald's, or with censoring the bootstrap's percentiles."""
    basis = spline_basis(logits, curve.knots)

    def refitted(resample: Sample) -> Any:
        fit = _fit(uncertain_groups(resample), curve.knots)
        return fit[0] @ basis if fit else np.nan

    fitted = curve.coefficients @ basis
    if sample.is_censored:
        low, high = percentile_limits(refitted, sample, fitted)
        return expit(low), expit(high)
    error = np.sqrt(np.abs((basis * (curve.covariance @ basis)).sum(axis=0)))
    return expit(fitted - Z * error), expit(fitted + Z * error)


def _fit(data: Binomials, knots: Floats) -> tuple[Floats, Floats] | None:
    design = spline_basis(data.logit, knots)
    try:
        coefficients, _ = newton(design, 0.0, data)
        information = (design * variances(coefficients @ design, data)) @ design.T
        covariance = np.linalg.inv(information).astype(float)
    except np.linalg.LinAlgError:
        return None
    largest = max(np.abs(coefficients).max(), np.sqrt(np.abs(covariance).max()))
    return (coefficients, covariance) if largest < _LARGEST_COEFFICIENT else None
