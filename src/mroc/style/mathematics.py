"""Set what stands between dollar signs in labels as mathematics. All other text stays text."""

import re
from collections.abc import Iterable

from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

from mroc.errors import InputError, option, warn
from mroc.style.sizes import MATHEMATICS


def formulas_in(labels: Iterable[str], is_asked_for: bool | None) -> list[str]:
    formulas = [x for label in labels for x in MATHEMATICS.findall(label)]
    if not is_asked_for:
        if is_asked_for is None and (meant := [x for x in formulas if re.search(r"[_^\\]", x)]):
            cure = f"For mathematics, give --math or {option('math', True)}."
            warn(f"{meant[0]} is printed as it is. {cure}")
        return []
    for formula in formulas:
        try:
            MathTextParser("path").parse(formula)
        except ValueError as error:
            cause = str(error).strip().splitlines()[-1][:100]
            raise InputError(
                f"The label {formula} is not mathematics that can be set. {cause}"
            ) from None
    return formulas


def set_formulas(figure: Figure, formulas: list[str]) -> None:
    """Wherever a label has brought them, as into a title beside a value of the user's."""
    pattern = "|".join(re.escape(formula).replace("\\ ", "[ \xa0]") for formula in formulas)
    for text in figure.findobj(Text) if formulas else ():
        parts = re.split(f"({pattern})", text.get_text())
        if len(parts) > 1:
            parts[::2] = [words.replace("$", r"\$") for words in parts[::2]]
            parts[1::2] = [formula.replace("\xa0", " ") for formula in parts[1::2]]
            text.set(text="".join(parts), parse_math=True)
