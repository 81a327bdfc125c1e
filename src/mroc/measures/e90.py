"""The distance between smooth curve and risk that 90% of the subjects stay within."""

import numpy as np

from mroc.measures.estimate import Estimate
from mroc.measures.smooth_curve import summarise_distance
from mroc.sample import Sample


def e90(sample: Sample) -> Estimate:
    return summarise_distance(sample, lambda distances: np.quantile(distances, 0.9))
