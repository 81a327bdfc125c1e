"""Find the wanted columns in rows of text cells, below any title and among any empty rows."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from unicodedata import normalize

import numpy as np
import pandas as pd

from mroc.errors import suggestion
from mroc.sample import MAX_ROWS, Integers

PREVIEW_ROWS = 200  # the header must be among these
_CHUNK_ROWS = 50_000

NumberedRow = tuple[int, Sequence[str]]


@dataclass(frozen=True)
class Cells:
    """What every format is read into: the wanted columns as text, and where each row stood."""

    columns: dict[str, "pd.Series[str]"]
    lines: Integers
    unit: str = "line"
    decimal_comma: bool = False  # whether the format suggests it
    labels: dict[str, dict[float, str]] = field(default_factory=dict)  # of Stata and SPSS codes


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise ValueError(
            f"it has over {MAX_ROWS:,} rows, which is the limit. Take a random sample."
        )


def locate(header: Sequence[str], wanted: Sequence[str]) -> dict[str, int]:
    """The position of each wanted column. Letter case decides only between look-alikes."""
    positions = {}
    for name in wanted:
        alike = [i for i, cell in enumerate(header) if _plain(cell) == _plain(name)]
        found = [i for i in alike if header[i].strip() == name.strip()] or alike
        if not found:
            names = [cell.strip()[:60] for cell in header if cell.strip()]
            raise ValueError(f"there is no column {name!r}. {suggestion(name, names)}")
        if len(found) > 1:
            raise ValueError(f"{len(found)} columns are named {name!r}. Rename all but one.")
        positions[name] = found[0]
    return positions


def header_score(row: Sequence[str], wanted: Sequence[str]) -> tuple[int, int]:
    """The header is the first row with the most wanted names, and then the most cells."""
    cells = [_plain(cell) for cell in row if cell.strip()]
    return len({_plain(name) for name in wanted}.intersection(cells)), len(cells)


def find_header(preview: Sequence[NumberedRow], wanted: Sequence[str]) -> NumberedRow:
    if not any("".join(row).strip() for _, row in preview):
        raise ValueError("it is empty. Give a table with a row of column names.")
    return max(preview, key=lambda numbered: header_score(numbered[1], wanted))


def collect(
    rows: Iterable[NumberedRow], header: NumberedRow, wanted: Sequence[str]
) -> tuple[dict[str, "pd.Series[str]"], Integers]:
    """The wanted columns of the rows below the header, and their line numbers."""
    header_line, names = header
    positions, width = locate(names, wanted), len(names)
    lines, parts = array("q"), []
    chunk: list[list[str]] = []

    def pack() -> None:  # Python's strings take ten times the room of a packed column
        check_rows(len(lines))
        parts.append(pd.DataFrame(chunk, columns=list(positions), dtype="str"))
        chunk.clear()

    for line, row in rows:
        if line <= header_line or not "".join(row).strip():
            continue
        if len(row) != width:
            if len(row) == 1 and row[0].startswith("# "):
                continue
            if "".join(row[width:]).strip():
                raise ValueError(
                    f"line {line} has {len(row)} cells, but the header has {width}. Put quotes "
                    "round any cell that holds the separator, such as a decimal comma."
                )
            row = [*row, *[""] * (width - len(row))]
        lines.append(line)
        chunk.append([row[position] for position in positions.values()])
        if len(chunk) == _CHUNK_ROWS:
            pack()
    pack()
    table = pd.concat(parts, ignore_index=True)
    return {name: table[name] for name in positions}, np.array(lines, dtype=np.int64)


def _plain(name: str) -> str:
    return " ".join(
        normalize("NFKC", name).replace("\ufeff", "").replace("\u200b", "").casefold().split()
    )
