"""Numbers in a config: how they may be typed, and their one spelling in names."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from mroc.errors import InputError, warn
from mroc.study.formula import Formula

Value = float | str  # of a scenario
Values = dict[str, Value]

_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}( \d{3})+(\.\d+)?")
_RANGE = re.compile(r"(\d+(?:\.\d+)?)(?:[-−]| [-−] )(\d+(?:\.\d+)?)")
_INTERVAL = re.compile(r"[(\[][^()]+,[^()]+[)\]]")
_YEAR = r"(?:19|20)\d\d"
_DATE = re.compile(
    rf"{_YEAR}(-\d\d?|/\d\d|/{_YEAR})|\d\d/{_YEAR}(?<!2000)|\d{{1,4}}(?P<mark>[-/.])\d\d?(?P=mark)\d{{1,4}}"
)
_LIKE_A_DATE = re.compile(rf"{_YEAR}(/\d|_\d\d?)")
_NAMED = re.compile(r"name\(([-+*/^\d. ]+)\)")  # keeps 001 or 70/30 from being a number
_ROUND_OFF = 1e-14  # relative


def number(value: Any) -> float:
    """The number meant by 1/3, -1/8, 1e5 or 100_000."""
    if isinstance(value, list | tuple | dict | set):
        raise InputError("expected one number here.")
    text = " ".join(str(value).split()).replace("−", "-")
    parts = [re.sub(r"^([-+]) ", r"\1", part.strip()) for part in text.split("/", 1)]
    parts = [part.replace(" ", "") if _THOUSANDS.fullmatch(part) else part for part in parts]
    if any(re.search(r"[\d.] [-+]?[\d.]", part) for part in parts):
        raise InputError(f"a comma is missing in {text[:60]!r}. Part a list's values as in [1, 2].")
    try:
        result = float(parts[0]) / float(parts[1] if parts[1:] else 1)
    except (ValueError, ZeroDivisionError):
        result = math.nan
    if not math.isfinite(result):
        raise InputError(f"{text[:60]!r} is not a number. Write one such as 0.5, 1/3 or 1e5.")
    return result + 0.0  # one spelling for zero


def whole_number(value: Any) -> int:
    if not number(value).is_integer():
        raise InputError(f"{value} is not a whole number.")
    is_exact = str(value).isdecimal() and len(str(value)) < 400  # long seeds stay exact
    return int(value) if is_exact else int(number(value))


def canonical(value: Value) -> str:
    """One short spelling for each number: 100, 0.25, 1/3."""
    if isinstance(value, str):
        return value
    value = float(value)
    decimal, fraction = repr(value).removesuffix(".0"), Fraction(value).limit_denominator(1000)
    return str(fraction) if len(decimal) > 12 and float(fraction) == value else decimal


def check_commas(values: Any) -> Any:
    """Where a list may stand, 100 250 can be one number or two. 1 000 can only be one."""
    is_list = isinstance(values, list | tuple)
    texts = [" ".join(x.split()) for x in (values if is_list else [values]) if isinstance(x, str)]
    spaced = [text for text in texts if _THOUSANDS.fullmatch(text)]
    if spaced and all(re.search(" [1-9]", text) for text in spaced):
        as_two, as_one = spaced[0].replace(" ", ", "), spaced[0].replace(" ", "")
        if is_list:
            raise InputError(f"a comma may be missing in {spaced[0]}. Write {as_two} or {as_one}.")
        warn(f"{spaced[0]} is read as {as_one}. For several values, write [{as_two}].")
    if is_list and "000" in texts:
        warn("A comma parts a list's values, so 1,000 is read as 1 and 0. Write 1000.")
    return values


@cache
def scenario_value(text: str) -> Value:
    """A number, a constant expression such as logit(0.05), or else a name."""
    if named := _NAMED.fullmatch(text):
        return named[1]
    if is_range_or_date(text):
        return text
    with suppress(InputError):
        return number(text)
    is_a_sum = re.search(r" [-+−] |\d[-+−]\d", text)
    if re.fullmatch(r"[-+−\d\s.,/]*", text) and re.search(r"\d[, /]|^$", text) and not is_a_sum:
        return number(text)  # a slip in a number must not pass for a name, or 1 -2 for a sum
    try:
        formula = Formula(text)
    except InputError:
        if text.count("(") != text.count(")") and not _INTERVAL.fullmatch(text):
            raise InputError(
                f"the brackets of {text[:60]!r} do not match. Quote a value that holds a comma."
            ) from None
        if re.fullmatch(r"-?\w+\([-+*/^\d. ]+\)", text):
            raise
        return text
    if formula.names or formula.text_names:
        return text
    if not math.isfinite(value := float(formula({}))):
        raise InputError(f"{text[:60]} gives {value}, not a finite number.")
    return value + 0.0


def is_range_or_date(text: str) -> bool:
    """Such as 40-49, 2024-10 and 2019/20."""
    if ends := _RANGE.fullmatch(text):
        is_a_difference = " " in text and "." in text  # such as 0.25 - 1
        if float(ends[1]) < float(ends[2]) and not is_a_difference:
            return True
    return bool(_DATE.fullmatch(text))


def warn_if_either(text: str) -> None:
    """Where a value could be a number or a name, say which it is taken for."""
    if isinstance(value := scenario_value(text), str):
        years = re.fullmatch(r"(\d+)/(\d+)", text)
        is_a_ratio = years and (int(years[2]) - int(years[1])) % 100 != 1
        if is_a_ratio or (_RANGE.fullmatch(text) and " " in text):
            warn(f"{text} is taken as a name. For a number, write ({text}).")
    elif (_RANGE.fullmatch(text) and not (" " in text and "." in text)) or _LIKE_A_DATE.fullmatch(
        text
    ):
        warn(
            f"{text} is taken as the number {value:.10g}. For a name, write name({text}). For the "
            f"number, write {value:.10g}."
        )


def describe(values: Mapping[str, Value]) -> str:
    return ", ".join(f"{name} = {canonical(value)}" for name, value in values.items())


def evaluate(formula: Formula, values: Mapping[str, Any]) -> Any:
    """A formula of a scenario's numbers and names, and of any columns among them."""
    return formula(
        values, {name: np.asarray(canonical(values[name])) for name in formula.text_names}
    )


def nearest(value: Value, levels: Iterable[Value]) -> Value:
    """The level from which a number differs only by round-off, as 5.6e-17 does from 0."""
    numbers = [level for level in levels if not isinstance(level, str)]
    if isinstance(value, str) or not numbers:
        return value
    best = min(numbers, key=lambda level: abs(level - value))
    return best if abs(best - value) <= _ROUND_OFF * max(map(abs, numbers)) else value


def without_round_off(value: float, scale: float) -> float:
    """0.1 for 0.09999999999999999, among numbers of up to this size. 1/3 stays as it is."""
    short = round(value, 9 - math.floor(math.log10(scale))) + 0.0 if scale else value
    return short if abs(short - value) <= _ROUND_OFF * scale else value
