"""1 − Brier / (ȳ(1 − ȳ)): the gain over giving every subject the observed risk."""

import numpy as np

from mroc.logistic import ONE_OUTCOME
from mroc.measures.bootstrap import bootstrap
from mroc.measures.brier import brier_score, error_of_mean
from mroc.measures.estimate import Estimate, left_out, normal_interval
from mroc.measures.observed_risk import mean_outcome
from mroc.sample import Sample


def scaled_brier(sample: Sample) -> Estimate:
    if np.isnan(ratio := _ratio(sample)):
        return left_out(ONE_OUTCOME)
    if sample.is_censored:
        found = bootstrap(_ratio, sample, "log")
    elif ratio == 0:
        found = normal_interval(ratio, np.nan)
    else:  # the delta method, for the log of the ratio
        y, mean = sample.outcome, mean_outcome(sample)
        of_model = (y - sample.risk) ** 2 / brier_score(sample)
        of_mean = (y - mean) ** 2 / (mean * (1 - mean))
        influence = of_model - of_mean
        found = normal_interval(ratio, error_of_mean(influence), "log")
    return Estimate(1 - ratio, 1 - found.high, 1 - found.low, found.note)


def _ratio(sample: Sample) -> float:
    mean = mean_outcome(sample)
    return brier_score(sample) / (mean * (1 - mean)) if 0 < mean < 1 - 1e-12 else np.nan
