"""The Brier score, which is the mean of (y − p)², and its scaled form."""

import numpy as np

from mroc.data.sample import Sample
from mroc.methods.gaps import observed_risk
from mroc.numerics.intervals import Estimate, UndefinedError, error_of_mean, normal_interval
from mroc.numerics.logistic import ONE_OUTCOME
from mroc.numerics.resampling import with_interval


def brier(sample: Sample) -> float:
    p, size, events = sample.weighted.risk, sample.weighted.size, sample.weighted.events
    return float((events * (1 - p) ** 2 + (size - events) * p**2).sum() / sample.n)


def brier_interval(sample: Sample, score: float) -> Estimate:
    error = error_of_mean((sample.outcome - sample.risk) ** 2 / score) if score else np.nan
    return normal_interval(score, error, "log")


def scaled_brier(sample: Sample) -> Estimate:
    """1 − Brier / (ȳ(1 − ȳ)): the gain over giving every subject the observed risk."""
    ratio = with_interval(sample, brier_ratio, _ratio_interval, "log")
    return Estimate(1 - ratio.estimate, 1 - ratio.high, 1 - ratio.low, ratio.note)


def brier_ratio(sample: Sample) -> float:
    if not 0 < (mean := observed_risk(sample)) < 1 - 1e-12:
        raise UndefinedError(ONE_OUTCOME)
    return brier(sample) / (mean * (1 - mean))


def _ratio_interval(sample: Sample, ratio: float) -> Estimate:
    """The delta method, for the log of the ratio."""
    if ratio == 0:
        return normal_interval(ratio, np.nan)
    y, mean = sample.outcome, observed_risk(sample)
    of_model = (y - sample.risk) ** 2 / brier(sample)
    of_mean = (y - mean) ** 2 / (mean * (1 - mean))
    return normal_interval(ratio, error_of_mean(of_model - of_mean), "log")
