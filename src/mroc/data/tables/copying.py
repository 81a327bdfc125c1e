"""A user's table as CSV, with one more column, and otherwise as it was."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

from mroc.data.tables.layout import JOINT, Cells
from mroc.errors import counted, list_values, warn
from mroc.files import atomic
from mroc.progress import with_progress

_MAY_RUN = re.compile(rf"(?:^|{JOINT})\s*(?:[=@+]|-(?![\d.,]+(?:{JOINT}|$)))")
# A sign alone, or before a number or plain words, as in + and -ve, calls nothing and reads no cell.
_IS_HARMLESS = re.compile(
    r"\s*([-+=@]+|[-+] ?[\d.,\s]+([eE][-+]?\d+)?%?|[-+@][^\W\d_]+( [^\W\d_]+)*)\s*"
)


def write_copy(cells: Cells, name: str, column: Sequence[str], path: Path) -> None:
    """The cells must have been read with their `rows`."""
    changed: list[str] = []

    def guarded(row: str) -> list[str]:
        parts = row.split(JOINT)
        if _MAY_RUN.search(row):
            for place, cell in enumerate(parts):
                if _MAY_RUN.match(cell) and not _IS_HARMLESS.fullmatch(cell):
                    parts[place] = f"'{cell}"
                    changed.append(cells.header[place])
        return parts

    is_ascii = all(row.isascii() for row in (*cells.header, *cells.rows))
    encoding = (
        "utf-8-sig" if cells.needs_mark and not (is_ascii and cells.unit == "row") else "utf-8"
    )
    with atomic(path) as partial, partial.open("w", encoding=encoding, newline="") as file:
        writer = csv.writer(
            file, delimiter=";" if cells.decimal_marks == {","} else ",", lineterminator="\n"
        )
        writer.writerow([*guarded(JOINT.join(cells.header)), name])
        rows = with_progress(zip(cells.rows, column, strict=True), "Writing", total=len(column))
        writer.writerows([*guarded(row), new] for row, new in rows)
    if changed:
        warn(
            f"A spreadsheet would run {counted(len(changed), 'cell')} as a formula, in "
            f"{list_values([*dict.fromkeys(changed)])}. Each now starts with an apostrophe."
        )
