"""The rules that turn estimates into verdicts.

A claim is read as a range. Each estimate gets an interval, and Bonferroni's rule makes those of
one family of comparisons hold together with 95% confidence.
"""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from mroc.data.sample import Floats
from mroc.numerics.intervals import wilson_interval

REPRODUCED, DIFFERS, INCONCLUSIVE = "reproduced", "differs", "inconclusive"

MOST_EXPLAINED = 0.02

Interval = tuple[Floats, Floats]


def critical_value(comparisons: int) -> float:
    return float(ndtri(1 - 0.025 / comparisons))


def judge(interval: Interval, lowest: float, highest: float) -> str:
    """Reproduced if every interval lies inside the range; differs if one lies wholly outside."""
    low, high = interval
    if np.any((high < lowest) | (low > highest)):
        return DIFFERS
    return REPRODUCED if np.all((low >= lowest) & (high <= highest)) else INCONCLUSIVE


def judge_printed(gap: float, standard_error: float, comparisons: int) -> str:
    """For a value printed to three decimals: can sampling error and rounding explain the gap?

    If they could explain a large gap too, a small one shows nothing.
    """
    explained = critical_value(comparisons) * standard_error + 0.0005
    if abs(gap) > explained:
        return DIFFERS
    return REPRODUCED if explained <= MOST_EXPLAINED else INCONCLUSIVE


def power_interval(rows: pd.DataFrame, comparisons: int) -> Interval:
    """Wilson's, which has width even at a power of 0 or 1."""
    count = (rows["iterations"] - rows["undefined"]).to_numpy(float)
    return wilson_interval(rows["power"].to_numpy() * count, count, critical_value(comparisons))


def difference_interval(rows: pd.DataFrame, comparisons: int) -> Interval:
    """One disagreement is added, so that two tests that never disagreed still leave some doubt."""
    count = (rows["iterations"] - rows["undefined"]).to_numpy(float)
    margin = critical_value(comparisons) * np.hypot(rows["mcse"].to_numpy(), 1 / count)
    difference = rows["power_difference"].to_numpy()
    return difference - margin, difference + margin
