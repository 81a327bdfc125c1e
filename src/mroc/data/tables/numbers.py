"""Numbers as people type them: 0,25 and 12.5% and 1.2E-03 and 1,234.5."""

import re
from collections.abc import Iterable, Sequence, Set
from math import nan
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from mroc.data.sample import Floats

_NUMBER = re.compile(r"([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[eE]([+-]?\d{1,4}))? ?(%?)")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+(?:[{decimal}]\d+)? ?%?")
    for mark, decimal in [(",", "."), (".", ","), (" '’", ".,")]
}
_WITH_MARK = re.compile(r"[-+]?\d*[.,]\d+([eE][-+]?\d+)? ?%?")
_CODES_FOR_MISSING = [float(digit * length) for digit in "789" for length in range(2, 9)]
_CODES_FOR_MISSING += [97, 98, 997, 998, 9997, 9998, 99.9, 99.99, 999.9, 999.99]


def read_numbers(
    cells: Sequence[str], file_marks: Set[str] = frozenset(), percent: bool = False
) -> list[float]:
    """The cells of one column as numbers; NaN for any that is none, or could be two.

    Whether 1,234 or 1.234 is more than a thousand is settled by the column's other cells, or else
    by the decimal marks of the file. With `percent`, a cell is a percentage even without its sign.
    """
    cells = [normalize("NFKC", cell).replace("−", "-").strip("'\"= ") for cell in cells]
    marks = {mark for cell in cells if (mark := _decimal_mark(cell))} or file_marks
    return [_read(_with_decimal_point(cell, marks), percent) for cell in cells]


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Those that the cells prove. Words and dates prove nothing."""
    numbers = [cell for cell in map(str.strip, cells) if _WITH_MARK.fullmatch(cell)]
    return {mark for cell in numbers if (mark := _decimal_mark(cell.rstrip("% ")))}


def marks_of_text(cells: Iterable[str]) -> set[str]:
    """Of a file that holds both numbers and text: a comma, if its text has decimal commas.

    Its numbers must then be spelt with one too, since a point would mark thousands.
    """
    return {","} if decimal_marks(cells) == {","} else set()


def _decimal_mark(cell: str) -> str | None:
    """The decimal mark that this cell proves its column to use."""
    if "," in cell and "." in cell:
        return max(",.", key=cell.rfind)
    for mark, other in ",.", ".,":
        if mark in cell:
            if cell.count(mark) > 1:
                return other
            return None if _GROUPED[mark].fullmatch(cell) else mark
    return None


def _with_decimal_point(cell: str, marks: Set[str]) -> str:
    if _GROUPED[" '’"].fullmatch(cell):
        cell = re.sub("[ '’]", "", cell)
    if "," in cell and _GROUPED[","].fullmatch(cell):
        if "." in cell or marks == {"."}:
            return cell.replace(",", "")
        if marks != {","}:
            return ""
    elif "," in marks and _GROUPED["."].fullmatch(cell):
        return cell.replace(".", "").replace(",", ".") if "," in cell or marks == {","} else ""
    return cell.replace(",", ".")


def _read(cell: str, percent: bool) -> float:
    if not (match := _NUMBER.fullmatch(cell)):
        return nan
    # Moving the exponent, unlike dividing by 100, gives exactly the number that 0.125 gives.
    return float(f"{match[1]}e{int(match[2] or 0) - 2 * bool(match[3] or percent)}")


def look_like_codes(values: Floats) -> NDArray[np.bool_]:
    """Values such as −99 and 999, if they lie further from the rest than those are spread."""
    suspect = np.isin(np.abs(values), _CODES_FOR_MISSING) | (values == -9)
    rest = values[~suspect & ~np.isnan(values)]
    if len(rest) < 5:
        return np.zeros(len(values), dtype=bool)
    low, high, spread = rest.min(), rest.max(), max(np.ptp(rest), 1)
    is_only_negative = (values < 0) & (low >= 0)
    return np.asarray(
        suspect & ((values < low - spread) | (values > high + spread) | is_only_negative)
    )
