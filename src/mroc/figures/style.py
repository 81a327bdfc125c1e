"""Sizes, colours and saving, shared by every figure."""

import textwrap
import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.typing import RcKeyType

from mroc.calibration.catalogue import LABELS
from mroc.figures.fonts import fit_fonts
from mroc.files import atomic

PAGE_WIDTH = 7.2  # inches
RED, BLUE, GREY = "#D7191C", "#0072B2", "#8C8C8C"

# The dashes keep both curves in view where they coincide, and apart without colour.
CURVES: dict[str, dict[str, Any]] = {
    "development": {"color": BLUE, "linestyle": (0, (1, 1))},
    "roc": {"color": "black"},
    "mroc": {"color": RED, "linestyle": (0, (4, 1.5))},
}
FPR, TPR = "False positive rate", "True positive rate"

# Okabe and Ito's palette, with Tol's indigo: safe for the common kinds of colour blindness.
_COLOURS = ["#CC79A7", "#E69F00", "#332288", "#009E73", "#BBBBBB"]
_COLOURS += ["#56B4E9", "#D55E00", "#F0E442", "#000000"]
_MARKERS = "^vosDPX*p"

_STYLE: dict[RcKeyType, Any] = {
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
    "pdf.fonttype": 42,
    "svg.hashsalt": "mroc",
    "text.parse_math": False,  # a user's $ is a dollar
}


def styled() -> AbstractContextManager[None]:
    return mpl.rc_context(_STYLE)


def new_figure(height: float, width: float = PAGE_WIDTH) -> Figure:
    return Figure((width, height), layout="constrained")


def look_of(test: str, custom_tests: Sequence[str]) -> tuple[str, str, str]:
    """A test's colour, marker and hatching, which are the same in every figure of a run."""
    lap, index = divmod([*LABELS, *custom_tests].index(test), len(_COLOURS))
    return _COLOURS[index], _MARKERS[(index + lap) % len(_MARKERS)], ["", "/////", "....."][lap % 3]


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


def save(figure: Figure, path: Path) -> None:
    content = render(figure, path.suffix.removeprefix(".").lower())
    with atomic(path) as partial:
        partial.write_bytes(content)


def render(figure: Figure, kind: str) -> bytes:
    options: dict[str, Any] = {  # no date, so that the same figure is the same file
        "pdf": {"metadata": {"CreationDate": None}},
        "svg": {"metadata": {"Date": None}},
        "tiff": {"pil_kwargs": {"compression": "tiff_lzw"}},
    }
    content = BytesIO()
    with styled(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not")  # said once below
        fit_fonts(figure)
        figure.savefig(content, format=kind, dpi=300, **options.get(kind, {}))
    return content.getvalue()
