"""Read the files of Stata, SPSS and SAS."""

import mmap
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from mroc.data.tables.layout import Cells, check_rows, locate
from mroc.data.tables.typed import from_typed, joined_rows
from mroc.errors import InputError, list_values, warn

STATISTICAL = {
    ".dta": "dta",
    ".sav": "sav",
    ".zsav": "sav",
    ".sas7bdat": "sas7bdat",
    ".xpt": "xport",
}
_RECORD = 80  # bytes, in a SAS transport file


def read_statistical(path: Path, wanted: Sequence[str], keep_rows: bool) -> Cells:
    import pyreadstat

    try:
        try:
            return _read_with_readstat(path, wanted, keep_rows)
        except UnicodeDecodeError:  # SAS transport files do not record their encoding
            cells = _read_with_readstat(path, wanted, keep_rows, encoding="latin1")
            return replace(cells, is_encoding_guessed=True)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError) as error:
        raise InputError(f"it cannot be read ({error}). Save it again, or as CSV.") from None


def _read_with_readstat(
    path: Path, wanted: Sequence[str], keep_rows: bool, encoding: str | None = None
) -> Cells:
    import pyreadstat

    reader = getattr(pyreadstat, f"read_{STATISTICAL[path.suffix.lower()]}")
    read = partial(reader, str(path), encoding=encoding)
    _, about = read(metadataonly=True)
    check_rows(about.number_rows or 0)
    if path.suffix.lower() == ".xpt":
        _check_transport(path, sum(about.variable_storage_width.values()))
    header = about.column_names
    names = {name: header[i] for name, i in locate(header, wanted).items()}
    try:
        table, about = read(usecols=list(set(names.values())))
    except OverflowError:
        formats = about.original_variable_types
        dates = [
            name for name in names.values() if not re.match(r"F|A\d|%\d", formats[name] or "F")
        ]
        raise InputError(
            f"the column {list_values(dates)} holds dates, some of them impossible. Give a column "
            "of plain numbers or names instead."
        ) from None
    cells = from_typed(_in_its_precision(table, about), header, wanted)
    for name, column in names.items():
        cells.labels[name] = about.variable_value_labels.get(column, {})
    if not keep_rows:
        return cells
    codes_too = {} if path.suffix.lower() == ".xpt" else {"user_missing": True}
    try:
        table, about = read(**codes_too)
    except OverflowError:
        warn("some dates are impossible, so the copy has all dates as numbers.")
        table, about = read(**codes_too, disable_datetime_conversion=True)
    rows = joined_rows(_in_its_precision(table, about), header, about.variable_value_labels)
    return replace(cells, rows=rows)


def _in_its_precision(table: Any, about: Any) -> Any:
    """Stata's usual type is single precision. Widened, its 0.3 would be 0.30000001192."""
    singles = [name for name, kind in about.readstat_variable_types.items() if kind == "float"]
    return table.astype({name: "float32" for name in singles if table[name].dtype.kind == "f"})


def _check_transport(path: Path, row_bytes: int) -> None:
    """Such a file does not say how many rows it has, so its reader takes whatever is there."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        start = content.find(b"HEADER RECORD*******OBS") + _RECORD
        if content.find(b"HEADER RECORD*******MEMB", start) >= 0:
            raise InputError("it holds several data sets. Export the one that you need by itself.")
        rest = content[len(content) - (len(content) - start) % max(row_bytes, 1) :]
        if len(content) % _RECORD or rest.strip(b" \0"):
            raise InputError("it ends in the middle of a row, so it was cut short. Copy it again.")
