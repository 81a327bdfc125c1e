"""How far observed risks lie from predicted ones: on average, and along the smooth curve."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mroc.data.sample import Floats, Sample
from mroc.numerics.intervals import Estimate, left_out, normal_interval, wilson_interval
from mroc.numerics.resampling import bootstrap
from mroc.numerics.smooth_curve import smooth_curve


def observed_risk(sample: Sample) -> Estimate:
    if sample.is_censored:
        return bootstrap(mean_outcome, sample, "logit")
    low, high = np.clip(wilson_interval(sample.events, sample.n), 0, 1).tolist()
    return Estimate(mean_outcome(sample), low, high)


def mean_outcome(sample: Sample) -> float:
    return float(sample.weighted.events.sum() / sample.n)


def oe_ratio(sample: Sample) -> Estimate:
    if sample.expected_events == 0:
        return left_out("the model expects no events")
    if sample.is_censored:
        return bootstrap(_ratio, sample, "log")
    variance = (1 - mean_outcome(sample)) / sample.events if sample.events else np.nan
    return normal_interval(_ratio(sample), np.sqrt(variance), "log")


def _ratio(sample: Sample) -> float:
    return float(sample.weighted.events.sum() / sample.expected_events)


def ici(sample: Sample) -> Estimate:
    return summarise_distance(sample, np.mean)


def e90(sample: Sample) -> Estimate:
    return summarise_distance(sample, lambda distances: np.quantile(distances, 0.9))


def emax(sample: Sample) -> Estimate:
    return summarise_distance(sample, np.max)


def summarise_distance(sample: Sample, summary: Callable[[Floats], Any]) -> Estimate:
    """A summary over subjects of |curve − p|. A risk of 0 or 1 is set against its own outcomes."""
    if isinstance(curve := smooth_curve(sample), str):
        return left_out(curve)
    groups = sample.weighted
    observed = np.divide(groups.events, groups.size, out=groups.risk.copy(), where=groups.size > 0)
    finite = np.isfinite(groups.logit)
    observed[finite] = curve(groups.logit[finite])
    distances = np.abs(observed - groups.risk).repeat(sample.groups.size)
    return Estimate(float(summary(distances)), note=curve.note)
