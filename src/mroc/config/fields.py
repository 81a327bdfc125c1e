"""Kinds of value that a config's keys take."""

import re
from contextlib import suppress
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    WithJsonSchema,
)

from mroc.data.columns import check_count
from mroc.data.sample import MAX_DRAWS
from mroc.errors import InputError
from mroc.settings import Several, as_list, distinct
from mroc.study.distributions import Distribution
from mroc.study.formula import Formula
from mroc.study.study import MAX_ITERATIONS
from mroc.study.summaries.columns import RESERVED
from mroc.study.values import (
    Value,
    check_commas,
    number,
    scenario_value,
    warn_if_either,
    whole_number,
)


def _formula(text: str) -> str:
    Formula(text)
    return text


def _count(least: int, most: int | None = None) -> WithJsonSchema:
    """YAML leaves 1e5 and 100 000 as text."""
    limits = {"minimum": least} | ({"maximum": most} if most else {})
    return WithJsonSchema({"type": ["integer", "string"], "pattern": "^[0-9 _.eE+/]+$", **limits})


def _named(pattern: str) -> WithJsonSchema:
    return WithJsonSchema({"type": "string", "pattern": f"^{pattern}$"})


_VALUE = WithJsonSchema({"type": ["string", "number", "boolean"]})
Whole = Annotated[int, BeforeValidator(whole_number), _count(0)]
FormulaText = Annotated[str, AfterValidator(_formula), _VALUE]


def _file_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,59}", name):
        raise InputError(
            f"{name!r} will name a file. Use up to 60 letters, digits, '_', '-' and '.', and "
            "start with a letter or a digit."
        )
    return name


def _variable(name: str) -> str:
    if not name.isidentifier():
        raise InputError(f"{name!r} is not a name for formulas. Use letters, digits and '_'.")
    return name


def _grid_name(name: str) -> str:
    if name in RESERVED or name.endswith(("_statistic", "_pvalue", "_error")):
        raise InputError(f"{name!r} is the name of a column in the results. Choose another name.")
    return _variable(name)


def _flat(values: list[Any]) -> list[Any]:
    if any(isinstance(value, list | dict) for value in values):
        raise InputError(
            "a value is one number or name, not a list. Give each list a name, such as `small`, "
            "and look it up in your generator; or give its parts as values under `scenarios`."
        )
    return values


def _grid_values(values: list[str]) -> list[str]:
    seen: dict[Value, str] = {}
    for text in values:
        if (value := scenario_value(text)) in seen:
            raise InputError(f"{text} repeats the value {seen[value]}. Give each value once.")
        seen[value] = text
        warn_if_either(text)
    return values


def _alpha(value: Any) -> float:
    if not 0 < (alpha := number(value)) < 1:
        raise InputError(f"{value} is not between 0 and 1. For 5%, write 0.05.")
    return alpha


def distribution_text(text: str) -> str:
    Distribution(text)
    return text


def _value_text(text: str) -> str:
    warn_if_either(text)
    return text


def _iterations(given: Any) -> int | str:
    """A count, or a formula of a scenario's values."""
    with suppress(InputError):
        if isinstance(given, str) and ((formula := Formula(given)).names or formula.text_names):
            return given.strip()
    return check_count(whole_number(given), "it", 1, MAX_ITERATIONS)


def _with_true_values(given: Any) -> Any:
    """A list of names stands for estimates whose true values are unknown."""
    if isinstance(given, dict):
        return {name: None if truth == "" else truth for name, truth in given.items()}
    if not all(isinstance(name, str) for name in as_list(given)):
        raise InputError("give a list of names, or `name: true value` lines, but not a mix.")
    return dict.fromkeys(distinct(as_list(given)))


Variable = Annotated[str, AfterValidator(_variable), _named("[^-0-9 .][^- .]*")]
GridName = Annotated[str, AfterValidator(_grid_name), _named("[^-0-9 .][^- .]*")]
ValueText = Annotated[str, AfterValidator(_value_text), _VALUE]
Names = Annotated[list[str], BeforeValidator(as_list), AfterValidator(distinct)]
Estimates = Annotated[dict[str, FormulaText | None], BeforeValidator(_with_true_values)]
FileName = Annotated[str, AfterValidator(_file_name), _named("[^-. /][^ /]{0,59}")]
_SHARE = {"type": ["number", "string"], "exclusiveMinimum": 0, "exclusiveMaximum": 1}
Alphas = Several[
    Annotated[
        float, BeforeValidator(_alpha), WithJsonSchema(_SHARE | {"pattern": "^[-0-9 .eE/]+$"})
    ]
]
Iterations = Annotated[
    int | str,
    PlainValidator(_iterations),
    PlainSerializer(lambda given: given),
    WithJsonSchema({"type": ["integer", "string"], "minimum": 1, "maximum": MAX_ITERATIONS}),
]
NullDrawCount = Annotated[
    Whole, AfterValidator(lambda x: check_count(x, "it", 1, MAX_DRAWS)), _count(1, MAX_DRAWS)
]
GridValues = Annotated[
    list[Annotated[str, _VALUE]],
    BeforeValidator(lambda given: _flat(as_list(check_commas(given)))),
    Field(min_length=1),
    AfterValidator(_grid_values),
]
