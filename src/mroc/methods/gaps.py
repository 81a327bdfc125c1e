"""How far observed risks lie from predicted ones: on average, and along the smooth curve."""

import numpy as np

from mroc.data.sample import Sample, shared
from mroc.numerics.intervals import Estimate, UndefinedError, normal_interval, wilson_interval
from mroc.numerics.smooth_curve import smooth_curve


def observed_risk(sample: Sample) -> float:
    """The share of subjects with the event: with censoring, the Aalen-Johansen risk."""
    return float(sample.weighted.events.sum() / sample.n)


def observed_risk_interval(sample: Sample, risk: float) -> Estimate:
    low, high = np.clip(wilson_interval(sample.events, sample.n), 0, 1).tolist()
    return Estimate(risk, low, high)


def oe_ratio(sample: Sample) -> float:
    """Observed over expected events. Below 1, the risks are too high on the whole."""
    if sample.expected_events == 0:
        raise UndefinedError("the model expects no events")
    return float(sample.weighted.events.sum() / sample.expected_events)


def oe_ratio_interval(sample: Sample, ratio: float) -> Estimate:
    variance = (1 - observed_risk(sample)) / sample.events if sample.events else np.nan
    return normal_interval(ratio, np.sqrt(variance), "log")


def ici(sample: Sample) -> Estimate:
    """The integrated calibration index: the smooth curve's mean distance from the risks."""
    return _summarise_distance(sample, "mean")


def e90(sample: Sample) -> Estimate:
    """The distance between smooth curve and risk that 90% of the subjects stay within."""
    return _summarise_distance(sample, "q90")


def emax(sample: Sample) -> Estimate:
    """The smooth curve's greatest distance from a subject's risk."""
    return _summarise_distance(sample, "max")


def _summarise_distance(sample: Sample, name: str) -> Estimate:
    """A summary over subjects of |curve − p|. A risk of 0 or 1 is set against its own outcomes."""
    summaries, note = _distances(sample)
    return Estimate(summaries.get(name, np.nan), note=note)


@shared
def _distances(sample: Sample) -> tuple[dict[str, float], str]:
    if isinstance(curve := smooth_curve(sample), str):
        return {}, curve
    groups = sample.weighted
    observed = np.divide(groups.events, groups.size, out=groups.risk.copy(), where=groups.size > 0)
    finite = np.isfinite(groups.logit)
    observed[finite] = curve(groups.logit[finite])
    gaps = np.abs(observed - groups.risk).repeat(sample.groups.size)
    found = {"mean": gaps.mean(), "q90": np.quantile(gaps, 0.9), "max": gaps.max()}
    return {name: float(value) for name, value in found.items()}, curve.note
