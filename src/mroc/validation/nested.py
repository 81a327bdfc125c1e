"""The nested models among which an update chooses. In each, x is logit p."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import expit

from mroc.data.censored import weights_of
from mroc.data.columns import significant_digits
from mroc.data.sample import Floats, Sample
from mroc.errors import warn
from mroc.numerics.intervals import UndefinedError
from mroc.numerics.logistic import (
    ONE_OUTCOME,
    SEPARATED,
    Binomials,
    fit_intercept,
    fit_line,
    has_both_outcomes,
    is_separated,
    log_likelihood,
    newton,
    uncertain_groups,
    variances,
)
from mroc.numerics.smooth_curve import smooth_curve

_COLLINEAR = 1e-7  # what is left of a column that follows from the earlier ones
_LARGEST_EFFECT = 10  # of one standard deviation; beyond it, the fit is running off to infinity


@dataclass(frozen=True)
class Fit:
    """The logit: intercept + slope · x + Σ cubes[knot] · (x − knot)₊³ + Σ weights[name] · name."""

    kind: str
    df: int
    intercept: float = 0.0
    slope: float = 1.0
    cubes: Mapping[float, float] = field(default_factory=dict)
    weights: Mapping[str, float] = field(default_factory=dict)
    log_likelihood: float = np.nan

    def logits(self, x: Floats, predictors: Mapping[str, Floats]) -> Floats:
        terms = [weight * np.maximum(x - knot, 0) ** 3 for knot, weight in self.cubes.items()]
        terms += [weight * predictors[name] for name, weight in self.weights.items()]
        return np.asarray(self.intercept + self.slope * x + sum(terms))


def fit(sample: Sample, kind: str, predictors: Mapping[str, Floats]) -> Fit:
    """Risks of 0 or 1 take no part."""
    data, weight = uncertain_groups(sample), weights_of(sample)
    rows = np.isfinite(sample.logit) & (weight > 0)
    subjects = Binomials(sample.logit[rows], weight[rows], (weight * sample.outcome)[rows])
    columns = {name: column[rows] for name, column in predictors.items()}
    if kind != "none" and not has_both_outcomes(data):
        raise UndefinedError(ONE_OUTCOME)
    if kind == "none":
        found = Fit(kind, 0)
    elif kind == "intercept":
        found = Fit(kind, 1, fit_intercept(data))
    elif kind == "slope":
        if len(data.logit) < 2 or is_separated(data):
            raise UndefinedError(SEPARATED if len(data.logit) > 1 else "all risks are the same")
        found = Fit(kind, 2, *fit_line(data)[:2])
    else:
        found = _curve(sample) if kind == "curve" else _refit(subjects, columns)
    best = log_likelihood(found.logits(subjects.logit, columns), subjects)
    return replace(found, log_likelihood=best)


def _curve(sample: Sample) -> Fit:
    """The spline's coefficients, from its basis to plain powers of x."""
    if isinstance(curve := smooth_curve(sample), str):
        raise UndefinedError(curve)
    knots, (level, rise), bends = curve.knots, curve.coefficients[:2], curve.coefficients[2:]
    span = knots[-1] - knots[0]
    weights = np.r_[bends, -bends.sum()] / (knots[-1] - knots[:-1]) / span**2
    cubes = dict(zip(knots.tolist(), [*weights.tolist(), -float(weights.sum())], strict=True))
    line = float(level - rise * knots[0] / span), float(rise / span)
    return Fit("curve", len(knots), *line, cubes if len(bends) else {})


def _refit(subjects: Binomials, predictors: Mapping[str, Floats]) -> Fit:
    """x comes last, since it usually follows from the predictors, and is then left out."""
    table = np.array([*predictors.values(), subjects.logit])
    if _follows_but_for_rounding(table[-1], table[:-1]):
        table[-1] = 0
    mean, sd = table.mean(axis=1), table.std(axis=1)
    scaled = (table - mean[:, None]) / np.where(sd > 1e-12 * np.abs(mean), sd, np.inf)[:, None]
    kept, basis = [], np.empty((0, table.shape[1]))
    for place, column in enumerate(scaled):
        rest = column - basis @ column @ basis
        if np.linalg.norm(rest) > _COLLINEAR * np.sqrt(len(rest)):
            kept.append(place)
            basis = np.vstack((basis, rest / np.linalg.norm(rest)))
    # The fit uses the orthogonal columns, which stay accurate where x nearly follows from the rest.
    design = np.vstack((np.ones(table.shape[1]), basis * np.sqrt(table.shape[1])))
    coefficients, _ = newton(design, 0.0, subjects)
    fitted = coefficients @ design
    if np.abs(fitted).max() > 20 and np.abs(coefficients).max() > _LARGEST_EFFECT:
        raise UndefinedError("the predictors separate events from non-events")
    columns = np.vstack((design[0], scaled[kept]))
    information = (columns * variances(fitted, subjects)) @ columns.T
    errors = np.sqrt(np.diag(np.linalg.pinv(information, rcond=1e-18, hermitian=True)))[1:]
    is_extreme = np.abs(fitted).max() > 15
    for place in (
        place for place, error in zip(kept, errors, strict=True) if is_extreme and error > 30
    ):
        warn(
            f"The predictor {[*predictors, 'p'][place]} foretells the outcome perfectly in some "
            "subjects, as a rare one without events does. So its coefficient has no finite value, "
            "and gives them risks of all but 0 or 1. Leave it out, or merge it with another."
        )
    effects = np.zeros(len(table))
    effects[kept] = np.linalg.solve(basis @ scaled[kept].T, basis @ fitted) / sd[kept]
    weights = {name: float(x) for name, x in zip(predictors, effects, strict=False) if x}
    intercept = float(coefficients[0] - effects @ mean)
    return Fit("refit", 1 + len(kept), intercept, float(effects[-1]), weights=weights)


def _follows_but_for_rounding(x: Floats, predictors: Floats) -> bool:
    """Whether all that the predictors leave of x is the rounding of the risks, or of themselves."""
    p, least = expit(x), 0.02 * x.std()
    in_risks = np.maximum(_unit(p), 10.0 ** (np.floor(np.log10(p)) + 1 - significant_digits(p)))
    error = np.maximum(
        in_risks / np.maximum(p * (1 - p), 1e-12), max(_unit(x), least, 1e-12)
    ) / np.sqrt(12)
    design = (
        np.vstack((np.ones(len(x)), predictors - predictors.mean(axis=1, keepdims=True))).T
        / error[:, None]
    )
    design /= np.maximum(np.linalg.norm(design, axis=0), 1e-300)
    rest = x / error - design @ np.linalg.lstsq(design, x / error)[0]
    return bool(rest @ rest <= 2 * (len(x) - design.shape[1]) and np.median(error) < 0.1 * x.std())


def _unit(values: Floats) -> float:
    """That of the last decimal, if the values seem to have been rounded to fewer than eight."""
    return next(
        (10.0**-d for d in range(2, 8) if np.abs(values - values.round(d)).max() < 1e-9), 0.0
    )
