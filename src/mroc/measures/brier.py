"""The Brier score: the mean of (y − p)²."""

import numpy as np

from mroc.measures.bootstrap import bootstrap
from mroc.measures.estimate import Estimate, normal_interval
from mroc.sample import Floats, Sample


def brier(sample: Sample) -> Estimate:
    if sample.is_censored:
        return bootstrap(brier_score, sample, "log")
    if (score := brier_score(sample)) == 0:
        return normal_interval(score, np.nan)
    influence = (sample.outcome - sample.risk) ** 2 / score
    return normal_interval(score, error_of_mean(influence), "log")


def brier_score(sample: Sample) -> float:
    p, size, events = sample.weighted.risk, sample.weighted.size, sample.weighted.events
    return float((events * (1 - p) ** 2 + (size - events) * p**2).sum() / sample.n)


def error_of_mean(values: Floats) -> float:
    """Sorted first, so that not even its rounding depends on the order of the rows."""
    error = np.sort(values).std(ddof=1) / np.sqrt(len(values)) if len(values) > 1 else 0
    return float(error) if error > 1e-12 else np.nan
