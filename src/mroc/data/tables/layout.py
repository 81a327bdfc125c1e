"""Find the wanted columns in rows of text cells, below any title and among any empty rows."""

import itertools
import re
from array import array
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, field
from unicodedata import normalize

import numpy as np
import pandas as pd

from mroc.data.sample import MAX_ROWS, Integers
from mroc.errors import InputError, list_values, suggestion, warn

PREVIEW_ROWS = 200  # the header must be among these
_CHUNK_ROWS = 50_000
LAST_ROWS = 11  # a summary may stand in all but one of these
_SUMMARY = re.compile(
    r"(min(imum)?|max(imum)?|mean|average|avg|median|sum|(grand |sub)?totals?|count|std?\.? ?dev)"
    r"[.:]?",
    re.IGNORECASE,
)

_NUMBER = re.compile(r"\s*[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?%?\s*")

JOINT = "\0"

NumberedRow = tuple[int, Sequence[str]]


class NoColumnError(InputError):
    pass


@dataclass(frozen=True)
class Cells:
    """What every format is read into: the wanted columns as text, and where each row stood."""

    columns: dict[str, "pd.Series[str]"]
    lines: Integers
    unit: str = "line"
    decimal_marks: Set[str] = frozenset()  # of a text file; both, if it could be either
    labels: dict[str, dict[float, str]] = field(default_factory=dict)  # of Stata and SPSS codes
    is_encoding_guessed: bool = False
    header: Sequence[str] = ()  # the names of all the table's columns
    rows: Sequence[str] = ()  # if they are to be kept: every row's cells, joined by JOINT
    needs_mark: bool = False  # whether a copy needs the byte-order mark, by which Excel knows UTF-8


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(
            f"it has over {MAX_ROWS:,} rows, which is the limit. Take a random sample."
        )


def locate(header: Sequence[str], wanted: Sequence[str]) -> dict[str, int]:
    """The position of each wanted column. Letter case decides only between look-alikes."""
    positions, by_spelling = {}, defaultdict(list)
    for place, cell in enumerate(header):
        by_spelling[_plain(cell)].append(place)
    for name in wanted:
        alike = by_spelling[_plain(name)]
        found = [i for i in alike if header[i].strip() == name.strip()] or alike
        if not found:
            names = [cell.strip()[:60] for cell in header if cell.strip()]
            raise NoColumnError(f"there is no column {name!r}. {suggestion(name, names)}")
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are named {name!r}. Rename all but one.")
        positions[name] = found[0]
    return positions


def header_score(row: Sequence[str], wanted: Sequence[str]) -> tuple[int, int]:
    """The header is the first row with the most wanted names, and then the most cells."""
    cells = [*filter(str.strip, row)]
    names = set(map(_plain, wanted))
    line = _plain(" ".join(cells))  # most rows have none of the names, and this shows it at once
    found = names.intersection(map(_plain, set(cells))) if any(x in line for x in names) else ()
    return len(found), len(cells)


def find_header(preview: Sequence[NumberedRow], wanted: Sequence[str]) -> NumberedRow:
    if not any("".join(row).strip() for _, row in preview):
        raise InputError("it is empty. Give a table with a row of column names.")
    line, names = max(preview, key=lambda numbered: header_score(numbered[1], wanted))
    if header_score(names, wanted)[0] < (count := header_score(wanted, wanted)[0]):
        for (upper, above), (lower, below) in itertools.pairwise(preview):
            if line in (upper, lower) and header_score([*above, *below], wanted)[0] == count:
                raise InputError(
                    f"the column names are on two rows, {upper} and {lower}. Put them on one."
                )
    if header_score(names, wanted)[0] == 0 and preview[-1][0] >= PREVIEW_ROWS:
        known = [cell.strip()[:60] for cell in names if cell.strip()]
        raise NoColumnError(
            f"there is no column {wanted[0]!r} in the first {PREVIEW_ROWS} lines, where the names "
            f"must stand. {suggestion(wanted[0], known)}"
        )
    return line, names


def check_above(
    preview: Sequence[NumberedRow], header: NumberedRow, wanted: Sequence[str], keep_rows: bool
) -> None:
    """What stands above the header is skipped, so it must not be data."""
    line, (found, width) = header[0], header_score(header[1], wanted)
    above = [(at, row) for at, row in preview if at < line and "".join(row).strip()]
    data = [at for at, row in above if sum(map(_is_number, row)) >= max(2, width / 2)]
    if data and any(at < data[0] and header_score(row, wanted)[0] == found for at, row in above):
        raise _second_header(f"line {line}")
    if data:
        warn(
            f"what stands above the header on line {line} is skipped, but looks like data (line "
            f"{data[0]}). If those are subjects, move the header above them."
        )
    elif above and keep_rows:
        warn(f"the title above the header on line {line} is left out.")


def check_one_header(cells: Cells) -> None:
    first, *others = cells.columns.values()
    names = [x for x in cells.header if x.strip() and not _is_number(x)] if others else []
    if (is_header := first.isin(names or list(cells.columns)).to_numpy()).any():
        is_header = is_header & np.all([x.isin(names) for x in others], axis=0)
    if is_header.any():
        raise _second_header(f"{cells.unit} {cells.lines[is_header.argmax()]}")


def _second_header(place: str) -> InputError:
    return InputError(
        f"{place} is a second header, as where two files were joined. Give all rows the same "
        "columns, in the same order, below one header."
    )


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def collect(
    rows: Iterable[NumberedRow],
    header: NumberedRow,
    wanted: Sequence[str],
    keep_rows: bool = False,
    is_aligned: bool = False,
) -> Cells:
    """The wanted columns of the rows below the header. Spaces part the cells if `is_aligned`."""
    header_line, names = header
    positions, width = locate(names, wanted), len(names)
    named = max(place for place, name in enumerate(names) if name.strip()) + 1
    lines, parts, kept, short = array("q"), [], [], ""
    chunk: list[list[str]] = []
    last_rows: deque[NumberedRow] = deque(maxlen=LAST_ROWS)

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
            misfit = f"line {line} has {len(row)} cells, but the header has {width}."
            if header_score(row, wanted)[0] == len(positions) > 1:
                raise _second_header(f"line {line}")
            if "".join(row[width:]).strip():
                raise InputError(
                    f"{misfit} Give each column a heading, and put quotes round any cell that "
                    "holds the separator, such as a decimal comma."
                )
            if len(row) < named and is_aligned:
                raise InputError(
                    f"{misfit} A blank would shift the rest: write NA, or save as CSV."
                )
            if len(row) < named and not short:
                short = misfit
            row = [*row, *[""] * (width - len(row))]
        lines.append(line)
        last_rows.append((line, row))
        if keep_rows:
            kept.append(JOINT.join(row[:width]))
        chunk.append([row[position] for position in positions.values()])
        if len(chunk) == _CHUNK_ROWS:
            pack()
    pack()
    if short:
        warn(f"{short} Such rows are taken to lack their last cells. Check that none is shifted.")
    warn_of_summary_rows(last_rows, len(lines), header_line)
    table = pd.concat(parts, ignore_index=True)
    columns = {name: table[name] for name in positions}
    return Cells(columns, np.array(lines, dtype=np.int64), header=names, rows=kept)


def warn_of_summary_rows(last_rows: Sequence[NumberedRow], count: int, header_line: int) -> None:
    """Totals and the like end a table, and are named as such or set apart by its only gap."""
    suspects, counts = [], Counter(cell for _, row in last_rows for cell in set(row))
    for line, row in reversed(last_rows):  # a word that recurs is a value of its column
        if not any(counts[cell] == 1 and _SUMMARY.fullmatch(cell.strip()) for cell in row):
            break
        suspects.append(line)
    for place, (line, _) in enumerate(last_rows):
        before = count - len(last_rows) + place
        is_apart = place and line > last_rows[place - 1][0] + 1
        is_short = not all(cell.strip() for cell in last_rows[place][1])
        if (
            is_apart
            and is_short
            and before >= 20
            and last_rows[place - 1][0] == header_line + before
        ):
            suspects += [later for later, _ in list(last_rows)[place:]]
    if suspects:
        warn(
            f"the last rows ({list_values(sorted(set(suspects)))}) look like a summary, but count "
            "as subjects. If they are not subjects, delete them."
        )


def _plain(name: str) -> str:
    if name.isascii():  # the header is sought among many cells
        return " ".join(name.lower().split())
    return " ".join(
        normalize("NFKC", name).replace("\ufeff", "").replace("\u200b", "").casefold().split()
    )
