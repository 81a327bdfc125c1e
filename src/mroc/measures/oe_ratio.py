"""Observed over expected events. Below 1, the risks are too high on the whole."""

import numpy as np

from mroc.measures.bootstrap import bootstrap
from mroc.measures.estimate import Estimate, left_out, normal_interval
from mroc.measures.observed_risk import mean_outcome
from mroc.sample import Sample


def oe_ratio(sample: Sample) -> Estimate:
    if sample.expected_events == 0:
        return left_out("the model expects no events")
    if sample.is_censored:
        return bootstrap(_ratio, sample, "log")
    variance = (1 - mean_outcome(sample)) / sample.events if sample.events else np.nan
    return normal_interval(_ratio(sample), np.sqrt(variance), "log")


def _ratio(sample: Sample) -> float:
    return float(sample.weighted.events.sum() / sample.expected_events)
