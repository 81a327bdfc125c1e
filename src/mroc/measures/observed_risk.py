"""The share of subjects with the event: with censoring, the Aalen-Johansen risk."""

from typing import Any

import numpy as np

from mroc.measures.bootstrap import bootstrap
from mroc.measures.estimate import Estimate, Z
from mroc.sample import Sample


def observed_risk(sample: Sample) -> Estimate:
    if sample.is_censored:
        return bootstrap(mean_outcome, sample, "logit")
    low, high = np.clip(wilson_interval(sample.events, sample.n), 0, 1).tolist()
    return Estimate(mean_outcome(sample), low, high)


def mean_outcome(sample: Sample) -> float:
    return float(sample.weighted.events.sum() / sample.n)


def wilson_interval(events: Any, size: Any, z: float = Z) -> tuple[Any, Any]:
    centre, margin = events + z**2 / 2, z * np.sqrt(events * (size - events) / size + z**2 / 4)
    return (centre - margin) / (size + z**2), (centre + margin) / (size + z**2)
