"""The smooth curve's greatest distance from a subject's risk."""

import numpy as np

from mroc.measures.estimate import Estimate
from mroc.measures.smooth_curve import summarise_distance
from mroc.sample import Sample


def emax(sample: Sample) -> Estimate:
    return summarise_distance(sample, np.max)
