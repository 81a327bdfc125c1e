"""The colours, frames, legends and notes that every figure shares."""

import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mroc.style.sizes import PAGE_WIDTH, wrap

RED, BLUE, GREY = "#D7191C", "#0072B2", "#8C8C8C"

# The dashes keep both curves in view where they coincide, and apart without colour.
CURVES: dict[str, dict[str, Any]] = {
    "development": {"color": BLUE, "linestyle": (0, (1, 1))},
    "roc": {"color": "black"},
    "mroc": {"color": RED, "linestyle": (0, (4, 1.5))},
}
FPR, TPR = "False positive rate", "True positive rate"

_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.titlepad": 3,
    "figure.labelsize": 9,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "lines.linewidth": 1.2,
    "hatch.linewidth": 0.4,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # embedded as TrueType, since journals refuse Type 3
    "ps.fonttype": 42,
    "svg.hashsalt": "mroc",
    "text.parse_math": False,  # a user's $ is a dollar
}
_FONT: ContextVar[dict[Any, Any] | None] = ContextVar("font", default=None)


def styled() -> AbstractContextManager[None]:
    """Whatever the user's own settings, so that a file looks the same for all."""
    return mpl.style.context(["default", _STYLE, _FONT.get() or {}])


@contextmanager
def in_font(family: str | None) -> Iterator[None]:
    """For all that is `styled` meanwhile, its mathematics too."""
    styles = {"rm": "", "cal": "", "it": ":italic", "bf": ":bold", "bfit": ":italic:bold"}
    pattern = re.sub(r"([\\:,-])", r"\\\1", family or "")
    settings = {f"mathtext.{key}": pattern + style for key, style in styles.items()}
    settings |= {
        "font.family": family or "",
        "mathtext.fontset": "custom",
        "mathtext.fallback": "stix",
    }
    token = _FONT.set(settings if family else None)
    try:
        yield
    finally:
        _FONT.reset(token)


def literal_text() -> AbstractContextManager[None]:
    """For drawing on a user's axes, whose style is otherwise theirs."""
    return mpl.rc_context({"text.parse_math": False})


def new_figure(height: float, width: float = PAGE_WIDTH) -> Figure:
    return Figure((width, height), layout="constrained")


def unit_square(ax: Axes, top: float = 1) -> None:
    """Equal axes from 0 to `top`, with the diagonal."""
    ax.plot([0, top], [0, top], color=GREY, linewidth=0.5, zorder=1)
    ax.set(xlim=(-0.02 * top, 1.02 * top), ylim=(-0.02 * top, 1.02 * top))
    ax.set_box_aspect(1)
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_formatter("{x:g}")


def corner_text(ax: Axes, lines: Sequence[str], size: float = 7) -> None:
    ax.text(
        0.96, 0.04, "\n".join(lines), transform=ax.transAxes, ha="right", va="bottom", size=size
    )


def add_notes(figure: Figure, notes: Sequence[str | None]) -> None:
    """Small print below everything else, in a strip that is added to the figure."""
    width, height = figure.get_size_inches()
    lines = [line for note in notes if note for line in textwrap.wrap(note, int(width * 18.5))]
    if lines:
        figure.set_size_inches(width, height + 0.12 * len(lines) + 0.08)
        figure.supxlabel("\n".join(lines), size=6.5)


def add_legend(figure: Figure, handles: Sequence[Any], labels: Sequence[str]) -> None:
    """Above everything else, in as few rows as fit."""
    labels = [wrap(label, int(figure.get_figwidth() * 13)) for label in labels]
    longest = max(len(line) for label in labels for line in label.splitlines() or [""])
    rows = math.ceil(len(labels) / max(int(figure.get_figwidth() / (0.062 * longest + 0.4)), 1))
    figure.set_figheight(figure.get_figheight() + 0.16 * rows)
    columns = math.ceil(len(labels) / rows)
    figure.legend(handles, labels, loc="outside upper center", ncols=columns, columnspacing=1.2)


def ink(ax: Axes) -> Any:
    """Black, or whatever the style of a user's axes has in its place."""
    return ax.xaxis.label.get_color()


def tint(ax: Axes, colour: str, strength: float) -> tuple[float, ...]:
    """A pale colour for a band. EPS has no transparency."""
    pairs = zip(to_rgb(colour), to_rgb(ax.get_facecolor()), strict=True)
    return tuple(strength * own + (1 - strength) * paper for own, paper in pairs)


def reference_line(ax: Axes, y: float) -> Line2D:
    """Black dashes on white, which show on a bar of any colour."""
    return ax.axhline(
        y,
        color=ink(ax),
        gapcolor=ax.get_facecolor(),
        linewidth=0.6,
        linestyle=(0, (3, 2)),
        zorder=3,
    )


def plain_frame(ax: Axes) -> None:
    ax.yaxis.set_major_formatter("{x:g}")
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="0.9", linewidth=0.4)
    ax.set_axisbelow(True)


def new_axes() -> Axes:
    """In a figure that pyplot shows."""
    return shown(new_figure(5, 5)).subplots()


def shown(figure: Figure) -> Figure:
    """Hand a figure to pyplot, so that a notebook shows it."""
    from matplotlib import pyplot

    return pyplot.figure(FigureClass=lambda *_, **__: figure)  # type: ignore[arg-type]
