"""Kinds of value that several keys take."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

from mroc.study.formula import Formula
from mroc.study.values import whole_number


def _formula(text: str) -> str:
    Formula(text)
    return text


Whole = Annotated[int, BeforeValidator(whole_number)]


FormulaText = Annotated[str, AfterValidator(_formula)]
