"""The Brier score, which is the mean of (y − p)², and its scaled form."""

import numpy as np

from mroc.data.sample import Floats, Sample
from mroc.methods.gaps import mean_outcome
from mroc.numerics.intervals import Estimate, left_out, normal_interval
from mroc.numerics.logistic import ONE_OUTCOME
from mroc.numerics.resampling import bootstrap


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


def scaled_brier(sample: Sample) -> Estimate:
    if np.isnan(ratio := _brier_ratio(sample)):
        return left_out(ONE_OUTCOME)
    if sample.is_censored:
        found = bootstrap(_brier_ratio, sample, "log")
    elif ratio == 0:
        found = normal_interval(ratio, np.nan)
    else:  # the delta method, for the log of the ratio
        y, mean = sample.outcome, mean_outcome(sample)
        of_model = (y - sample.risk) ** 2 / brier_score(sample)
        of_mean = (y - mean) ** 2 / (mean * (1 - mean))
        influence = of_model - of_mean
        found = normal_interval(ratio, error_of_mean(influence), "log")
    return Estimate(1 - ratio, 1 - found.high, 1 - found.low, found.note)


def _brier_ratio(sample: Sample) -> float:
    mean = mean_outcome(sample)
    return brier_score(sample) / (mean * (1 - mean)) if 0 < mean < 1 - 1e-12 else np.nan
