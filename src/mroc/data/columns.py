"""Turn what a caller passes into checked columns and counts, or say what is wrong with it."""

import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mroc.data.sample import MAX_ROWS, Floats
from mroc.errors import InputError, list_values, option, warn

ROUNDING_ERROR = 1e-4  # a risk no further than this outside 0 to 1 is clipped
GROUPED_DATA = "If a row stands for a group, give one row a subject instead."


def as_risks(values: ArrayLike, name: str) -> Floats:
    risk = as_column(values, name)
    if (outside := is_no_risk(risk)).any():
        raise InputError(
            f"Risks must lie between 0 and 1, but {outside.sum()} do not; the first is "
            f"{risk[outside][0]} at position {outside.argmax()}. Correct or drop any that are "
            "slips or codes for missing. Only if all the values are percentages (divide by 100) "
            "or logits (apply scipy.special.expit), convert them."
        )
    return clip_rounding(risk)


def check_count(value: float, name: str, low: int, high: int) -> int:
    """Accept a whole number in a range, also when it is typed as 1e5."""
    is_number = isinstance(value, int | float | np.integer | np.floating)
    if isinstance(value, bool) or not (is_number and low <= value <= high and value == int(value)):
        raise InputError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}.")
    return int(value)


def as_column(values: ArrayLike, name: str) -> Floats:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} holds lists of unequal length. Give one column.") from None
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim == 2 and array.shape[1] == 2:
        raise InputError(
            f"{name} has two columns, as from predict_proba. Pass column 1: {name}[:, 1]."
        )
    if array.ndim != 1:
        raise InputError(f"{name} must be one column of values, but has shape {array.shape}.")
    if not 0 < len(array) <= MAX_ROWS:
        raise InputError(f"{name} has {len(array):,} rows. Give from 1 to {MAX_ROWS:,} rows.")
    column = _as_floats(array, name)
    missing = np.isnan(column)
    if isinstance(values, np.ma.MaskedArray):
        missing |= np.ma.getmaskarray(values).ravel()
    if missing.any():
        raise InputError(
            f"{name} has {missing.sum()} missing value(s), the first at position "
            f"{missing.argmax()}. Drop or impute those rows first."
        )
    return column


def _as_floats(array: NDArray[Any], name: str) -> Floats:
    if array.dtype.kind in "biuf":
        return array.astype(np.float64)
    if array.dtype.kind in "mM":
        raise InputError(f"{name} holds dates or time spans. Give plain numbers, such as days.")
    # pd.NA is recognised by its spelling, so that pandas need not be imported.
    cells = ["nan" if cell is None or str(cell) == "<NA>" else cell for cell in array.tolist()]
    try:
        return np.array([float(cell) for cell in cells])
    except (TypeError, ValueError):
        found = list_values(sorted(set(map(str, cells))))
        raise InputError(f"{name} must hold numbers, but holds {found}. Recode them.") from None


def check_same_labels(first: Any, second: Any, names: tuple[str, str] = ("y", "p")) -> None:
    """Columns are paired by position, so pandas labels that disagree point to a mix-up."""
    if not (hasattr(first, "iloc") and hasattr(second, "iloc")) or first.index.equals(second.index):
        return
    one, other = first.index.tolist(), second.index.tolist()
    if one == other or one in _levels(second.index) or other in _levels(first.index):
        return
    cure = f"or pass .to_numpy() of both {names[0]} and {names[1]} to pair them by position."
    if set(one) == set(other):
        raise InputError(
            f"{names[0]} and {names[1]} have the same index labels in different orders. Align them "
            f"with {names[1]}.loc[{names[0]}.index], {cure}"
        )
    if list(range(len(one))) not in (one, other):  # a plain index says nothing about the rows
        warn(
            f"{names[0]} and {names[1]} have different index labels, but are paired by position. "
            f"Align them with {names[0]}.align({names[1]}, join='inner'), {cure}"
        )


def _levels(index: Any) -> list[list[Any]]:
    return [index.get_level_values(level).tolist() for level in range(index.nlevels)]


def is_no_risk(values: Floats) -> NDArray[np.bool_]:
    return (values < -ROUNDING_ERROR) | (values > 1 + ROUNDING_ERROR)


def clip_rounding(risk: Floats, source: str = "") -> Floats:
    if (outside := (risk < 0) | (risk > 1)).any():
        warn(
            f"{source}{outside.sum():,} risk(s) lie just outside 0 to 1, such as "
            f"{risk[outside][0]}. That is taken for rounding error, and clipped."
        )
    return np.clip(risk, 0, 1) + 0.0  # turns -0.0 into 0.0


def check_workers(workers: int) -> int:
    if workers == -1:
        allowed = getattr(os, "sched_getaffinity", None)  # what a cluster job was given
        return len(allowed(0)) if allowed else os.cpu_count() or 1
    return check_count(workers, f"{option('workers')} (unless -1, for all cores)", 1, 1024)
