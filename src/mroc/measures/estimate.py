"""What a measure returns."""

from dataclasses import dataclass

import numpy as np

Z = 1.959963984540054  # for 95% intervals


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
