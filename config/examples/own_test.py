from functools import partial

import numpy as np
from scipy import stats


def worst_bin(sample, rng, *, bins):
    """The largest z among equal bins of the predictor x, with Bonferroni's correction."""
    y, p = sample.outcome, sample.risk
    parts = np.array_split(sample.columns["x"].argsort(), bins)
    z = [(y - p)[rows].sum() / np.sqrt((p * (1 - p))[rows].sum()) for rows in parts]
    return min(1, bins * 2 * stats.norm.sf(np.abs(z).max()))


bins_3 = partial(worst_bin, bins=3)
bins_10 = partial(worst_bin, bins=10)
