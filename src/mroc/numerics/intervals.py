"""An estimate with its interval, and the usual ways to make one."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy.special import expit, logit

from mroc.data.sample import Floats

Z = 1.959963984540054  # for 95% intervals
Scale = Literal["plain", "log", "logit"]
SCALES: dict[Scale, tuple[Any, Any]] = {
    "plain": (np.asarray, np.asarray),
    "log": (np.log, np.exp),
    "logit": (logit, expit),
}


@dataclass(frozen=True, repr=False)
class Estimate:
    """An estimate with its 95% interval.

    Attributes
    ----------
    estimate, low, high : float
        NaN for whatever the data cannot support.
    note : str
        Why something is NaN, or what to keep in mind.

    Examples
    --------
    >>> Estimate(0.8, 0.7, 0.9)
    Estimate(0.8, low=0.7, high=0.9)
    """

    estimate: float
    low: float = np.nan
    high: float = np.nan
    note: str = ""

    def __repr__(self) -> str:
        note = f", note={self.note!r}" if self.note else ""
        return f"Estimate({self.estimate:.4g}, low={self.low:.4g}, high={self.high:.4g}{note})"


class UndefinedError(Exception):
    """These data cannot support a measure. The message says why."""


def normal_interval(estimate: float, error: float, scale: Scale = "plain") -> Estimate:
    """± 1.96 standard errors, where `error` is that of the estimate on this scale."""
    if not 0 < error < np.inf:
        return Estimate(estimate, note="no interval, since these data cannot show its error")
    there, back = SCALES[scale]
    with np.errstate(over="ignore"):
        low, high = back(there(estimate) + np.array([-Z, Z]) * error).tolist()
    return Estimate(estimate, low, high)


def wilson_interval(events: Any, size: Any, z: float = Z) -> tuple[Any, Any]:
    centre, margin = events + z**2 / 2, z * np.sqrt(events * (size - events) / size + z**2 / 4)
    return (centre - margin) / (size + z**2), (centre + margin) / (size + z**2)


def error_of_mean(values: Floats) -> float:
    """Sorted first, so that not even its rounding depends on the order of the rows."""
    error = np.sort(values).std(ddof=1) / np.sqrt(len(values)) if len(values) > 1 else 0
    return float(error) if error > 1e-12 else np.nan
