"""Spiegelhalter's z test: is the Brier score what calibrated risks would give?"""

import numpy as np

from mroc.calibration.result import Result, normal_pvalue
from mroc.sample import Sample


def spiegelhalter(sample: Sample) -> Result:
    p, size, events = sample.groups.risk, sample.groups.size, sample.groups.events
    variance = (size * (1 - 2 * p) ** 2 * p * (1 - p)).sum()
    excess = ((events - size * p) * (1 - 2 * p)).sum()
    with np.errstate(divide="ignore"):
        z = float(excess / np.sqrt(variance)) if excess else 0.0
    return Result(z, normal_pvalue(z))
