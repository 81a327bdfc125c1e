"""What a test returns."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from scipy.special import chdtrc, ndtr


@dataclass(frozen=True, repr=False)
class Result:
    """What a test found. A custom test may return one.

    Attributes
    ----------
    statistic, pvalue : float

    Examples
    --------
    >>> Result(1.96, 0.05)
    Result(statistic=1.96, pvalue=0.05)
    """

    statistic: float
    pvalue: float

    def __repr__(self) -> str:
        shown = (f"{field.name}={_short(getattr(self, field.name))}" for field in fields(self))
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, repr=False)
class ChiSquareResult(Result):
    """What a chi-square test found.

    Attributes
    ----------
    statistic, pvalue : float
    df : float
        The degrees of freedom.

    Examples
    --------
    >>> ChiSquareResult(3.84, 0.05, df=1).df
    1
    """

    df: float


def chi_square_pvalue(statistic: float, df: float) -> float:
    if np.isinf(statistic):
        return 0.0
    return float(chdtrc(df, statistic)) if df else 1.0


def normal_pvalue(z: float) -> float:
    return float(2 * ndtr(-abs(z)))


def _short(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else repr(value)
