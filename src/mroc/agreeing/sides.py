"""One side of a comparison as a list of cells, from a run or from a table as people type it."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mroc.data.tables.numbers import decimal_marks, read_numbers
from mroc.data.tables.table import read_whole_table
from mroc.errors import InputError, option
from mroc.methods.table import BY_RESULT, MEASURES, label
from mroc.store.run import read_run
from mroc.study.results import Results
from mroc.study.summaries.estimates import SUMMARIES

_ROLES = {"method": "test", "rate": "value", "power": "value", "rejectionrate": "value"}
_ROLES |= {"α": "alpha", "samplesize": "n", "se": "mcse", "montecarloerror": "mcse"}
_NO_KEYS = {"test", "estimate", "summary", "value", "mcse", "iterations", "undefined"}
_NO_KEYS |= {"note", "adjustedpower", "adjustedmcse", ""}
_OUR_KEYS = {"study", "n", "model", "alpha"}
_AS_IN_THE_PAPER = {"A": "mean_calibration", "B": "roc_equality"}
_MISSING = re.compile(r"[-–—−:.\s]*|n/?a|nan|none|null|<na>", re.I)
_NUMBER = r"[-+−–]?[\d.,]*\d(?:e[-+]?\d+)? ?%?"
_CELL = re.compile(rf"([<>]?) ?({_NUMBER})(?: ?[(\[±][± ]*({_NUMBER})[)\]]?)?[ *†‡]*", re.I)


@dataclass(frozen=True)
class Cell:
    keys: Mapping[str, str]  # the scenario's values, with any study, model and alpha, as typed
    method: str
    summary: str  # empty for a test's rejection rate
    value: float
    rounding: float = 0  # half of the last digit that is printed
    mcse: float = np.nan
    mcse_rounding: float = 0
    iterations: float = np.nan  # in which it was defined
    above: Mapping[str, str] = field(default_factory=dict)  # each key's last text that is not blank

    @property
    def is_rate(self) -> bool:
        return not self.summary or self.summary.endswith("coverage")


class Side(NamedTuple):
    cells: list[Cell]
    results: Results | None = None


def plain(name: object) -> str:
    """Hosmer–Lemeshow and hosmer_lemeshow are one name."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


def role_of(column: object) -> str:
    return _ROLES.get(plain(column), plain(column))


def side_of(given: Any, other: Side | None = None, percent: bool = False) -> Side:
    """The `other` side tells which columns of a wide table are methods."""
    if isinstance(given, str | Path) and (Path(given).expanduser() / "config.yaml").is_file():
        given = read_run(given)
    if isinstance(given, Results):
        tables = [x.astype(object).map(_as_text) for x in (given.power, given.estimates) if len(x)]
        methods = [name for study in given.studies.values() for name in study.results]
        cells = [cell for table in tables for cell in _cells(table, methods, (), False)]
        return Side([replace(x, rounding=0, mcse_rounding=0) for x in cells], given)
    known = other.cells if other else []
    methods = [*dict.fromkeys(cell.method for cell in known)]
    keys = dict.fromkeys(key for cell in known for key in cell.keys)
    if isinstance(given, str | Path):
        headings = ["n", *keys, "test", "estimate", *methods, *map(label, methods)]
        given = read_whole_table(str(Path(given).expanduser()), headings)
    elif not isinstance(given, pd.DataFrame):
        if not hasattr(given, "to_pandas"):
            raise InputError("Give each side as results, a run's folder, a data frame or a file.")
        given = given.to_pandas()
    elif any(given.index.names):
        given = given.reset_index()
    return Side(list(_cells(given.astype(object).map(_as_text), methods, keys, percent)))


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.15g}"
    return "" if value is None or value is pd.NA else str(value).strip()


def _cells(
    table: pd.DataFrame, methods: Collection[str], known_keys: Collection[str], percent: bool
) -> Iterator[Cell]:
    names = {plain(x): name for name in [*BY_RESULT, *methods] for x in (label(name), name)}
    names |= {plain(name): name for name in methods}
    if "mean_calibration" in methods and {"A", "B"} <= {*table, *table.to_numpy().ravel()}:
        table = table.rename(columns=_AS_IN_THE_PAPER).replace(_AS_IN_THE_PAPER)
    summaries = {plain(x): name for name, words in SUMMARIES.items() for x in (words, name)}
    roles = _roles(table)
    layouts = _layouts(table, roles, names, summaries, known_keys)
    keys = [x for x in table if x not in layouts and roles[x] not in _NO_KEYS]
    marks = decimal_marks(re.findall(_NUMBER, " ".join(table[list(layouts)].to_numpy().ravel())))
    by_column: dict[tuple[str, str], list[Cell]] = {}
    above: dict[str, str] = {}
    for row in table.to_dict("records"):
        above = above | {str(x): row[x] for x in keys if row[x]}
        own = {roles[x]: text for x, text in row.items() if x not in layouts}
        for column, (method, summary) in layouts.items():
            if _MISSING.fullmatch(text := row[column].replace("·", ".")):
                continue
            method = (
                method
                or own.get("estimate" if "summary" in own else "test")
                or own.get("estimate", "")
            )
            method = names.get(plain(method), method) or _only_estimate(methods)
            summary = summary or own.get("summary", "")
            summary = summaries.get(plain(summary), summary)
            cell = Cell({str(x): row[x] for x in keys}, method, summary, 0, above=above)
            cell = _with_numbers(cell, text, own, marks or {"."}, percent and cell.is_rate, column)
            by_column.setdefault((column, cell.summary), []).append(cell)
    # 0.50 is often typed as 0.5, so the digits are those of the whole column.
    for (_, summary), cells in by_column.items():
        is_telling = sum(bool(cell.value % 1) for cell in cells) >= 5  # or else its like tell more
        alike = (
            cells
            if is_telling
            else [x for k, own in by_column.items() if k[1] == summary for x in own]
        )
        rounding = min(cell.rounding for cell in alike)
        of_errors = min((x.mcse_rounding for x in cells if x.mcse >= 0), default=0)
        yield from (replace(cell, rounding=rounding, mcse_rounding=of_errors) for cell in cells)


def _roles(table: pd.DataFrame) -> dict[Any, str]:
    """Such as `test` for a column named Method, unless another has that role already."""
    if len(repeated := table.columns[table.columns.duplicated()]):
        raise InputError(f"Two columns are named {repeated[0]!r}. Rename one.")
    taken = set(map(plain, table))
    return {x: plain(x) if role_of(x) in taken else role_of(x) for x in table}


def _layouts(
    table: pd.DataFrame,
    roles: Mapping[Any, str],
    names: Mapping[str, str],
    summaries: Mapping[str, str],
    known_keys: Collection[str],
) -> dict[Any, tuple[str, str]]:
    """Each column of results, with the method and the summary that its heading names, if any."""
    if values := [x for x in table if roles[x] == "value"]:
        return {values[0]: ("", "")}
    layouts: dict[Any, tuple[str, str]] = {}
    no_results = _NO_KEYS | _OUR_KEYS | set(map(role_of, known_keys))
    for column in table:
        method, _, summary = str(column).rpartition(":")
        if plain(summary) in summaries:
            layouts[column] = method.strip(), summary
        elif plain(column) in names:
            layouts[column] = str(column), ""
        elif layouts and roles[column] not in no_results and _holds_results(table[column]):
            layouts[column] = str(column), ""  # a method that the other side lacks
    if not layouts:
        raise InputError(
            "No column holds results. Name a column after each test, as our tables do, or give the "
            "columns `test` and `power`, or `estimate`, `summary` and `value`."
        )
    return layouts


def _holds_results(texts: Iterable[str]) -> bool:
    return all(_CELL.fullmatch(text) or _MISSING.fullmatch(text) for text in texts)


def _only_estimate(methods: Collection[str]) -> str:
    estimates = [name for name in methods if name in MEASURES or name not in BY_RESULT]
    if len(estimates) != 1:
        raise InputError("A row names no method. Add or fill the column `test` or `estimate`.")
    return estimates[0]


def _with_numbers(
    cell: Cell, text: str, row: Mapping[str, str], marks: set[str], percent: bool, column: Any
) -> Cell:
    def printed(number: str) -> tuple[float, float]:
        """The value, and half of its last digit."""
        number = number.replace("–", "-").strip()
        digits, exponent = re.findall(r"(?:[.,](\d+))?(?:[eE]([-+]?\d+))?[ %]*$", number)[0]
        place = int(exponent or 0) - len(digits) - 2 * (percent or "%" in number)
        return read_numbers([number], marks, percent)[0], 10.0**place / 2

    if text.lower() in ("inf", "-inf"):
        return replace(cell, value=np.nan)
    if not (parts := _CELL.fullmatch(text)) or np.isnan((found := printed(parts[2]))[0]):
        raise InputError(
            f"{text[:60]!r}, in the column {column}, is no number. Correct or empty it."
        )
    value, rounding = found
    if parts[1] and cell.is_rate:  # "<0.001" is 0, as far as the table shows
        value = float(parts[1] == ">")
    if cell.is_rate and not 0 <= value <= 1:
        cure = (
            "Correct it."
            if percent or value < 0
            else f"If the rates are percentages, give {option('percent', True)}."
        )
        raise InputError(f"{text!r}, in the column {column}, is no rate from 0 to 1. {cure}")
    mcse, mcse_rounding = printed(parts[3] or row.get("mcse") or "nan")
    count, undefined = read_numbers([row.get("iterations", ""), row.get("undefined") or "0"], {"."})
    return replace(
        cell,
        value=value,
        rounding=rounding,
        mcse=mcse,
        mcse_rounding=mcse_rounding,
        iterations=count - undefined,
    )
