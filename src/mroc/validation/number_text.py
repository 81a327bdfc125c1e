"""Numbers as text, with no more and no fewer digits than they can bear."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

Numbers = Mapping[str, Any]  # as from `Validation.to_dict`

LEVEL = 0.05
SMALLEST_SHOWN = 1e-5


def p_text(pvalue: float, floor: float = SMALLEST_SHOWN, name: str = "p") -> str:
    """Such as p = 0.012, or p < 0.00001 for what is too small to resolve."""
    if math.isnan(pvalue):
        return f"{name} undefined"
    if pvalue < floor:
        return f"{name} < {_round_up(min(floor, 1))}"
    digits = max(2, 1 - math.floor(math.log10(pvalue)))
    while pvalue < LEVEL <= round(pvalue, digits):  # 0.0496 must not pass for 0.050
        digits += 1
    return f"{name} = {pvalue:.{digits}f}"


def percent(share: float, decimals: int = 2) -> str:
    """With more decimals where a small share, or its complement, would otherwise be lost."""
    return f"{share:.{_decimals(100 * min(share, 1 - share), decimals)}%}"


def _decimals(value: float, least: int) -> int:
    """Enough for two significant digits."""
    return max(least, min(1 - math.floor(math.log10(value)), 12)) if 0 < value < math.inf else least


def shown(value: float, decimals: int = 3, sign: str = "") -> str:
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "infinite"
    return f"{value:{sign}.3g}" if abs(value) >= 1e6 else f"{value:{sign}z.{decimals}f}"


def small(value: float, decimals: int = 3) -> str:
    """For a quantity that rare events make tiny."""
    return shown(value, _decimals(value, decimals))


def interval(measure: Numbers, spell: Callable[[float], str] = shown) -> str:
    if math.isnan(measure["low"]):
        return ""
    return f"{spell(measure['low'])} to {spell(measure['high'])}"


def _round_up(bound: float) -> str:
    unit = 10 ** (math.floor(math.log10(bound)) - 1)
    rounded = math.ceil(bound / unit - 1e-9) * unit
    return np.format_float_positional(rounded, precision=2, fractional=False, trim="-")


def censored_in(result: Numbers) -> int:
    """The subjects whose outcome at the horizon is unknown."""
    return int(result.get("follow_up", {}).get("censored", 0))
