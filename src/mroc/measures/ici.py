"""The integrated calibration index: the smooth curve's mean distance from the risks."""

import numpy as np

from mroc.measures.estimate import Estimate
from mroc.measures.smooth_curve import summarise_distance
from mroc.sample import Sample


def ici(sample: Sample) -> Estimate:
    return summarise_distance(sample, np.mean)
