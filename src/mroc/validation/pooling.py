"""Centres pooled by random effects, with the interval in which a new centre should lie."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import stdtrit

from mroc.data.sample import Floats
from mroc.errors import list_values
from mroc.methods.discrimination import delong_standard_error
from mroc.numerics.curves import roc_of
from mroc.numerics.intervals import SCALES, Scale, Z
from mroc.validation.analysis import Validation

POOLED: dict[str, Scale] = {"auc": "logit", "oe_ratio": "log", "slope": "plain"}
FEWEST_CENTRES = 3


def pool(centres: Mapping[str, Validation | None], measure: str) -> dict[str, Any]:
    """None stands for a centre that could not be validated."""
    found = {name: _on_its_scale(x, measure) for name, x in centres.items() if x}
    usable = {name: x for name, x in found.items() if np.isfinite(x).all() and x[1] > 0}
    notes = []
    if left_out := [name for name in centres if name not in usable]:
        notes.append(
            f"Left out, for lack of an estimate with an error: {list_values(left_out, 100)}."
        )
    values = np.full(6, np.nan)
    if (k := len(usable)) < FEWEST_CENTRES:
        notes.append(f"Not pooled: that needs {FEWEST_CENTRES} usable centres, and has {k}.")
    else:
        theta, s = np.transpose(list(usable.values()))
        w = 1 / (s**2 + (tau2 := reml(theta, s**2)))
        mu = w @ theta / w.sum()
        error = np.sqrt(w @ (theta - mu) ** 2 / ((k - 1) * w.sum()))  # Knapp and Hartung's
        margins = stdtrit(k - 1, 0.975) * error, stdtrit(k - 2, 0.975) * np.sqrt(tau2 + error**2)
        limits = [mu + sign * margin for margin in margins for sign in (-1, 1)]
        values = np.r_[SCALES[POOLED[measure]][1]([mu, *limits]), tau2]
    keys = "estimate", "low", "high", "prediction_low", "prediction_high", "tau2"
    numbers = dict(zip(keys, values.tolist(), strict=True))
    return {"measure": measure, **numbers, "centres": k, "note": " ".join(notes)}


def reml(theta: Floats, variance: Floats) -> float:
    """τ², the variance between centres. A grid comes first, since there can be two peaks."""
    from scipy.optimize import minimize_scalar  # which takes half a second to load

    def deviance(tau2: float) -> float:
        w = 1 / (variance + tau2)
        return float(np.log(w.sum()) - np.log(w).sum() + w @ (theta - w @ theta / w.sum()) ** 2)

    grid = np.r_[0, np.geomspace(1e-6, 10, 100) * (np.ptp(theta) ** 2 + variance.min())]
    best = int(np.argmin([deviance(tau2) for tau2 in grid]))
    if best == 0:
        return 0.0
    bounds = grid[best - 1], grid[min(best + 1, len(grid) - 1)]
    return float(
        minimize_scalar(deviance, bounds=bounds, method="bounded", options={"xatol": 1e-13}).x
    )


def _on_its_scale(result: Validation, measure: str) -> tuple[float, float]:
    """The estimate and its error."""
    found, sample, (there, _) = result.measures[measure], result.sample, SCALES[POOLED[measure]]
    with np.errstate(divide="ignore", invalid="ignore"):
        error = (there(found.high) - there(found.low)) / (2 * Z)
        if measure == "auc" and not sample.is_censored:  # whose interval is on the plain scale
            error = delong_standard_error(roc_of(sample), sample.events, sample.n - sample.events)
            error = np.divide(error, found.estimate * (1 - found.estimate))
        return float(there(found.estimate)), float(error)
