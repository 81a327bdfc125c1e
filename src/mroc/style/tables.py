"""A table of text in Markdown or LaTeX, in which users' text stays text."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import pandas as pd

from mroc.errors import warn

_IN_LATEX = {mark: f"\\{mark}" for mark in "&%$#_{}"}
_IN_LATEX |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_IN_LATEX |= {mark: f"${mark}$" for mark in "<>|"} | {"[": "{[}", "*": "{*}", "−": "$-$"}
_IN_MATHS = {
    "≤": "leq",
    "≥": "geq",
    "±": "pm",
    "×": "times",
    "≈": "approx",
    "≠": "neq",
    "∞": "infty",
}
_IN_MATHS |= {"√": "surd", "∑": "sum", "∈": "in", "→": "rightarrow", "←": "leftarrow", "∼": "sim"}
_IN_MATHS |= {"⋅": "cdot", "∂": "partial", "∫": "int", "∝": "propto", "≡": "equiv", "µ": "mu"}
_IN_LATEX |= {mark: f"$\\{name}$" for mark, name in _IN_MATHS.items()}
_IN_LATEX |= {mark: f"$^{{{unicodedata.digit(mark)}}}$" for mark in "⁰¹²³⁴⁵⁶⁷⁸⁹"}
_IN_LATEX |= {mark: f"$_{{{unicodedata.digit(mark)}}}$" for mark in "₀₁₂₃₄₅₆₇₈₉"}
_GREEK_CAPITALS = "ΓΔΘΛΞΠΣΦΨΩ"  # the others look like Latin ones, and LaTeX has no name for them


def markdown_text(value: Any) -> str:
    """Markdown that shows the value, whatever it holds."""
    if isinstance(value, float):
        return "" if pd.isna(value) else f"{value:.4f}".rstrip("0").rstrip(".")
    return re.sub(
        r"([\\`*\[\]<>|$&~#]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", " ".join(str(value).split())
    )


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
    is_small_greek = "α" <= letter <= "ω" and letter not in "\u03bf\u03c2"  # which have no name
    if is_small_greek or letter in _GREEK_CAPITALS:
        name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        return f"$\\{name if is_small_greek else name.title()}$"
    if letter not in _IN_LATEX and letter > "\u017f" and letter not in "–—‘’“”…€":
        warn(f"pdfLaTeX cannot set {letter}. Use XeLaTeX or LuaLaTeX, with a font that has it.")
    return _IN_LATEX.get(letter, letter)
