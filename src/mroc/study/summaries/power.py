"""From p-values to rejection rates, and paired differences between tests."""

from typing import Any

import numpy as np

from mroc.data.sample import Floats

Record = dict[str, Any]


def rejection_rate(pvalues: Floats, alpha: float) -> Record:
    power, summary = _mean(pvalues < alpha, np.isnan(pvalues))
    return {"power": power, **summary}


def paired_difference(unified: Floats, rival: Floats, alpha: float) -> Record:
    """Both tests saw the same samples, so this is sharper than a difference of two powers."""
    wins = (unified < alpha).astype(float) - (rival < alpha)
    difference, summary = _mean(wins, np.isnan(unified + rival))
    return {"power_difference": difference, **summary}


def _mean(values: Any, undefined: Any) -> tuple[float, Record]:
    """For rejections, the variance is power · (1 − power)."""
    defined = values[~undefined]
    mean = defined.mean() if len(defined) else np.nan
    mcse = np.sqrt(defined.var() / len(defined)) if len(defined) else np.nan
    return mean, {"mcse": mcse, "iterations": len(values), "undefined": int(undefined.sum())}
