"""A table of text in Markdown or LaTeX, in which users' text stays text."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import pandas as pd

_IN_LATEX = {mark: f"\\{mark}" for mark in "&%$#_{}"}
_IN_LATEX |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_IN_LATEX |= {mark: f"${mark}$" for mark in "<>|"} | {"[": "{[}", "*": "{*}", "−": "$-$"}
_IN_LATEX |= {"≤": r"$\leq$", "≥": r"$\geq$", "±": r"$\pm$", "×": r"$\times$"}


def markdown_text(value: Any) -> str:
    """Markdown that shows the value, whatever it holds."""
    if isinstance(value, float):
        return "" if pd.isna(value) else f"{value:.4f}".rstrip("0").rstrip(".")
    return re.sub(r"([\\`*\[\]<>|$&~#]|\b_|_\b)", r"\\\1", " ".join(str(value).split()))


def as_markdown(table: pd.DataFrame) -> str:
    def line(cells: Iterable[Any]) -> str:
        return f"| {' | '.join(map(markdown_text, cells))} |"

    rows = table.itertuples(index=False)
    return "\n".join([line(table.columns), "|---" * table.shape[1] + "|", *map(line, rows)])


def as_latex(table: pd.DataFrame) -> str:
    def line(cells: Iterable[str]) -> str:
        texts = ("".join(map(_latex_letter, " ".join(cell.split()))) for cell in cells)
        return " & ".join(texts) + r" \\"

    body = map(line, table.itertuples(index=False))
    top = rf"\begin{{tabular}}{{{'l' * table.shape[1]}}}"
    return "\n".join(
        [top, r"\hline", line(table.columns), r"\hline", *body, r"\hline", r"\end{tabular}"]
    )


def _latex_letter(letter: str) -> str:
    if "α" <= letter <= "ω" and letter not in "\u03bf\u03c2":  # LaTeX has no name for these two
        return f"$\\{unicodedata.name(letter).split()[-1].lower().replace('lamda', 'lambda')}$"
    return _IN_LATEX.get(letter, letter)
