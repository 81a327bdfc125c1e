"""How estimates perform, with the Monte Carlo errors of Morris, White and Crowther (2019)."""

import numpy as np

from mroc.data.sample import Floats
from mroc.numerics.intervals import Z

QUANTILES = {"median": 0.5, "q05": 0.05, "q95": 0.95}


def terms(estimate: Floats, low: Floats, high: Floats, truth: Floats | float) -> dict[str, Floats]:
    """For each summary that is a mean, what it is the mean of. NaN where that is undefined."""
    estimate = np.where(np.isfinite(estimate), estimate, np.nan)
    with np.errstate(invalid="ignore"):  # a one-sided interval has infinite width
        width = np.where(np.isnan(estimate), np.nan, high - low)
    found = {"mean": estimate}
    if is_known := not np.isnan(truth).all():
        found |= {"bias": estimate - truth, "mse": (estimate - truth) ** 2}
    if not np.isnan(width).all():
        if is_known:
            covered = (low <= truth) & (truth <= high)
            found["coverage"] = np.where(np.isnan(width + truth), np.nan, covered)
        found["width"] = width
    return found


def performance(
    estimate: Floats, low: Floats, high: Floats, truth: Floats | float
) -> dict[str, tuple[float, float, int]]:
    """Each summary's value, its error, and the number of iterations in which it is undefined."""
    means = {name: mean_of(x) for name, x in terms(estimate, low, high, truth).items()}
    defined = estimate[np.isfinite(estimate)]
    count, undefined = len(defined), len(estimate) - len(defined)
    sd = defined.std(ddof=1) if count > 1 else np.nan
    found = {"mean": means.pop("mean"), "sd": (sd, sd / np.sqrt(2 * max(count - 1, 1)), undefined)}
    for name, (value, error, left_out) in means.items():
        if name == "mse":  # by the delta method
            found["rmse"] = np.sqrt(value), error / (2 * np.sqrt(value)) if value else 0.0, left_out
        elif name == "coverage":
            found[name] = (
                value,
                np.sqrt(value * (1 - value) / max(len(low) - left_out, 1)),
                left_out,
            )
        else:
            found[name] = value, error, left_out
    return found | {name: (*_quantile(defined, q), undefined) for name, q in QUANTILES.items()}


def mean_of(values: Floats) -> tuple[float, float, int]:
    defined = values[~np.isnan(values)]
    count = len(defined)
    with np.errstate(invalid="ignore"):
        error = defined.std(ddof=1) / np.sqrt(count) if count > 1 else np.nan
    return defined.mean() if count else np.nan, error, len(values) - count


def _quantile(values: Floats, level: float) -> tuple[float, float]:
    """Its error comes from the two order statistics that bound it with 95% confidence."""
    if len(values) < 2:
        return values[0] if len(values) else np.nan, np.nan
    error = np.sqrt(level * (1 - level) / len(values))
    levels = np.clip([level - Z * error, level, level + Z * error], 0, 1)
    low, value, high = np.quantile(values, levels)
    return value, error * (high - low) / (levels[2] - levels[0])
