"""The colour, marker and hatching of each test or model."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from mroc.methods.table import BY_RESULT, output_of

_FIXED = {name: look for name in BY_RESULT if (look := output_of(name).look)}
_OTHERS = [("#D55E00", "X"), ("#56B4E9", "P"), ("#777777", "*"), ("#009E73", "s"), ("#882255", "p")]
_OTHERS += [("#E69F00", "v"), ("#999933", "<"), ("#0072B2", ">"), ("#CC79A7", "^")]
_GREY_BARS = [("1", ""), ("0.8", ""), ("0.25", ""), ("1", "//////"), ("0.55", "")]
_GREY_BARS += [("1", "xxxxxx"), ("1", "......"), ("0.8", "\\" * 6), ("1", "------")]
_DASHES: list[Any] = [(0, (4, 1.5)), (0, (1, 1)), "-", (0, (4, 1, 1, 1))]


class Look(NamedTuple):
    curve: dict[str, Any]
    bar: dict[str, Any]


def looks_of(
    names: Sequence[str], greyscale: bool = False, keep_fixed: bool = True
) -> dict[str, Look]:
    """A built-in test always has its own colour. Others take those that are left.

    Without `keep_fixed`, the names are a user's, such as models', and mean nothing to us.
    """
    fixed = _FIXED if keep_fixed else {}
    free = [pair for pair in _OTHERS if pair not in [fixed.get(name) for name in names]]
    others, looks = [name for name in names if name not in fixed], {}
    for place, name in enumerate(names):
        lap, index = divmod(others.index(name), len(free)) if name in others else (0, 0)
        colour, marker = fixed.get(name, free[index])
        curve: dict[str, Any] = {
            "color": colour,
            "marker": marker,
            "markersize": 2.5,
            "linestyle": _DASHES[(2 + (lap if keep_fixed else place)) % 4],
        }
        bar: dict[str, Any] = {
            "facecolor": colour,
            "hatch": "/////" if lap % 2 else "",
            "linewidth": 0,
        }
        if greyscale:
            shade, hatch = _GREY_BARS[place % len(_GREY_BARS)]
            curve |= {
                "color": "0.55" if place % 2 or place > 3 else "0",
                "markersize": 3.5,
                "linestyle": _DASHES[(place + 2 * (place > 3)) % 4],
            }
            bar = {"facecolor": shade, "hatch": hatch, "edgecolor": "black", "linewidth": 0.3}
        looks[name] = Look(curve | {"zorder": 2.5 if name == "unified" else 2}, bar)
    return looks
