"""Net benefit: true positives, less false positives at the odds of the threshold, per subject."""

import numpy as np
from numpy.typing import ArrayLike

from mroc.data.columns import as_column
from mroc.data.sample import Floats, Integers, Sample
from mroc.errors import InputError

_ROUNDING = 1e-7  # of single precision, in which a risk of 0.7 is 0.69999999


def flagged_groups(sample: Sample, thresholds: Floats) -> Integers:
    """For each threshold t, the number of tie groups with p ≥ t."""
    return (-sample.groups.risk).searchsorted(-thresholds * (1 - _ROUNDING), side="right")


def net_benefit(sample: Sample, thresholds: Floats) -> Floats:
    groups = sample.weighted
    positive = flagged_groups(sample, thresholds)
    true, false = (
        np.r_[0, x.cumsum()][positive] for x in (groups.events, groups.size - groups.events)
    )
    return np.asarray((true - false * thresholds / (1 - thresholds)) / sample.n)


def net_benefit_of_treating_all(observed_risk: float, thresholds: Floats) -> Floats:
    return observed_risk - (1 - observed_risk) * thresholds / (1 - thresholds)


def check_thresholds(thresholds: ArrayLike) -> Floats:
    values = as_column(np.atleast_1d(thresholds), "thresholds")
    if (wrong := (values < 0) | (values >= 1)).any():
        raise InputError(
            f"A threshold is a risk below 1, not {values[wrong][0]:g}. For 20%, write 0.2."
        )
    return values
