"""Centres pooled by random effects, with the interval in which a new centre should lie."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from scipy.special import chdtrc, stdtrit

from mroc.data.sample import Floats, Sample
from mroc.errors import InputError, list_values
from mroc.methods.discrimination import delong_standard_error
from mroc.methods.robust import advice, is_notably_wider
from mroc.methods.table import BY_RESULT
from mroc.numerics.curves import roc_of
from mroc.numerics.intervals import SCALES, Estimate, Z
from mroc.numerics.rubin import pool_pvalues
from mroc.validation.result import Validation
from mroc.validation.small_centres import AT_THE_POOLED_VALUE, Centres, are_small

POOLED = "auc", "oe_ratio", "slope"
FEWEST_CENTRES = 3
SMALL = "The centres have few events, so each was evaluated at the pooled value."
ROUGH = "The interval for a new centre can be too narrow, since their variance is itself uncertain."
NO_CENTRES_IF_IMPUTED = (
    "Centres cannot be pooled over imputations, for lack of a tested rule. Leave out {}: each "
    "centre still gets its own results, and the test of whether they differ."
)

Tested = Mapping[str, Validation | None]  # None stands for a centre that could not be validated


def pool(centres: Tested, measure: str) -> dict[str, Any]:
    if any(result.imputations[1:] for result in centres.values() if result):
        raise InputError(NO_CENTRES_IF_IMPUTED.format("`.pooled`"))
    names, (theta, variance, _), is_small = _evaluated(centres, measure, allow_variation=True)
    notes = [SMALL] if is_small else []
    if left_out := [name for name in centres if name not in names]:
        notes.append(
            f"Left out, for lack of an estimate with an error: {list_values(left_out, 100)}."
        )
    values, tau2 = np.full(7, np.nan), np.nan
    if (k := len(names)) < FEWEST_CENTRES:
        notes.append(f"Not pooled: that needs {FEWEST_CENTRES} usable centres, and has {k}.")
    else:
        w = 1 / (variance + (tau2 := reml(theta, variance)))
        mu = w @ theta / w.sum()
        factor = w @ (theta - mu) ** 2 / (k - 1)  # Knapp and Hartung's
        error = np.sqrt((max(factor, 1) if is_small else factor) / w.sum())
        margin, common = stdtrit(k - 1, 0.975) * error, Z / np.sqrt(w.sum())
        for_a_new_one = stdtrit(k - 2, 0.975) * np.sqrt(tau2 + error**2)
        robust = Z * np.sqrt(largest_tau2(theta, variance, tau2) + max(error**2, 1 / w.sum()))
        if any(result.sample.is_robust for result in centres.values() if result):
            for_a_new_one = max(for_a_new_one, robust)
        elif is_notably_wider(robust, for_a_new_one):
            notes.append(f"For a new centre, {advice()}")
        margins = margin, for_a_new_one, max(margin, common)
        with np.errstate(over="ignore"):
            values = SCALES[BY_RESULT[measure].scale][1](
                [mu, *(mu + sign * x for x in margins for sign in (-1, 1))]
            )
        if margin < common:
            notes.append(
                "The centres agree more closely than chance would have it. A common effect has the "
                f"wider interval {values[5]:.3f} to {values[6]:.3f}."
            )
    keys = "estimate", "low", "high", "prediction_low", "prediction_high"
    return {
        "measure": measure,
        **dict(zip(keys, values.tolist(), strict=False)),
        "tau2": tau2,
        "centres": k,
        "note": " ".join(notes),
        "wider_low": float(values[5]),
        "wider_high": float(values[6]),
    }


def cochran_pvalue(centres: Tested, measure: str) -> float:
    """Of Cochran's Q, for whether the centres differ."""
    tested = {name: result.imputations for name, result in centres.items() if result}
    each = [dict(zip(tested, x, strict=True)) for x in zip(*tested.values(), strict=True)]
    return pool_pvalues([_cochran_pvalue(one, measure) for one in each or [{}]])


def _cochran_pvalue(centres: Tested, measure: str) -> float:
    """With few events Q varies more than a chi-square does, so Satterthwaite's rule scales it."""
    _, (theta, variance, kurtosis), _ = _evaluated(centres, measure, allow_variation=False)
    if (df := len(theta) - 1) < 1:
        return np.nan
    w = 1 / variance
    q = w @ (theta - w @ theta / w.sum()) ** 2
    scale = max(1 + kurtosis @ (1 - w / w.sum()) ** 2 / (2 * df), 1)
    return float(chdtrc(df / scale, q / scale))


def reml(theta: Floats, variance: Floats) -> float:
    """τ², the variance between centres. A grid comes first, since there can be two peaks."""
    from scipy.optimize import minimize_scalar  # which takes half a second to load

    deviance = partial(_deviance, theta, variance)
    grid = np.r_[0, np.geomspace(1e-6, 10, 100) * (np.ptp(theta) ** 2 + variance.min())]
    if (best := int(deviance(grid).argmin())) == 0:
        return 0.0
    bounds = grid[best - 1], grid[min(best + 1, len(grid) - 1)]
    return float(
        minimize_scalar(deviance, bounds=bounds, method="bounded", options={"xatol": 1e-13}).x
    )


def largest_tau2(theta: Floats, variance: Floats, tau2: float) -> float:
    """The largest τ² whose deviance is within 1 of the least, which is at `tau2`."""
    from scipy.optimize import brentq

    limit = _deviance(theta, variance, tau2) + 1
    grid = tau2 + np.r_[0, np.geomspace(1e-6, 1e3, 150) * (np.ptp(theta) ** 2 + variance.max())]
    last = np.flatnonzero(_deviance(theta, variance, grid) <= limit)[-1]
    return float(brentq(lambda x: _deviance(theta, variance, x) - limit, *grid[last : last + 2]))


def _deviance(theta: Floats, variance: Floats, tau2: Any) -> Any:
    w = 1 / np.add.outer(tau2, variance)
    mu = (w @ theta / w.sum(axis=-1))[..., None]
    return np.log(w.sum(axis=-1)) + (w * (theta - mu) ** 2 - np.log(w)).sum(axis=-1)


def _evaluated(
    centres: Tested, measure: str, allow_variation: bool
) -> tuple[list[str], Centres, bool]:
    """The usable centres, their θ and s², and whether they were too small for their own errors."""
    tested = {name: result for name, result in centres.items() if result}
    samples = [result.sample for result in tested.values()]
    if is_small := bool(samples) and are_small(samples):
        at, mu = AT_THE_POOLED_VALUE[measure](samples)
        for _ in range(100):
            found, usable = _usable(at(mu))
            if not usable.any():
                break
            w = 1 / (
                found.variance + (reml(*found[:2]) if allow_variation and usable.sum() > 2 else 0)
            )
            step = w @ found.theta / w.sum() - mu
            if abs(step) < 1e-7:
                break
            mu += float(np.clip(step, -1, 1))
    else:
        rows = np.reshape([_on_its_scale(result, measure) for result in tested.values()], (-1, 2))
        found, usable = _usable(Centres(rows[:, 0], rows[:, 1] ** 2, np.zeros(len(rows))))
    return [name for name, keep in zip(tested, usable, strict=True) if keep], found, is_small


def _usable(found: Centres) -> tuple[Centres, Any]:
    keep = np.isfinite(found).all(axis=0) & (found.variance > 0)
    return Centres(*(column[keep] for column in found)), keep


def _on_its_scale(result: Validation, measure: str) -> tuple[float, float]:
    """The estimate and its classical error."""
    sample = result.sample.with_intervals("classical")
    found = result.measures[measure]
    if result.sample.is_robust:
        found = BY_RESULT[measure].function(sample)
    return on_its_scale(sample, measure, found)


def on_its_scale(sample: Sample, measure: str, found: Estimate) -> tuple[float, float]:
    there, _ = SCALES[BY_RESULT[measure].scale]
    with np.errstate(divide="ignore", invalid="ignore"):
        error = (there(found.high) - there(found.low)) / (2 * Z)
        if measure == "auc" and not (sample.is_censored or sample.is_robust):  # which is plain
            error = delong_standard_error(roc_of(sample), sample.events, sample.n - sample.events)
            error = np.divide(error, found.estimate * (1 - found.estimate))
        return float(there(found.estimate)), float(error)
