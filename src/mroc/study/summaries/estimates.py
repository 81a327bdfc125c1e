"""How estimates perform, with the Monte Carlo errors of Morris, White and Crowther (2019)."""

import numpy as np

from mroc.data.sample import Floats


def performance(
    estimate: Floats, low: Floats, high: Floats, truth: float
) -> dict[str, tuple[float, float]]:
    """Each summary's value and error, over the iterations in which it is defined."""
    has_interval = np.isfinite(estimate) & ~np.isnan(low) & ~np.isnan(high)
    low, high, estimate = low[has_interval], high[has_interval], estimate[np.isfinite(estimate)]
    count, is_known = len(estimate), not np.isnan(truth)
    sd = estimate.std(ddof=1) if count > 1 else np.nan
    found = {"mean": _mean(estimate), "sd": (sd, sd / np.sqrt(2 * max(count - 1, 1)))}
    if is_known:
        mse, error = _mean((estimate - truth) ** 2)
        found["bias"] = _mean(estimate - truth)
        found["rmse"] = np.sqrt(mse), error / (2 * np.sqrt(mse)) if mse else 0.0  # delta method
    if len(low):
        if is_known:
            covered = float(np.mean((low <= truth) & (truth <= high)))
            found["coverage"] = covered, np.sqrt(covered * (1 - covered) / len(low))
        with np.errstate(invalid="ignore"):  # a one-sided interval has infinite width
            found["width"] = _mean(high - low)
    return found


def _mean(values: Floats) -> tuple[float, float]:
    count = len(values)
    mean = values.mean() if count else np.nan
    return mean, values.std(ddof=1) / np.sqrt(count) if count > 1 else np.nan
