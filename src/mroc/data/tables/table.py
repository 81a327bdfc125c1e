"""The one reader of users' tables: columns as numbers or as names."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NoReturn, Self

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute

from mroc.data.dropping import check_missing_times, doubt_of_dropping
from mroc.data.sample import Floats, Mask
from mroc.data.tables.formats import read_cells
from mroc.data.tables.layout import JOINT, Cells, NoColumnError, check_one_header
from mroc.data.tables.numbers import look_like_codes, read_numbers
from mroc.data.tables.text import GUESSED
from mroc.data.tables.typed import cells_of, distinct, with_labels
from mroc.errors import (
    InputError,
    collected_warnings,
    counted,
    list_values,
    located,
    option,
    per_column,
    warn,
)

_MISSING = ["", ".", "na", "n/a", "#n/a", "#na", "<na>", "nan", "null", "#null!", "\\n"]
_MISSING += [f".{letter}" for letter in "abcdefghijklmnopqrstuvwxyz_"]  # Stata's and SAS's
_BLANKS = "[\x00-\x20\x7f\xa0\u2000-\u200b\u202f\ufeff]+"
YES_NO = dict.fromkeys(["true", "t", "yes", "y"], 1.0)
YES_NO |= dict.fromkeys(["false", "f", "no", "n"], 0.0)


def read_table(
    file: str, columns: Sequence[str], missing: Sequence[str] = (), keep_rows: bool = False
) -> "Table":
    """Read the named columns of a CSV, xlsx, Parquet, Stata, SPSS or SAS file.

    Cells that hold one of the `missing` codes come back empty. COLUMN=CODE is for one column.
    """
    with located(file), collected_warnings() as notes:
        cells = read_cells(file, list(dict.fromkeys(columns)), keep_rows)
        if len(cells.lines) == 0:
            raise InputError("it has column names but no rows. Check that it was saved whole.")
        check_one_header(cells)
    for note in notes:
        warn(f"{file}: {note}")
    trimmed = {name: column.str.strip() for name, column in cells.columns.items()}
    for code in missing:
        name, _, own = code.partition("=")
        is_for_one = bool(own) and name in trimmed
        pattern = rf"{re.escape((own if is_for_one else code).strip())}([.,]0*)?"
        hits = {
            x: trimmed[x].str.fullmatch(pattern, case=False)
            for x in ([name] if is_for_one else trimmed)
        }
        trimmed |= {x: trimmed[x].mask(hit, "") for x, hit in hits.items()}
        if len(
            counts := {x: hit.sum() for x, hit in hits.items() if hit.any()}
        ) > 1 and _is_plausible(code):
            warn(
                f"{file}: {code} is taken as missing in several columns ({per_column(counts)}). If "
                "it is a real value in one, name the column in which it is a code, as in "
                f"{option('missing', f'{next(iter(counts))}={code}')}."
            )
    return Table(file, replace(cells, columns=trimmed))


def read_whole_table(file: str, headings: Sequence[str]) -> pd.DataFrame:
    """Every cell as text, below the row that has the first of these headings to be found."""
    with located(file):
        for heading in headings:
            with suppress(NoColumnError), collected_warnings() as notes:
                cells = read_cells(file, [heading], keep_rows=True)
                break
        else:
            raise InputError(
                f"it has none of the columns {list_values(headings, 12)}. Rename its own so."
            )
        check_one_header(cells)
    for note in (x for x in notes if not x.endswith("is left out.")):  # no copy is made of these
        warn(f"{file}: {note}")
    table = pd.DataFrame(
        [row.split(JOINT) for row in cells.rows], columns=[x.strip() for x in cells.header]
    )
    return table.loc[:, table.columns != ""]


def table_of(values: Any, name: str) -> "Table":
    cells = cells_of(values, name)
    return Table("The data", replace(cells, columns={name: cells.columns[name].str.strip()}))


def _has(cells: Any, mark: str) -> bool:
    return bool(compute.any(compute.match_substring(cells, mark)).as_py())


def _has_stray_letter(words: set[str]) -> bool:
    """Beside Y and N, a T may stand for transferred, unless there is an F too."""
    initials = {word[0] for word in words}
    is_mixed = initials & {"t", "f"} and initials & {"y", "n"}
    return bool(is_mixed) and any(
        x in words and opposite not in initials for x, opposite in ("tf", "ft", "yn", "ny")
    )


def _is_plausible(code: str) -> bool:
    """As a real value. A word or a negative number is a code wherever it stands."""
    return read_numbers([code])[0] >= 0


@dataclass(frozen=True)
class Table:
    file: str
    cells: Cells

    def __len__(self) -> int:
        return len(self.cells.lines)

    def rows(self, keep: Mask) -> Self:
        columns = {name: column[keep] for name, column in self.cells.columns.items()}
        return replace(
            self, cells=replace(self.cells, columns=columns, lines=self.cells.lines[keep])
        )

    @cached_property
    def _plain_numbers(self) -> dict[str, Floats]:
        """The columns that hold nothing else, as most do. They need no closer look."""
        found = {}
        for name, column in self.cells.columns.items():
            cells, marks = pa.array(column), self.cells.decimal_marks
            if self.cells.labels.get(name) or ("," in marks and _has(cells, ".")):
                continue  # a point may then mark thousands
            with suppress(pa.ArrowInvalid):
                cells = compute.replace_substring(cells, ",", ".") if marks == {","} else cells
                found[name] = np.array(cells.cast(pa.float64()), dtype=float)
        return {name: values for name, values in found.items() if np.isfinite(values).all()}

    def missing(self, name: str) -> Mask:
        if name in self._plain_numbers:
            return np.zeros(len(self), dtype=bool)
        return self.cells.columns[name].str.lower().isin(_MISSING).to_numpy()

    def complete(
        self, drop: bool, names: Sequence[str] = (), outcome: str = "", time: str | None = None
    ) -> Self:
        """Drop the rows with a missing value, or else refuse them."""
        gaps = {name: self.missing(name) for name in names or self.cells.columns}
        incomplete, doubt = np.logical_or.reduce(list(gaps.values())), ""
        if not incomplete.any():
            return self
        if outcome:
            known = ~gaps[outcome]
            outcomes = self.labels(outcome).to_numpy(str)[known]
            with located(self.file):
                check_missing_times(outcomes, gaps[time][known] if time else ~known[known])
            doubt = doubt_of_dropping(outcomes, incomplete[known])
        if incomplete.all() or not drop:
            name = next(name for name, gap in gaps.items() if gap[incomplete.argmax()])
            dropping = "" if drop else f", or drop them with {option('drop_missing', True)}"
            raise InputError(
                f"{self.file}: a value is missing in {incomplete.sum():,} of "
                f"{counted(len(self), 'row')}; the first is on {self.place(incomplete)}, in column "
                f"{name!r}. " + (doubt or f"Fill them in{dropping}.")
            )
        if doubt:
            warn(f"{self.file}: {doubt}")
        return self.rows(~incomplete)

    def place(self, rows: Mask) -> str:
        return f"{self.cells.unit} {self.cells.lines[rows.argmax()]}"

    def texts(self, name: str) -> NDArray[np.str_]:
        """The cells, with any labels in place of their codes, and empty where missing."""
        return np.where(self.missing(name), "", self.names(name).to_numpy(dtype=str))

    def labels(self, name: str) -> "pd.Series[str]":
        """The cells as names, so without the differences that no reader could see."""
        column = with_labels(self.cells.columns[name], self.cells.labels.get(name, {}))
        if column.str.contains("[^!-~]").any():
            tidy = column.str.normalize("NFC").str.replace(_BLANKS, " ", regex=True)
            return tidy.str.strip()
        return column

    def with_distinct_labels(self) -> Self:
        labels = {name: distinct(own) for name, own in self.cells.labels.items()}
        return replace(self, cells=replace(self.cells, labels=labels))

    def names(self, name: str) -> "pd.Series[str]":
        """As `labels`, for a column whose words are shown or compared, so must be right."""
        labels = self.labels(name)
        if self.cells.is_encoding_guessed:
            foreign = [label for label in labels.unique() if not label.isascii()]
            if foreign:
                warn(f"{self.file}: column {name!r} holds {list_values(foreign, 3)}. {GUESSED}")
        return labels

    def numbers(self, name: str, percent: bool = False) -> Floats:
        """NaN where a value is missing. A column of yes and no counts as 1 and 0."""
        values = self.meanings(name)
        if values is None:
            values = self.codes(name, percent)
        if (wrong := ~np.isfinite(values) & ~self.missing(name)).any():
            cell = self.cells.columns[name].iloc[wrong.argmax()]
            if re.match(r"\d{1,4}([-/.])\w{1,3}\1\d{1,4}\b", cell) and cell.count(".000") == 0:
                cure = "It looks like a date. Give a plain number, such as a count of days."
            elif re.fullmatch(r"[\d.,]*[.,]\d{3}", cell):
                cure = "Leave out any thousands mark, and use one decimal mark in the whole file."
            else:
                cure = "Replace it with one, or empty the cell if it is missing."
            self.refuse(name, wrong, f"is not a clear number. {cure}")
        return values

    def measurements(self, name: str, cure: str = "empty those cells") -> Floats:
        """As `numbers`, with a warning if some look like codes for missing."""
        values = self.numbers(name)
        if (suspect := look_like_codes(values)).any():
            warn(
                f"{self.file}: column {name!r} holds {list_values(np.unique(values[suspect]))}, "
                f"first on {self.place(suspect)}, far from its other values. If such a value is a "
                f"code for missing, {cure}."
            )
        return values

    def meanings(self, name: str) -> Floats | None:
        """What the words or value labels stand for, if they are yes and no, or numbers."""
        if name in self._plain_numbers:
            return None
        words = self.labels(name).str.lower()
        is_word = words.isin(YES_NO).to_numpy()
        if is_word.any():
            if _has_stray_letter(set(words[is_word].unique())):
                return None
            values = np.where(is_word, words.map(YES_NO).to_numpy(float), self.codes(name))
            return values if (np.isin(values, [0, 1]) | self.missing(name)).all() else None
        if labels := list(self.cells.labels.get(name, {}).values()):  # R saves a factor so
            is_factor = not np.isnan(read_numbers(labels)).any()
            return pd.to_numeric(words, errors="coerce").to_numpy(float) if is_factor else None
        return None

    def two_readings(self, name: str) -> str | None:
        """Words that set out both, if a column's codes differ from what their labels mean."""
        if not self.cells.labels.get(name) or (meanings := self.meanings(name)) is None:
            return None
        codes = self.codes(name)
        if np.isnan(codes).all() or np.array_equal(meanings, codes, equal_nan=True):
            return None
        pairs = [f"{code} = {label}" for code, label in self.cells.labels[name].items()]
        return (
            f"{self.file}: column {name!r} is coded {list_values(pairs)}, so a number could mean "
            "the code, or the label's own value (1 for yes and 0 for no)."
        )

    def codes(self, name: str, percent: bool = False) -> Floats:
        """The cells as numbers, whatever their labels, and NaN for any that is none."""
        if name in self._plain_numbers and not percent:
            return self._plain_numbers[name].copy()
        column = self.cells.columns[name].where(~self.missing(name), "nan")
        if not percent and "," not in self.cells.decimal_marks:
            try:
                return np.array(pa.array(column).cast(pa.float64()), dtype=float)
            except pa.ArrowInvalid:
                pass  # not all are plain numbers
        codes, cells = pd.factorize(column)
        values: Any = read_numbers(cells.tolist(), self.cells.decimal_marks, percent)
        return np.array(values)[codes]

    def refuse(self, name: str, wrong: Mask, problem: str) -> NoReturn:
        cell = self.cells.columns[name].iloc[wrong.argmax()]
        others = f" ({wrong.sum() - 1:,} more like it follow.)" if wrong.sum() > 1 else ""
        raise InputError(
            f"{self.file}: {cell[:60]!r} on {self.place(wrong)}, in column {name!r}, "
            f"{problem}{others}"
        )
