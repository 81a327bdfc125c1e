"""Columns that have types, from Parquet, a statistical package or Python, as cells of text."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from mroc.data.tables.layout import JOINT, Cells, check_rows, locate
from mroc.data.tables.numbers import marks_of_text
from mroc.errors import InputError


def from_typed(
    table: Any, header: Sequence[str], wanted: Sequence[str], keep_rows: bool = False
) -> Cells:
    """From a data frame or an Arrow table."""
    check_rows(len(table))
    typed = {k: _checked(_column(table, header[x]), k) for k, x in locate(header, wanted).items()}
    columns = {name: _as_text(x) for name, x in typed.items()}
    numbers = {
        k for k, x in typed.items() if pa.types.is_floating(x.type) or pa.types.is_decimal(x.type)
    }
    texts = (columns[name][:1000].tolist() for name in columns.keys() - numbers)
    marks = marks_of_text(chain.from_iterable(texts))
    if marks:
        columns |= {name: columns[name].str.replace(".", ",", regex=False) for name in numbers}
    rows = joined_rows(table, header) if keep_rows else ()
    lines = np.arange(1, len(table) + 1)
    return Cells(columns, lines, "row", marks, header=header, rows=rows, needs_mark=True)


def joined_rows(
    table: Any, header: Sequence[str], labels: Mapping[str, Mapping[Any, str]] = {}
) -> list[str]:
    """Every cell, with any value labels in place of their codes."""
    columns = []
    for name in header:
        texts = _as_text(_column(table, name))
        columns.append((with_labels(texts, distinct(labels.get(name, {})))).tolist())
    return [JOINT.join(row) for row in zip(*columns, strict=True)]


def with_labels(texts: "pd.Series[str]", labels: Mapping[Any, str]) -> "pd.Series[str]":
    spelt = {_spelt(code): x for code, x in labels.items()}
    return texts.replace(spelt) if spelt else texts


def distinct(labels: Mapping[Any, str]) -> dict[Any, str]:
    """A label that several codes share is followed by the code."""
    counts = Counter(x.strip() for x in labels.values())
    return {k: x if counts[x.strip()] == 1 else f"{x} ({_spelt(k)})" for k, x in labels.items()}


def _spelt(code: Any) -> str:
    return code if isinstance(code, str) else f"{code:.15g}"


def cells_of(values: Any, name: str) -> Cells:
    """One column from Python, as if it had been read from a file."""
    if hasattr(values, "to_arrow"):  # of Polars
        values = values.to_arrow()
    if isinstance(values, pa.Table | pd.DataFrame) and values.shape[1] == 1:
        values = values.column(0) if isinstance(values, pa.Table) else values.iloc[:, 0]
    if isinstance(values, pd.Index | pd.api.extensions.ExtensionArray):
        values = pd.Series(values)
    if not isinstance(values, pd.Series | pa.Array | pa.ChunkedArray):
        values = np.asarray(values, dtype=object if isinstance(values, list | tuple) else None)
        if values.ndim != 1 and values.shape[1:] != (1,):
            raise InputError(f"{name} must be one column of values, but has shape {values.shape}.")
        values = pd.Series(values.ravel(), dtype=object if values.dtype == object else None)
    check_rows(len(values))
    column = _as_text(_checked(_arrow(values), name))
    return Cells({name: column}, np.arange(1, len(column) + 1), unit="row")


def _column(table: Any, name: str) -> Any:
    if isinstance(table, pa.Table):
        marks = table.schema.field(name).metadata or {}
        if marks.get(b"ARROW:extension:name", b"").startswith(b"pandas."):  # a period or interval
            return _arrow(table.select([name]).to_pandas()[name])
    return _arrow(table[name])


def _arrow(values: Any) -> Any:
    """Periods, intervals and times become text as pandas prints them: Arrow has only codes."""
    if not isinstance(values, pd.Series):
        values = (
            values.cast(values.type.value_type) if pa.types.is_dictionary(values.type) else values
        )
        if not (
            isinstance(values.type, pa.BaseExtensionType) or pa.types.is_timestamp(values.type)
        ):
            return values
        values = values.to_pandas()
    if isinstance(values.dtype, pd.CategoricalDtype):
        codes = values.cat.codes.to_numpy()
        return _arrow(pd.Series(values.cat.categories)).take(pa.array(codes, mask=codes < 0))
    if values.dtype.kind == "M" or isinstance(values.dtype, pd.PeriodDtype | pd.IntervalDtype):
        return pa.array(
            values.astype(str).to_numpy(object), pa.string(), mask=values.isna().to_numpy()
        )
    if values.dtype == object:
        try:  # whole numbers stay exact beside a missing one
            typed = pa.array(values.to_numpy(), from_pandas=True)
            if pa.types.is_primitive(typed.type) and not pa.types.is_temporal(typed.type):
                return typed
        except (pa.ArrowException, OverflowError):
            pass
        return pa.array(
            [None if gap else str(x) for x, gap in zip(values, values.isna(), strict=True)],
            pa.string(),
        )
    return pa.Array.from_pandas(values)


def _checked(typed: Any, name: str) -> Any:
    if pa.types.is_nested(typed.type):
        raise InputError(
            f"the column {name!r} holds several values in each row, as from predict_proba. "
            "Save the one that you need, such as the event's probability, as a column."
        )
    if pa.types.is_duration(typed.type):
        raise InputError(
            f"the column {name!r} holds time spans. Save plain numbers, such as days: in "
            "pandas, .dt.days."
        )
    return typed


def _as_text(typed: Any) -> "pd.Series[str]":
    """Arrow writes each number as the shortest text that gives it back exactly."""
    if pa.types.is_nested(typed.type) or pa.types.is_duration(typed.type):
        return pd.Series(["" if x is None else str(x) for x in typed.to_pylist()], dtype="str")
    if "binary" in str(typed.type):
        return pd.Series([_decoded(x or b"") for x in typed.to_pylist()], dtype="str")
    texts = pd.Series(typed.cast(pa.string()).fill_null(""), dtype="str")
    if pa.types.is_floating(typed.type):  # but it writes a long id as 1.2345678901e+10
        x = typed.cast(pa.float64()).to_numpy(zero_copy_only=False)
        if (is_id := (np.abs(x) >= 1e10) & (np.abs(x) < 2**63) & (x == np.floor(x))).any():
            texts[is_id] = x[is_id].astype(np.int64).astype(str)
    return texts


def _decoded(cell: bytes) -> str:
    """Some databases write text as bytes. Others are ids, which must stay distinct."""
    with suppress(UnicodeDecodeError):
        if JOINT not in (text := cell.decode()):
            return text
    return f"0x{cell.hex()}"
