"""The one reader of users' tables: columns as numbers, outcomes, risks or labels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn, Self

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from scipy.special import expit

from mroc.readers.formats import read_cells
from mroc.readers.layout import Cells
from mroc.readers.numbers import read_numbers
from mroc.sample import Floats, list_values

Mask = NDArray[np.bool_]

_MISSING = ["", ".", "na", "n/a", "#n/a", "#na", "<na>", "nan", "null", "#null!"]
_BLANKS = "[\x00-\x20\x7f\xa0\u2000-\u200b\u202f\ufeff]+"
_YES_NO = dict.fromkeys(["true", "t", "yes", "y"], 1.0) | dict.fromkeys(
    ["false", "f", "no", "n"], 0.0
)


def read_table(file: str, columns: Sequence[str]) -> "Table":
    """Read the named columns of a CSV, xlsx, Parquet, Stata, SPSS or SAS file."""
    try:
        cells = read_cells(file, list(dict.fromkeys(columns)))
        if len(cells.lines) == 0:
            raise ValueError("it has column names but no rows. Check that it was saved whole.")
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
    trimmed = {name: column.str.strip() for name, column in cells.columns.items()}
    return Table(file, replace(cells, columns=trimmed))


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

    def missing(self, name: str) -> Mask:
        return self.cells.columns[name].str.lower().isin(_MISSING).to_numpy()

    def complete(self, drop: bool, option: str, names: Sequence[str] | None = None) -> Self:
        """Drop the rows with a missing value, or else refuse them and name `option` as the cure."""
        gaps = {name: self.missing(name) for name in names or self.cells.columns}
        incomplete = np.logical_or.reduce(list(gaps.values()))
        if incomplete.all() or (incomplete.any() and not drop):
            name = next(name for name, gap in gaps.items() if gap[incomplete.argmax()])
            cure = "Fill them in." if drop else f"Fill them in, or drop them with {option}."
            raise ValueError(
                f"{self.file}: {incomplete.sum():,} of {len(self):,} rows have a missing value; "
                f"the first is on {self.place(incomplete)}, in column {name!r}. {cure}"
            )
        return self.rows(~incomplete)

    def place(self, rows: Mask) -> str:
        return f"{self.cells.unit} {self.cells.lines[rows.argmax()]}"

    def texts(self, name: str) -> NDArray[np.str_]:
        """The cells, with any labels in place of their codes, and empty where missing."""
        return np.where(self.missing(name), "", self.labels(name).to_numpy(dtype=str))

    def labels(self, name: str) -> "pd.Series[str]":
        """The cells as names, so without the differences that no reader could see."""
        labels = self.cells.labels.get(name, {})
        spelt = {code if isinstance(code, str) else f"{code:.15g}": x for code, x in labels.items()}
        column = self.cells.columns[name].replace(spelt) if spelt else self.cells.columns[name]
        if column.str.contains("[^!-~]").any():
            tidy = column.str.normalize("NFC").str.replace(_BLANKS, " ", regex=True)
            return tidy.str.strip()
        return column

    def numbers(self, name: str, percent: bool = False) -> Floats:
        """NaN where a value is missing. A column of yes and no counts as 1 and 0."""
        values = self._yes_no(name)
        if values is None:
            values = self._parse(name, percent)
        if (wrong := ~np.isfinite(values) & ~self.missing(name)).any():
            cell = self.cells.columns[name].iloc[wrong.argmax()]
            cure = (
                "Write it without a thousands mark." if cell[:1].isdigit() and "," in cell else ""
            )
            self._refuse(name, wrong, f"is not a clear number. {cure or 'Replace it with one.'}")
        return values

    def risks(self, name: str, scale: str) -> Floats:
        values = self.numbers(name, percent=scale == "percent")
        if scale == "logit":
            return np.asarray(expit(values))
        if (wrong := (values < 0) | (values > 1)).any():
            self._refuse(
                name,
                wrong,
                "is not a risk from 0 to 1. Are the risks percentages or logits? Say so with "
                "--scale percent or --scale logit.",
            )
        return values

    def outcomes(self, name: str, event: str | None) -> Floats:
        """1 for an event and 0 for none. `event` names the value that marks one."""
        yes_no, numbers = self._yes_no(name), self._parse(name, percent=False)
        values = numbers if yes_no is None else yes_no
        if event is None and np.isin(values, [0, 1]).all():
            return values
        texts = self.labels(name).str.lower()
        is_numeric = not np.isnan(values).any()
        found = np.unique(values).tolist() if is_numeric else sorted(texts.unique())
        if event is not None and len(found) <= 2:
            wanted = event.strip().lower()
            number = _YES_NO.get(wanted, read_numbers([wanted], False, False)[0])
            for is_event in (texts == wanted).to_numpy(), numbers == number, values == number:
                if is_event.any():
                    return np.asarray(is_event, dtype=float)
        raise self._outcome_error(name, values, len(found), event)

    def _outcome_error(
        self, name: str, values: Floats, levels: int, event: str | None
    ) -> ValueError:
        listed = list_values(sorted(self.labels(name).unique()))
        if ((values >= 0) & (values <= 1)).all() and ((values > 0) & (values < 1)).any():
            cure = "These look like risks: are --outcome and --risk swapped?"
        elif levels > 2:
            odd = ~np.isin(values, [0, 1])
            cure = f"An outcome has two values. Recode the others (see {self.place(odd)})."
        elif event is None:
            cure = "Say which marks an event, with --event VALUE."
        else:
            cure = f"None of them is {event!r}. Give one of them to --event."
        return ValueError(f"{self.file}: the outcome column {name!r} holds {listed}. {cure}")

    def _yes_no(self, name: str) -> Floats | None:
        """The column as 1 and 0, if it has such words, and beside them only 1, 0 and gaps."""
        words = self.labels(name).str.lower()
        is_word = words.isin(_YES_NO).to_numpy()
        if not is_word.any():
            return None
        values = np.where(is_word, words.map(_YES_NO).to_numpy(float), self._parse(name, False))
        return values if (np.isin(values, [0, 1]) | self.missing(name)).all() else None

    def _parse(self, name: str, percent: bool) -> Floats:
        column = self.cells.columns[name].where(~self.missing(name), "nan")
        if not percent:
            try:
                return np.array(pa.array(column).cast(pa.float64()), dtype=float)
            except pa.ArrowInvalid:
                pass  # not all are plain numbers
        codes, distinct = pd.factorize(column)
        values: Any = read_numbers(distinct.tolist(), self.cells.decimal_comma, percent)
        return np.array(values)[codes]

    def _refuse(self, name: str, wrong: Mask, problem: str) -> NoReturn:
        cell = self.cells.columns[name].iloc[wrong.argmax()]
        others = f" ({wrong.sum() - 1:,} more like it follow.)" if wrong.sum() > 1 else ""
        raise ValueError(
            f"{self.file}: {cell[:60]!r} on {self.place(wrong)}, in column {name!r}, "
            f"{problem}{others}"
        )
