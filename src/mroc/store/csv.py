"""Write tables that a spreadsheet opens safely."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
from packaging.version import Version

from mroc.files import atomic

# Later versions always read numbers back exactly, and no longer take the option.
_EXACTLY: Any = (
    {"float_precision": "round_trip"} if Version(pd.__version__) < Version("3.1") else {}
)
_FORMULA_STARTS = "=+-@\t\r"


def write_csv(table: pd.DataFrame, path: Path, digits: int | None = None) -> None:
    safe = table.rename(columns=_as_text)
    for name in safe.select_dtypes(exclude=["number", "bool"]):
        safe[name] = safe[name].map(_as_text)
    with atomic(path) as partial:
        safe.to_csv(partial, index=False, float_format=f"%.{digits}g" if digits else None)


def read_csv(path: Path, text_columns: Iterable[str] = ()) -> pd.DataFrame:
    """Read what `write_csv` wrote. Names such as `NA` or `2024` stay names."""
    names = dict.fromkeys(["study", "test", "rival", *text_columns], "str")
    table = pd.read_csv(path, dtype=names, keep_default_na=False, na_values=[""], **_EXACTLY)
    apostrophe = f"^'(?=[{re.escape(_FORMULA_STARTS)}])"
    return pd.DataFrame(table.replace(apostrophe, "", regex=True))


def _as_text(cell: Any) -> Any:
    """A spreadsheet would run =1+1 as a formula. A leading apostrophe keeps it text."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple(_FORMULA_STARTS)) else cell
