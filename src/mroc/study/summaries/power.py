"""From p-values to rejection rates, and paired differences between tests."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mroc.data.sample import Floats
from mroc.numerics.intervals import Z

Record = dict[str, Any]


def rejection_rate(pvalues: Floats, alpha: float) -> Record:
    power, summary = _mean(pvalues < alpha, np.isnan(pvalues))
    return {"power": power, **summary}


def paired_difference(first: Floats, rival: Floats, alpha: float) -> Record:
    """Both tests saw the same samples, so this is sharper than a difference of two powers."""
    wins = (first < alpha).astype(float) - (rival < alpha)
    difference, summary = _mean(wins, np.isnan(first + rival))
    return {"power_difference": difference, **summary}


def adjusted_power(pvalues: Floats, null: Floats, alpha: float) -> Record:
    """The power at the cut-off that rejects exactly alpha of the null scenario's samples."""
    power, influence = adjusted_with_influence(pvalues, null, alpha)
    return {"adjusted_power": power, "adjusted_mcse": float(np.sqrt((influence**2).sum()))}


def adjusted_with_influence(pvalues: Floats, null: Floats, alpha: float) -> tuple[float, Floats]:
    """The power, and what each iteration adds to its error.

    A null sample that is rejected tightens the cut-off, which costs power at the slope of power
    against size. Iterations are paired, as they must be when two scenarios share their seed.
    """
    ordered = np.sort(null[~np.isnan(null)])
    if not len(ordered) or np.isnan(pvalues).all():
        return np.nan, np.full(len(pvalues), np.nan)

    def rejections(values: Floats, size: float) -> Floats:
        cut = ordered[np.clip(math.ceil(size * len(ordered) - 1e-9) - 1, 0, len(ordered) - 1)]
        below, tied = np.mean(ordered < cut), np.mean(ordered == cut)
        found = (values < cut) + (values == cut) * (size - below) / tied
        return np.where(np.isnan(values), np.nan, found)

    def centred(values: Floats) -> Floats:
        found = rejections(values, alpha)
        return np.asarray(
            np.nan_to_num(found - np.nanmean(found)) / np.count_nonzero(~np.isnan(found))
        )

    step = Z * np.sqrt(alpha * (1 - alpha) / len(ordered))
    low, high = max(alpha - step, 0), min(alpha + step, 1)
    slope = np.nanmean(rejections(pvalues, high) - rejections(pvalues, low)) / (high - low)
    own, of_null = by_iteration([centred(pvalues), centred(null)])
    influence = own - slope * of_null
    return float(np.nanmean(rejections(pvalues, alpha))), np.where(
        abs(influence) < 1e-14, 0, influence
    )


def by_iteration(influences: Sequence[Floats]) -> Floats:
    """A row for each. An iteration that a scenario lacks adds nothing to its error."""
    longest = max(map(len, influences))
    return np.array([np.pad(row, (0, longest - len(row))) for row in influences])


def _mean(values: Any, undefined: Any) -> tuple[float, Record]:
    """For rejections, the variance is power · (1 − power)."""
    defined = values[~undefined]
    mean = defined.mean() if len(defined) else np.nan
    mcse = np.sqrt(defined.var() / len(defined)) if len(defined) else np.nan
    return mean, {"mcse": mcse, "iterations": len(values), "undefined": int(undefined.sum())}
