"""What a test returns."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from scipy.special import chdtrc, ndtr


@dataclass(frozen=True, repr=False)
class Result:
    """A test statistic and its p-value."""

    statistic: float
    pvalue: float

    def __repr__(self) -> str:
        shown = (f"{field.name}={_short(getattr(self, field.name))}" for field in fields(self))
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, repr=False)
class ChiSquareResult(Result):
    """A statistic, its degrees of freedom, and its p-value."""

    df: float


def chi_square_pvalue(statistic: float, df: float) -> float:
    if np.isinf(statistic):
        return 0.0
    return float(chdtrc(df, statistic)) if df else 1.0


def normal_pvalue(z: float) -> float:
    return float(2 * ndtr(-abs(z)))


def _short(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else repr(value)
