"""Read CSV and its relatives, whatever their encoding, separator and line ends."""

import csv
import gzip
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from io import TextIOWrapper
from itertools import islice
from pathlib import Path
from typing import IO, cast

from mroc.readers.layout import (
    PREVIEW_ROWS,
    Cells,
    NumberedRow,
    check_rows,
    collect,
    find_header,
    header_score,
)
from mroc.readers.text import OR_WINDOWS_1252, detect_encoding

MAX_BYTES = 2 * 10**9
_SEPARATORS = "\t", ";", ",", "|", " "  # a tie goes to the earlier
_CELL_LIMIT = 10**7  # characters


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise ValueError(
            f"it holds over {MAX_BYTES / 1e9:g} GB, which is the limit. Save fewer columns."
        )


def read_delimited(path: Path, wanted: Sequence[str], zipped: bool) -> Cells:
    def open_bytes() -> IO[bytes]:
        return cast(IO[bytes], gzip.open(path)) if zipped else path.open("rb")

    with open_bytes() as file:
        encoding = detect_encoding(file.read(2000))
        _check_limits(iter(partial(file.read, 2**22), b""))
    csv.field_size_limit(_CELL_LIMIT)
    with TextIOWrapper(open_bytes(), encoding, errors=OR_WINDOWS_1252) as text:
        start = list(islice(text, PREVIEW_ROWS))
        if any("\0" in line for line in start[:1]):
            raise ValueError("it is not a table that mroc can read. Save it as CSV.")
        separator = _find_separator(start, wanted)
        preview = list(_rows(start, separator, strict=False))
        line, names = find_header(preview, wanted)
        if _has_row_names(start, preview, (line, names), separator):
            names = ["", *names]
        text.seek(0)
        columns, lines = collect(
            _rows(text, separator, strict=True, after=line), (line, names), wanted
        )
    return Cells(columns, lines, decimal_comma=separator == ";")


def _check_limits(chunks: Iterable[bytes]) -> None:
    """Counting line ends is far quicker than reading rows, so too large a file fails at once."""
    size = line_feeds = returns = 0
    for chunk in chunks:
        size += len(chunk)
        line_feeds, returns = line_feeds + chunk.count(b"\n"), returns + chunk.count(b"\r")
        check_bytes(size)
        check_rows(max(line_feeds, returns) - PREVIEW_ROWS)


def _find_separator(start: list[str], wanted: Sequence[str]) -> str:
    if start and (declared := re.match(r'"?sep=(.)', start[0], re.IGNORECASE)):
        return declared[1]

    def score(separator: str) -> tuple[bool, int, int]:
        rows = [row for _, row in _rows(start, separator, strict=False) if "".join(row).strip()]
        header = max(rows, key=lambda row: header_score(row, wanted), default=[])
        found, cells = header_score(header, wanted)
        # A title has words, so spaces count only when they also divide the data evenly.
        is_even = separator != " " or len({len(row) for row in rows[len(rows) // 2 :]}) == 1
        splits = is_even and len(rows) > 0 and len(rows[-1]) > 1 and cells > 1
        return found == len(set(wanted)) and is_even, found * splits, splits

    return max(_SEPARATORS, key=score)


def _rows(
    lines: Iterable[str], separator: str, strict: bool, after: int = 0
) -> Iterator[NumberedRow]:
    """Each row with the line on which it ends. If `strict`, a quote left open is an error."""
    ended = False

    def feed() -> Iterator[str]:
        nonlocal ended
        for line in islice(lines, after, None):
            yield line.strip() + "\n" if separator == " " else line.rstrip("\x1a")
        ended = True

    reader, line = csv.reader(feed(), delimiter=separator, skipinitialspace=True), after
    try:
        for row in reader:
            if strict and ended:  # the reader ran off the end in search of a closing quote
                raise csv.Error
            yield (line := after + reader.line_num), row
    except csv.Error:
        raise ValueError(f'a quote (") on line {line + 1} is never closed. Remove it.') from None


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
        and (separator != "," or all(start[line - 1].startswith('"') for line, _ in body))
    )
