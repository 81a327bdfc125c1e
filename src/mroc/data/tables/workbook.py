"""Read an Excel sheet as its author sees it: with percentages, merged cells and hidden rows."""

import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any
from xml.parsers import expat

import numpy as np

from mroc.data.tables.layout import (
    PREVIEW_ROWS,
    Cells,
    NumberedRow,
    check_above,
    collect,
    find_header,
    header_score,
    locate,
)
from mroc.data.tables.numbers import marks_of_text
from mroc.data.tables.survey import check_bytes
from mroc.errors import InputError, counted, list_values, suggestion, warn

_ESCAPE = re.compile("_x(00(?!00)[01][0-9A-Fa-f])_")  # for a control character, such as a line end


@dataclass
class _Markup:
    """What a sheet records beside its values. Rows count from 1, and columns from 0."""

    hidden_rows: list[int] = field(default_factory=list)
    # By top row: each merged range's column and last row.
    merged: dict[int, list[tuple[int, int]]] = field(default_factory=dict)
    unsaved: dict[int, int] = field(default_factory=dict)  # by column: a formula without a value
    results: dict[int, set[bool]] = field(default_factory=dict)  # by column: are its formulas 0?


def read_workbook(
    path: Path, sheet: str | None, wanted: Sequence[str], keep_rows: bool = False
) -> Cells:
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("it is a zip archive, not a workbook. Unpack it first.")
        check_bytes(sum(member.file_size for member in archive.infolist()))
        settings = archive.read("xl/workbook.xml")
    if b"purl.oclc.org/ooxml" in settings:
        raise InputError("it is in Strict Open XML. Save it as a plain Excel workbook, or as CSV.")
    # Programs that cannot calculate ask Excel to, and XlsxWriter saves 0 until then.
    is_uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))
    import openpyxl

    with path.open("rb") as file, warnings.catch_warnings():
        # openpyxl warns of the styles and extensions that it skips, which hold no data.
        warnings.filterwarnings("ignore", module="openpyxl")
        try:
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            page, preview = _choose_sheet(book, sheet, wanted, path.name)
            check_above(preview, header := find_header(preview, wanted), wanted, keep_rows)
            return _read_sheet(page, header, wanted, is_uncalculated, keep_rows)
        except InputError:
            raise
        except (LookupError, SyntaxError, TypeError, ValueError, expat.ExpatError) as error:
            cause = " ".join(str(error.__cause__ or error).split())[
                :100
            ]  # a part is damaged or odd
            raise InputError(
                f"it cannot be read ({cause}). Open it in a spreadsheet program, and save it "
                "again, or as CSV."
            ) from None


def _choose_sheet(
    book: Any, sheet: str | None, wanted: Sequence[str], file: str
) -> tuple[Any, list[NumberedRow]]:
    sheets = {page.title: page for page in book.worksheets}
    if sheet is not None and sheet not in sheets:
        raise InputError(f"there is no sheet {sheet!r}. {suggestion(sheet, sheets)}")
    previews = {
        title: list(islice(_rows(page), PREVIEW_ROWS))
        for title, page in sheets.items()
        if title == sheet or (sheet is None and page.sheet_state == "visible")
    }
    scores = {
        title: max((header_score(row, wanted) for _, row in rows), default=(0, 0))
        for title, rows in previews.items()
    }
    complete = [title for title, (found, _) in scores.items() if found == len(set(wanted))]
    if len(complete) > 1:
        raise InputError(
            f"the sheets {', '.join(complete)} all have these columns. Name one, as in "
            f"'{file}#{complete[0]}'."
        )
    title = max(scores, key=scores.__getitem__)
    return sheets[title], previews[title]


def _read_sheet(
    page: Any, header: NumberedRow, wanted: Sequence[str], is_uncalculated: bool, keep_rows: bool
) -> Cells:
    markup, (header_row, names) = _read_markup(page), header
    for name, column in locate(names, wanted).items():
        has_only_zeros = is_uncalculated and markup.results.get(column) == {True}
        if has_only_zeros or markup.unsaved.get(column, 0) > header_row:
            raise InputError(
                f"the formulas in column {name!r} have no saved values. Open the file in a "
                "spreadsheet program, and save it."
            )
    first = islice(page.iter_rows(header_row + 1, values_only=True), PREVIEW_ROWS)
    places = locate(names, wanted).values()
    marks = marks_of_text(
        x for row in first for at, x in enumerate(row) if at in places and isinstance(x, str)
    )
    beyond: list[int] = []
    rows = _cut(_rows(page, *marks), header_row, len(names), beyond)
    cells = collect(_fill_merged(rows, markup, header_row), header, wanted, keep_rows)
    if beyond and keep_rows:
        warn(f"what stands right of the last heading, in row {list_values(beyond)}, is left out.")
    if hidden := np.intersect1d(markup.hidden_rows, cells.lines).astype(int).tolist():
        warn(
            f"the sheet hides or filters out {counted(len(hidden), 'row')} "
            f"({list_values(hidden)}), but those count as subjects. To leave them out, copy the "
            "visible rows to a new sheet."
        )
    return replace(cells, unit="row", decimal_marks=marks, needs_mark=True)


def _rows(page: Any, mark: str = ".") -> Iterator[NumberedRow]:
    page.reset_dimensions()  # some programs record a wrong size, which would cut rows off
    for number, row in enumerate(page.iter_rows(), start=1):
        yield number, [_text(cell, mark) for cell in row]


def _text(cell: Any, mark: str) -> str:
    """A cell shown as 27% holds 0.27. With its sign it reads the same under any --scale."""
    if cell.value is None:
        return ""
    if cell.data_type != "n":
        return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), str(cell.value))
    if "%" in re.sub(r'".*?"|[\\_*].', "", cell.number_format or ""):
        return f"{Decimal(repr(cell.value)).scaleb(2):f}%".replace(".", mark)
    return str(cell.value).replace(".", mark)


def _cut(
    rows: Iterable[NumberedRow], header_row: int, width: int, beyond: list[int]
) -> Iterator[tuple[int, list[str]]]:
    """A sheet's columns cannot slip, so notes to the right do no harm. `beyond` gets their rows."""
    for number, cells in rows:
        if number > header_row and any(cells[width:]):
            beyond.append(number)
        yield number, [*cells, *[""] * width][:width]


def _fill_merged(
    rows: Iterable[tuple[int, list[str]]], markup: _Markup, header_row: int
) -> Iterator[NumberedRow]:
    spans: dict[int, tuple[int, str]] = {}  # by column: the last row, and the value
    for number, row in rows:
        if number > header_row and any(row):
            starting = markup.merged.get(number, [])
            spans |= {column: (last, row[column]) for column, last in starting if row[column:]}
            for column, (last, value) in spans.items():
                if number <= last:
                    row[column] = value
        yield number, row


def _read_markup(page: Any) -> _Markup:
    """openpyxl's streaming mode drops these, and its other mode needs gigabytes."""
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    markup, row, cell = _Markup(), 0, {}
    lacks_value = False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, cell, lacks_value
        match tag.rpartition(":")[2]:
            case "row":
                row = int(attributes.get("r", row + 1))
                if attributes.get("hidden") in ("1", "true"):
                    markup.hidden_rows.append(row)
            case "c":
                cell = attributes
            case "f":
                lacks_value = "r" in cell
            case "v":  # a formula may give empty text, but not an empty number
                lacks_value &= cell.get("t") != "str"
                parser.CharacterDataHandler = found_value
            case "mergeCell":
                left, top, _, bottom = range_boundaries(attributes["ref"])
                markup.merged.setdefault(top, []).append((left - 1, bottom))

    def found_value(text: str) -> None:
        nonlocal lacks_value
        if lacks_value:
            markup.results.setdefault(coordinate_to_tuple(cell["r"])[1] - 1, set()).add(text == "0")
        lacks_value = False

    def end(tag: str) -> None:
        nonlocal lacks_value
        parser.CharacterDataHandler = None
        if lacks_value and tag.rpartition(":")[2] == "c":
            markup.unsaved[coordinate_to_tuple(cell["r"])[1] - 1] = row
            lacks_value = False

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    with page._get_source() as source:
        parser.ParseFile(source)
    return markup
