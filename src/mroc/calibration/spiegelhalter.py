"""Spiegelhalter's z test: is the Brier score what calibrated risks would give?"""

import numpy as np
from numpy.typing import ArrayLike

from mroc.calibration.result import Result, normal_pvalue
from mroc.checks import check_sample, warn_if_refuted
from mroc.sample import Sample


def spiegelhalter_test(y: ArrayLike, p: ArrayLike) -> Result:
    """Test whether the Brier score is what calibrated risks would give.

    z = Σ(y − p)(1 − 2p) / √Σ(1 − 2p)² p(1 − p), two-sided.

    Parameters
    ----------
    y : array_like
        Outcomes, 0 or 1.
    p : array_like
        Predicted risks, from 0 to 1.

    Returns
    -------
    Result

    Examples
    --------
    >>> spiegelhalter_test([1, 1, 0, 0], [0.2, 0.2, 0.2, 0.2])
    Result(statistic=1.5, pvalue=0.1336)
    """
    sample = check_sample(y, p)
    warn_if_refuted(sample)
    return spiegelhalter(sample)


def spiegelhalter(sample: Sample) -> Result:
    p, size, events = sample.groups.risk, sample.groups.size, sample.groups.events
    variance = (size * (1 - 2 * p) ** 2 * p * (1 - p)).sum()
    excess = ((events - size * p) * (1 - 2 * p)).sum()
    with np.errstate(divide="ignore"):
        z = float(excess / np.sqrt(variance)) if excess else 0.0
    return Result(z, normal_pvalue(z))
