"""A scenario's values as users' code gets them."""

import math
from typing import Any, Self

from mroc.study.values import Value

SWITCHES = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_INFINITIES = {"inf": math.inf, "-inf": -math.inf}


class _StillItsText:
    """Releases up to 1.2.0 gave these values as text, and programs may treat them so."""

    text: str

    def __eq__(self, other: object) -> bool:
        return self.text == other if isinstance(other, str) else super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.text)

    def __str__(self) -> str:
        return self.text

    def __format__(self, how: str) -> str:
        return (
            super().__format__(how)
            if how[-1:].isalpha() and how[-1] != "s"
            else format(self.text, how)
        )

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "text":
            raise AttributeError(name)
        return getattr(self.text, name)  # such as .lower()

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return type(self), (self.text,)


class Switch(_StillItsText, int):
    """A name such as `false` or `on`: 0 or 1, to NumPy too."""

    def __new__(cls, text: str) -> Self:
        switch = int.__new__(cls, SWITCHES[text.lower()])
        switch.text = text
        return switch

    def __repr__(self) -> str:
        return repr(bool(self))


class Infinity(_StillItsText, float):
    def __new__(cls, text: str) -> Self:
        infinity = float.__new__(cls, _INFINITIES[text])
        infinity.text = text
        return infinity


class TextSwitch(str):
    """`no` beside names such as `ridge`: false in an `if`, but text. In 1.2.0, all were so."""

    def __bool__(self) -> bool:
        return SWITCHES[self.lower()]

    def __eq__(self, other: object) -> bool:
        return bool(self) == other if isinstance(other, bool) else str(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


def argument(value: Value, is_float: bool = False, among_names: bool = False) -> Any:
    """Whole numbers are ints, so that they can be sizes, unless they are meant as floats."""
    if not isinstance(value, str):
        return value if is_float or value % 1 else int(value)
    if value.lower() in SWITCHES:
        return TextSwitch(value) if among_names else Switch(value)
    return Infinity(value) if value in _INFINITIES and not among_names else value


def is_a_name(value: Value) -> bool:
    return isinstance(value, str) and value.lower() not in SWITCHES and value not in _INFINITIES
