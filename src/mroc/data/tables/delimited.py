"""Read CSV and its relatives, whatever their encoding, separator and line ends."""

import codecs
import csv
import gzip
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from io import TextIOWrapper
from itertools import chain, islice
from pathlib import Path
from typing import IO, cast

import pandas as pd

from mroc.data.tables.layout import (
    PREVIEW_ROWS,
    Cells,
    NumberedRow,
    check_rows,
    collect,
    find_header,
    header_score,
)
from mroc.data.tables.numbers import decimal_marks
from mroc.data.tables.text import GUESSED, OR_WINDOWS_1252, detect_encoding
from mroc.errors import InputError

MAX_BYTES = 2 * 10**9
MAX_LINE_BYTES = 10**7
MAX_COLUMNS = 10**6
_SEPARATORS = "\t", ";", ",", "|", " "  # a tie goes to the earlier


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise InputError(
            f"it holds over {MAX_BYTES / 1e9:g} GB, which is the limit. Save fewer columns."
        )


def read_delimited(path: Path, wanted: Sequence[str], zipped: bool) -> Cells:
    def open_bytes() -> IO[bytes]:
        return cast(IO[bytes], gzip.open(path)) if zipped else path.open("rb")

    with open_bytes() as file:
        encoding = detect_encoding(file.read(2000))
        file.seek(0)
        is_guessed, has_backslash_quote = _survey(iter(partial(file.read, 2**22), b""), encoding)
    csv.field_size_limit(2 * MAX_LINE_BYTES)
    with TextIOWrapper(open_bytes(), encoding, errors=OR_WINDOWS_1252) as text:
        try:
            cells = _read(text, wanted)
        except InputError as error:
            if has_backslash_quote:  # R's write.table writes \" where the standard has ""
                text.seek(0)
                with suppress(InputError):
                    cells = _read((line.replace('\\"', '""') for line in text), wanted)
                    return replace(cells, is_encoding_guessed=is_guessed)
            raise InputError(f"{error} {GUESSED}" if is_guessed else str(error)) from None
    return replace(cells, is_encoding_guessed=is_guessed)


def _read(text: Iterator[str], wanted: Sequence[str]) -> Cells:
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
    if _has_row_names(start, preview, (line, names), separator):
        names = ["", *names]
    rows = _rows(chain(start, text), separator, width=len(names), after=line)
    columns, lines = collect(rows, (line, names), wanted)
    body = [cell for number, row in preview if number > line for cell in row]
    return Cells(
        columns, lines, decimal_marks=_marks(columns.values(), body, separator), header=names
    )


def _marks(columns: Iterable["pd.Series[str]"], others: list[str], separator: str) -> set[str]:
    """The file's decimal mark: as the wanted columns prove it, or the others, or the separator."""
    own = [cell for column in columns for cell in column[: 5 * PREVIEW_ROWS]]
    if (proven := decimal_marks(own) or decimal_marks(others)) or separator != ";":
        return proven
    return {","} if any("," in cell for cell in own) else {",", "."}


def _survey(chunks: Iterable[bytes], encoding: str) -> tuple[bool, bool]:
    """Whether the encoding fails somewhere, and whether a backslash stands before a quote.

    This is far quicker than reading rows, so it also refuses too large a file at once.
    """
    size = line_feeds = returns = line_bytes = 0
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
    is_guessed = has_backslash_quote = False
    for chunk in chunks:
        size += len(chunk)
        line_feeds, returns = line_feeds + chunk.count(b"\n"), returns + chunk.count(b"\r")
        check_bytes(size)
        check_rows(max(line_feeds, returns) - PREVIEW_ROWS)
        last_end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        line_bytes = line_bytes + len(chunk) if last_end < 0 else len(chunk) - last_end
        if line_bytes > MAX_LINE_BYTES:
            raise InputError(
                f"a line is over {MAX_LINE_BYTES / 1e6:g} MB long, which is the limit. Check that "
                "each row is on a line of its own."
            )
        text = decoder.decode(chunk)
        is_guessed |= "\ufffd" in text
        has_backslash_quote |= '\\"' in text
    return is_guessed, has_backslash_quote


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
    return (
        all(len(row) == len(header[1]) + 1 for _, row in body)
        and any(row[-1].strip() for _, row in body)
        and len({row[0] for _, row in body}) == len(body)
        # Unquoted decimal commas also add a cell, and must not pass for row names.
        and (
            separator != ","
            or all(start[line - 1].startswith('"') for line, _ in body)
            or any(re.fullmatch(r"-?0?\.\d+(e-\d+)?", cell) for _, row in body for cell in row)
        )
    )
