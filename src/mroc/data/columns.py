"""Turn what a caller passes into checked columns and counts, or say what is wrong with it."""

import os
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mroc.data.sample import MAX_ROWS, Floats
from mroc.errors import InputError, counted, list_values, option, spelling, warn

ROUNDING_ERROR = 1e-4  # a risk no further than this outside 0 to 1 is clipped
GROUPED_DATA = "If a row stands for a group, give one row a subject instead."


def several_classes() -> str:
    how = "--class NAME=COLUMN for each" if spelling() == "command" else "mroc.validate_classes"
    return (
        f"If these are classes, use {how}. If they are statuses with follow-up, give "
        f"{option('time')} and {option('horizon')}."
    )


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


def is_number(value: Any) -> bool:
    """Python counts True as a whole number, and NumPy a time span."""
    is_real = isinstance(value, int | float | np.integer | np.floating)
    return is_real and not isinstance(value, bool | np.timedelta64)


def check_count(value: Any, name: str, low: int, high: int) -> int:
    """Accept a whole number in a range, also when it is typed as 1e5."""
    if not (is_number(value) and low <= value <= high and value == int(value)):
        raise InputError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}.")
    return int(value)


def as_column(values: ArrayLike, name: str) -> Floats:
    if getattr(values, "null_count", 0) and hasattr(values, "to_pylist"):
        values = values.to_pylist()  # NumPy would take the nulls of an Arrow dictionary for values
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} holds lists of unequal length. Give one column.") from None
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.dtype.names or (array.ndim == 2 and array.shape[1] == 2):
        raise InputError(_why_not_two_columns(array, name))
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
            f"{name} has {counted(missing.sum(), 'missing value')}, the first at position "
            f"{missing.argmax()}. Drop or impute those rows first."
        )
    return column


def unmasked(values: Any) -> Any:
    """With NaN for any masked number."""
    if np.ma.is_masked(values) and values.dtype.kind in "biuf":
        return np.where(values.mask, np.nan, values.data)[()]
    return values


def _why_not_two_columns(array: NDArray[Any], name: str) -> str:
    if name == "time":
        return (
            "time has two columns, as for entry and exit. Delayed entry is not supported. Only if "
            "the risks were predicted at entry, give exit less entry."
        )
    if array.dtype.kind == "f" and not is_no_risk(array).any():
        return (
            f"{name} has two columns, as from predict_proba. Pass the event's: {name}[:, 1] "
            f"if it comes second in model.classes_, as 1 does, and else {name}[:, 0]."
        )
    fields = f" ({list_values(array.dtype.names)})" if array.dtype.names else ""
    return (
        f"{name} has several columns{fields}. Give one. If they are a status and a time, give the "
        f"status as the outcome and the time as {option('time')}, with {option('horizon')}."
    )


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


def check_same_labels(columns: Mapping[str, Any], strict: bool = True) -> None:
    """Columns are paired by position, so pandas labels that disagree point to a mix-up."""
    indexes = {name: column.index for name, column in columns.items() if hasattr(column, "iloc")}
    for (first, one), (second, other) in combinations(indexes.items(), 2):
        if one.equals(other) or one.tolist() in _levels(other) or other.tolist() in _levels(one):
            continue
        cure = f"or pass .to_numpy() of both {first} and {second} to pair them by position."
        if set(one) == set(other):
            doubt = (
                f"{first} and {second} have the same index labels in different orders. Align them "
                f"with {second}.loc[{first}.index], {cure}"
            )
            if strict:
                raise InputError(doubt)
            warn(doubt)
        elif list(range(len(one))) not in (one.tolist(), other.tolist()):  # that says nothing
            warn(
                f"{first} and {second} have different index labels, but are paired by position. "
                f"Align them with {first}.align({second}, join='inner'), {cure}"
            )


def _levels(index: Any) -> list[list[Any]]:
    return [index.get_level_values(level).tolist() for level in range(index.nlevels)]


def is_no_risk(values: Floats) -> NDArray[np.bool_]:
    return (values < -ROUNDING_ERROR) | (values > 1 + ROUNDING_ERROR)


def clip_rounding(risk: Floats, source: str = "") -> Floats:
    if (outside := (risk < 0) | (risk > 1)).any():
        warn(
            f"{source}A risk lies just outside 0 to 1 in {counted(outside.sum(), 'row')}, such as "
            f"{risk[outside][0]}. That is taken for rounding error, and clipped."
        )
    return np.clip(risk, 0, 1) + 0.0  # turns -0.0 into 0.0


def check_workers(workers: int) -> int:
    if workers == -1:
        allowed = getattr(os, "sched_getaffinity", None)  # what a cluster job was given
        return len(allowed(0)) if allowed else os.cpu_count() or 1
    return check_count(workers, f"{option('workers')} (unless -1, for all cores)", 1, 1024)


def significant_digits(values: Floats) -> int:
    """To how many the values seem to have been rounded, if to fewer than eight."""
    positive = np.abs(values[values != 0]).ravel()[:2000]
    digits = positive / 10 ** np.floor(np.log10(positive))  # from 1 to 10
    return next(
        (
            d + 1
            for d in range(7)
            if np.allclose(digits, digits.round(d), 1e-12 + (d < 4) * 2e-7, 0)
        ),
        8,
    )
