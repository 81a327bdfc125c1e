"""Holm's correction for a family of p-values."""

import numpy as np

from mroc.data.sample import Floats


def holm(pvalues: Floats) -> Floats:
    """NaN stays NaN, and is no member of the family."""
    order = pvalues.argsort()[: np.count_nonzero(~np.isnan(pvalues))]
    adjusted = np.full_like(pvalues, np.nan)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)
