"""A checked pair of outcomes and predicted risks, and its tie groups."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import logit

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

MAX_ROWS = 10_000_000
MAX_DRAWS = 100_000_000


class MrocWarning(UserWarning):
    """A result is undefined or needs care, for a reason that lies in the data."""


class TieGroups(NamedTuple):
    """One entry for each distinct risk, highest first. No statistic depends on more than this."""

    risk: Floats
    logit: Floats
    size: Integers
    events: Integers

    def lowest_first(self) -> "TieGroups":
        return TieGroups(self.risk[::-1], self.logit[::-1], self.size[::-1], self.events[::-1])


@dataclass(frozen=True, eq=False)
class Sample:
    """Outcomes (0 or 1), predicted risks and their logits, one row a subject.

    The logits are kept because a risk can round to 0 or 1 while its logit is still finite.
    """

    outcome: Integers
    risk: Floats
    logit: Floats

    @property
    def n(self) -> int:
        return len(self.outcome)

    @cached_property
    def events(self) -> int:
        return int(self.outcome.sum())

    @cached_property
    def impossible_rows(self) -> int:
        """The number of outcomes to which the model gives probability 0."""
        return int(np.count_nonzero(self.logit == np.where(self.outcome, -np.inf, np.inf)))

    @cached_property
    def groups(self) -> TieGroups:
        order = self.risk.argsort()[::-1]
        risk, logit = self.risk[order], self.logit[order]
        if (logit[1:] > logit[:-1]).any():  # equal risks that their logits can tell apart
            order = np.lexsort((self.logit, self.risk))[::-1]
            logit = self.logit[order]
        is_first = np.ones(self.n + 1, dtype=bool)
        is_first[1:-1] = (risk[1:] != risk[:-1]) | (logit[1:] != logit[:-1])
        edges = np.flatnonzero(is_first)
        first = edges[:-1]
        events = np.add.reduceat(self.outcome[order], first)
        return TieGroups(risk[first], logit[first], edges[1:] - first, events)


def warn(message: str) -> None:
    warnings.warn(message, MrocWarning, stacklevel=4)


def warn_if_refuted(sample: Sample) -> None:
    if sample.impossible_rows:
        warn(
            f"{sample.impossible_rows} of {sample.n} rows have risk 0 with an event, or risk 1 "
            "without one. That refutes the model, so the likelihood-ratio test gives p = 0. If "
            "the risks were rounded, use the unrounded ones."
        )


def check_sample(y: ArrayLike, p: ArrayLike) -> Sample:
    """Turn a caller's outcomes and risks into a `Sample`, or raise a `ValueError` that says why."""
    outcome, risk = _as_column(y, "y"), _as_column(p, "p")
    if len(outcome) != len(risk):
        raise ValueError(
            f"y has {len(outcome)} values and p has {len(risk)}. Give one of each for each subject."
        )
    _check_same_labels(y, p)
    if not _is_binary(outcome):
        if _is_binary(risk) and outcome.min() >= 0 and outcome.max() <= 1:
            raise ValueError(
                "The outcomes and the risks look swapped: the risks are all 0 or 1, and the "
                "outcomes lie between. Outcomes come first."
            )
        raise ValueError(
            f"Outcomes must be 0 or 1, but y holds {list_values(np.unique(outcome))}. "
            "Recode them, for example as y == the value that marks an event."
        )
    risk = _check_range(risk)
    return Sample(outcome.astype(np.int64), risk, logit(risk))


def check_risks(p: ArrayLike) -> Floats:
    return _check_range(_as_column(p, "p"))


def check_count(value: float, name: str, low: int, high: int) -> int:
    """Accept a whole number in a range, also when it is typed as 1e5."""
    is_number = isinstance(value, int | float | np.integer | np.floating)
    if isinstance(value, bool) or not (is_number and low <= value <= high and value == int(value)):
        raise ValueError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}.")
    return int(value)


def list_values(values: Any, most: int = 8) -> str:
    shown = [f"{value:g}" if isinstance(value, float) else str(value) for value in values[:most]]
    return ", ".join(shown) + (f" and {len(values) - most:,} more" if len(values) > most else "")


def _as_column(values: ArrayLike, name: str) -> Floats:
    array = np.asarray(values)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim == 2 and array.shape[1] == 2:
        raise ValueError(
            f"{name} has two columns, as from predict_proba. Pass column 1: {name}[:, 1]."
        )
    if array.ndim != 1:
        raise ValueError(f"{name} must be one column of values, but has shape {array.shape}.")
    if not 0 < len(array) <= MAX_ROWS:
        raise ValueError(f"{name} has {len(array):,} rows. Give from 1 to {MAX_ROWS:,} rows.")
    column = _as_floats(array, name)
    missing = np.isnan(column)
    if isinstance(values, np.ma.MaskedArray):
        missing |= np.ma.getmaskarray(values).ravel()
    if missing.any():
        raise ValueError(
            f"{name} has {missing.sum()} missing value(s), the first at position "
            f"{missing.argmax()}. Drop or impute those rows first."
        )
    return column


def _as_floats(array: NDArray[Any], name: str) -> Floats:
    if array.dtype.kind in "biuf":
        return array.astype(np.float64)
    # pd.NA is recognised by its spelling, so that pandas need not be imported.
    cells = ["nan" if cell is None or str(cell) == "<NA>" else cell for cell in array.tolist()]
    try:
        return np.array([float(cell) for cell in cells])
    except (TypeError, ValueError):
        found = list_values(sorted(set(map(str, cells))))
        raise ValueError(f"{name} must hold numbers, but holds {found}. Recode them.") from None


def _check_same_labels(y: Any, p: Any) -> None:
    labelled = hasattr(y, "iloc") and hasattr(p, "iloc")
    if labelled and not y.index.equals(p.index) and y.index.isin(p.index).all():
        raise ValueError(
            "y and p have the same index labels in different orders. Align them with "
            "p.loc[y.index], or pass .to_numpy() of both to pair them by position."
        )


def _check_range(risk: Floats) -> Floats:
    outside = (risk < 0) | (risk > 1)
    if outside.any():
        raise ValueError(
            f"Risks must lie between 0 and 1, but {outside.sum()} do not; the first is "
            f"{risk[outside][0]} at position {outside.argmax()}. Are they percentages (divide by "
            "100) or logits (apply scipy.special.expit)?"
        )
    return risk + 0.0  # turns -0.0 into 0.0


def _is_binary(values: Floats) -> bool:
    return bool(np.all((values == 0) | (values == 1)))
