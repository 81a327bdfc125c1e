"""Read CSV and its relatives, whatever their encoding, separator and line ends."""

import csv
import gzip
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from io import TextIOWrapper
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any, cast

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv as pa_csv

from mroc.data.tables.layout import (
    LAST_ROWS,
    PREVIEW_ROWS,
    Cells,
    NumberedRow,
    check_above,
    check_rows,
    collect,
    find_header,
    header_score,
    locate,
    warn_of_summary_rows,
)
from mroc.data.tables.numbers import decimal_marks
from mroc.data.tables.survey import MAX_LINE_BYTES, Survey, survey
from mroc.data.tables.text import GUESSED, OR_WINDOWS_1252, detect_encoding
from mroc.errors import InputError, warn

MAX_COLUMNS = 10**6
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))
_SEPARATORS = "\t", ";", ",", "|", " "  # a tie goes to the earlier


def read_delimited(
    path: Path, wanted: Sequence[str], zipped: bool, keep_rows: bool = False
) -> Cells:
    def open_bytes() -> IO[bytes]:
        return cast(IO[bytes], gzip.open(path)) if zipped else path.open("rb")

    with open_bytes() as file:
        encoding = detect_encoding(file.read(2000))
        file.seek(0)
        found = survey(iter(partial(file.read, 2**22), b""), encoding)
    is_guessed, quickly = found.is_guessed, partial(_collect_with_arrow, open_bytes, found)
    csv.field_size_limit(2 * MAX_LINE_BYTES)
    with TextIOWrapper(open_bytes(), encoding, errors=OR_WINDOWS_1252) as text:
        try:
            cells = _read(text, wanted, keep_rows, None if keep_rows else quickly)
        except InputError as error:
            if found.has_backslash_quote:  # R's write.table writes \" where the standard has ""
                text.seek(0)
                with suppress(InputError):
                    cells = _read((line.replace('\\"', '""') for line in text), wanted, keep_rows)
                    return replace(cells, is_encoding_guessed=is_guessed)
            raise type(error)(f"{error} {GUESSED}" if is_guessed else str(error)) from None
    return replace(
        cells, is_encoding_guessed=is_guessed, needs_mark=is_guessed or encoding != "utf-8"
    )


def _read(
    text: Iterator[str],
    wanted: Sequence[str],
    keep_rows: bool,
    quickly: Callable[..., Any] | None = None,
) -> Cells:
    start = list(islice(text, PREVIEW_ROWS))
    if any("\0" in line for line in start[:1]):
        raise InputError("it is not a table that mroc can read. Save it as CSV.")
    if re.match(r'\s*(\[\s*)*(\{\s*"[^"]*"\s*:|\[\s*\[)', "".join(start[:5])):
        raise InputError("it is JSON, which mroc does not read. Save it as CSV or Parquet.")
    if any(line.count(mark) > MAX_COLUMNS for line in start for mark in _SEPARATORS):
        raise InputError(f"it has over {MAX_COLUMNS:,} columns, which is the limit. Save fewer.")
    separator = _find_separator(start, wanted)
    preview = list(_rows(start, separator))
    line, names = find_header(preview, wanted)
    check_above(preview, (line, names), wanted, keep_rows)
    if _has_row_names(start, preview, (line, names), separator):
        names = ["", *names]
    rows = _rows(chain(start, text), separator, width=len(names), after=line)
    found = quickly and quickly(separator, (line, names), wanted)
    cells = found or collect(rows, (line, names), wanted, keep_rows, separator == " ")
    body = (cell for number, row in preview if number > line for cell in row)
    return replace(cells, decimal_marks=_marks(cells.columns.values(), body, separator))


def _collect_with_arrow(
    open_bytes: Callable[[], IO[bytes]],
    found: Survey,
    separator: str,
    header: NumberedRow,
    wanted: Sequence[str],
) -> Cells | None:
    """As `collect`, if each line below the header is one whole row. Otherwise None."""
    after, names = header
    if not found.lines or separator not in _SEPARATORS[:-1] or len(names) < 2:
        return None
    if not min(found.lines - after, len(found.last_lines)) > LAST_ROWS:
        return None
    keys = {name: str(place) for name, place in locate(names, wanted).items()}
    options = (
        pa_csv.ReadOptions(
            use_threads=False, skip_rows=after, column_names=[*map(str, range(len(names)))]
        ),
        pa_csv.ParseOptions(delimiter=separator, newlines_in_values=True, ignore_empty_lines=False),
        pa_csv.ConvertOptions(
            include_columns=[*set(keys.values())],
            column_types=dict.fromkeys(keys.values(), pa.large_string()),
        ),
    )
    try:
        with open_bytes() as file:
            table = pa_csv.read_csv(file, *options)
        ending = [row for _, row in _rows(found.last_lines[-LAST_ROWS:], separator, len(names))]
    except (pa.ArrowInvalid, InputError):
        return None
    columns = {name: pd.Series(table[key], dtype="str") for name, key in keys.items()}
    is_blank = np.logical_and.reduce([x.str.strip(_SPACES) == "" for x in columns.values()])
    if len(table) != found.lines - after or np.any(is_blank):
        return None
    check_rows(len(table))
    lines = np.arange(after + 1, found.lines + 1)
    warn_of_summary_rows(
        [*zip(lines[-LAST_ROWS:].tolist(), ending, strict=True)], len(lines), after
    )
    return Cells(columns, lines, header=names)


def _marks(columns: Iterable["pd.Series[str]"], others: Iterable[str], separator: str) -> set[str]:
    """The file's decimal mark: as the wanted columns prove it, or the others, or the separator."""
    own = [cell for column in columns for cell in column[: 5 * PREVIEW_ROWS]]
    if (proven := decimal_marks(own) or decimal_marks(others)) or separator != ";":
        return proven
    return {","} if any("," in cell for cell in own) else {",", "."}


def _find_separator(start: list[str], wanted: Sequence[str]) -> str:
    if start and (declared := re.match(r'"?sep=([^"\r\n])', start[0], re.IGNORECASE)):
        return declared[1]

    def score(separator: str) -> tuple[bool, int, int]:
        rows = [row for _, row in _rows(start, separator) if "".join(row).strip()]
        header = max(rows, key=lambda row: header_score(row, wanted), default=[])
        found, cells = header_score(header, wanted)
        # A title has words, so spaces count only when they also divide the data evenly.
        is_even = separator != " " or len({len(row) for row in rows[len(rows) // 2 :]}) == 1
        splits = is_even and len(rows) > 0 and len(rows[-1]) > 1 and cells > 1
        return found == len(set(wanted)) and is_even, found * splits, splits

    return max(_SEPARATORS, key=score)


def _rows(
    lines: Iterable[str], separator: str, width: int | None = None, after: int = 0
) -> Iterator[NumberedRow]:
    """Each row with the line on which it ends. Given the table's `width`, quotes are checked."""
    ended = False
    row_lines: list[str] = []

    def feed() -> Iterator[str]:
        nonlocal ended
        for line in islice(lines, after, None):
            row_lines.append(line)
            yield line.strip() + "\n" if separator == " " else line.rstrip("\x1a")
        ended = True

    reader, line = csv.reader(feed(), delimiter=separator, skipinitialspace=True), after
    try:
        for row in reader:
            if width and ended:  # the reader ran off the end in search of a closing quote
                raise csv.Error
            if width and len(row_lines) > 1 and _are_rows(row_lines, separator, width):
                raise InputError(
                    f'a quote (") on line {line + 1} is not closed until line '
                    f"{after + reader.line_num}, which would hide the rows between. Remove both."
                )
            row_lines.clear()
            yield (line := after + reader.line_num), row
    except csv.Error:
        raise InputError(f'a quote (") on line {line + 1} is never closed. Remove it.') from None


def _are_rows(lines: list[str], separator: str, width: int) -> bool:
    """Whether lines that a quote joins are rows in their own right, rather than a long note."""

    def numbers(line: str) -> set[int]:
        cells = line.split(None if separator == " " else separator)
        if len(cells) < width:
            return set()
        # Counted from both ends, since a note may hold separators of its own.
        found = [i for i, cell in enumerate(cells) if re.fullmatch(r'\s*"?[-\d.,%]+"?\s*', cell)]
        return {*found, *(i - len(cells) for i in found)}

    first, *rest = map(numbers, filter(str.strip, lines))
    return 2 * sum(bool(first & other) for other in rest) > len(rest)


def _has_row_names(
    start: list[str], preview: list[NumberedRow], header: NumberedRow, separator: str
) -> bool:
    """R's write.table gives its row names no heading, so every row has one cell too many."""
    body = [(line, row) for line, row in preview if line > header[0] and "".join(row).strip()]
    are_quoted = all(start[line - 1].lstrip().startswith('"') for line, _ in body)
    counts = [*map(str, range(len(body) + 1))]
    are_counted = [row[0] for _, row in body] in (counts[:-1], counts[1:])
    filled = sum(bool(row[-1].strip()) for _, row in body)
    has_them = (
        all(len(row) == len(header[1]) + 1 for _, row in body)
        # A separator that ends each row adds a cell too, which is empty but for a stray note.
        and filled > (0 if are_quoted and are_counted else len(body) / 2)
        and len({row[0] for _, row in body}) == len(body)
        # Unquoted decimal commas also add a cell, and must not pass for row names.
        and (
            separator != ","
            or are_quoted
            or any(re.fullmatch(r"-?0?\.\d+(e-\d+)?", cell) for _, row in body for cell in row)
        )
    )
    if has_them and not (are_quoted or are_counted):
        warn(
            f"each row has one more cell than the header, so the first, such as {body[0][1][0]!r}, "
            "is taken for R's row names. If it is the last column that lacks a heading, add one."
        )
    return has_them
