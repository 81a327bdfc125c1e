"""Write tables that a spreadsheet opens safely."""

import re
from collections.abc import Iterable
from io import StringIO
from pathlib import Path
from typing import Any

import pandas as pd
from packaging.version import Version

from mroc.files import write_text

# Later versions always read numbers back exactly, and no longer take the option.
_EXACTLY: Any = (
    {"float_precision": "round_trip"} if Version(pd.__version__) < Version("3.1") else {}
)
_FORMULA_STARTS = "=+-@\t\r"


def to_csv(table: pd.DataFrame, digits: int | None = None) -> str:
    safe = table.rename(columns=_as_text)
    for name in safe.select_dtypes(exclude=["number", "bool"]):
        safe[name] = safe[name].where(safe[name].isna(), safe[name].map(_as_text))
    number_format = f"%.{digits}g" if digits else None
    return safe.to_csv(index=False, float_format=number_format, lineterminator="\n")


def write_csv(table: pd.DataFrame, path: str | Path, digits: int | None = None) -> None:
    write_text(path, to_csv(table, digits))


def read_csv(path: Path | StringIO, text_columns: Iterable[str] = ()) -> pd.DataFrame:
    """Read what `write_csv` wrote. Names such as `NA` or `2024` stay names."""
    names = dict.fromkeys(["study", "test", "rival", *text_columns], "str")
    table = pd.read_csv(path, dtype=names, keep_default_na=False, na_values=[""], **_EXACTLY)
    apostrophe = f"^'(?='*[{re.escape(_FORMULA_STARTS)}])"
    return pd.DataFrame(table.replace(apostrophe, "", regex=True))


def _as_text(cell: Any) -> Any:
    """A spreadsheet would run =1+1 as a formula. A leading apostrophe keeps it text."""
    is_a_formula = isinstance(cell, str) and cell.lstrip("'").startswith(tuple(_FORMULA_STARTS))
    return f"'{cell}" if is_a_formula else cell
