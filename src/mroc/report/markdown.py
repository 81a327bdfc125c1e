"""Fill a Markdown template, in which users' text stays text."""

import re
from collections.abc import Iterable
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined


def markdown(package: str, template: str, **facts: Any) -> str:
    templates = Environment(
        loader=PackageLoader(package),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {"text": _text, "table": _table}
    return templates.get_template(template).render(**facts)


def _text(value: Any) -> str:
    """Markdown that shows the value, whatever it holds."""
    if isinstance(value, float):
        return "" if pd.isna(value) else f"{value:.4f}".rstrip("0").rstrip(".")
    return re.sub(r"([\\`*\[\]<>|$&~#]|\b_|_\b)", r"\\\1", " ".join(str(value).split()))


def _table(table: pd.DataFrame) -> str:
    def line(cells: Iterable[Any]) -> str:
        return f"| {' | '.join(map(_text, cells))} |"

    rows = table.itertuples(index=False)
    return "\n".join([line(table.columns), "|---" * table.shape[1] + "|", *map(line, rows)])
