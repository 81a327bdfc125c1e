"""One measure of each model in each subgroup, with its interval."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from mroc.methods.table import label
from mroc.style import canvas
from mroc.style.looks import looks_of
from mroc.style.sizes import PAGE_WIDTH, wrap
from mroc.validation.number_text import Numbers

_IDEAL = {"oe_ratio": 1, "slope": 1, "intercept": 0}
_RATIOS = {"oe_ratio"}
_POOLED = "Pooled; thin line: a new centre"
_PAGE_HEIGHT = 9  # inches, beyond which the rows are set closer

Forest = Sequence[Numbers]  # as from `Comparison.forest`


def forest_figure(forests: Mapping[str, Forest], width: float = PAGE_WIDTH) -> Figure:
    """A panel for each measure."""
    longest = max(forests.values(), key=lambda rows: len(_places(rows)))
    with canvas.styled():
        figure = canvas.new_figure(height_of(longest, width), width)
        axes = figure.subplots(1, len(forests), sharey=True, squeeze=False)[0]
        for ax, (measure, rows) in zip(axes, forests.items(), strict=True):
            legend = draw_forest(ax, measure, rows, _places(longest))
        if len(legend) > 1:
            canvas.add_legend(figure, list(legend.values()), list(legend))
    return figure


def height_of(rows: Forest, width: float) -> float:
    names, models = _names(_places(rows), width), {row["model"] for row in rows}
    lines = max(name.count("\n") + 1 for name in names[:-1] or names)
    least = max(0.09 * len(models), 0.12 * lines)
    return len(names) * max(least, min(least + 0.14, _PAGE_HEIGHT / len(names))) + 0.7


def draw_forest(ax: Axes, measure: str, rows: Forest, places: Sequence[Any] = ()) -> dict[str, Any]:
    """Gives each model's handle."""
    places, models = list(places) or _places(rows), [*dict.fromkeys(row["model"] for row in rows)]
    looks, handles = looks_of(models, keep_fixed=False), {}
    for index, model in enumerate(models):
        offset, look = 0.7 * ((index + 0.5) / len(models) - 0.5), looks[model].curve
        own = [row for row in rows if row["model"] == model and "subgroup" in row]
        y = np.array([places.index(row["subgroup"]) for row in own]) + offset
        estimate, low, high = (
            np.array([row[key] for row in own]) for key in ("estimate", "low", "high")
        )
        if measure in _RATIOS and (is_zero := estimate == 0).any():  # which a log axis lacks
            edge = ax.get_yaxis_transform()
            ax.plot(
                0.01 + 0 * y[is_zero], y[is_zero], "<", color=look["color"], ms=3, transform=edge
            )
            estimate = np.where(is_zero, np.nan, estimate)
        ax.hlines(y, low, high, color=look["color"], linewidth=1)
        [handles[model]] = ax.plot(estimate, y, **look)
        handles[model].set(markersize=4, linestyle="")
        for row in (row for row in rows if row["model"] == model and "subgroup" not in row):
            at = len(places) - 1 + offset
            ax.hlines(
                at, row["prediction_low"], row["prediction_high"], color=look["color"], lw=0.6
            )
            ax.hlines(at, row["low"], row["high"], color=look["color"], lw=3)
            ax.plot(row["estimate"], at, "|", color=canvas.ink(ax), markersize=6)
    if measure in _IDEAL:
        ax.axvline(_IDEAL[measure], color=canvas.GREY, linewidth=0.6, zorder=1)
    _scale(ax, is_log=measure in _RATIOS)
    ax.set_yticks(
        range(len(places)), _names(places, ax.figure.bbox.width / ax.figure.dpi), parse_math=False
    )
    ax.tick_params("y", length=0)
    ax.set(xlabel=label(measure), ylim=(len(places) - 0.5, -0.5))
    ax.spines[["top", "right"]].set_visible(False)
    return handles


def _scale(ax: Axes, is_log: bool) -> None:
    if not is_log:
        ax.xaxis.set_major_locator(MaxNLocator(4))
        return
    ax.set_xscale("log")
    ax.autoscale(axis="x")
    low, high = ax.get_xlim()
    steps = [1] if high / low > 300 else [1, 3] if high / low > 60 else [1, 2, 5]
    ax.xaxis.set_major_locator(LogLocator(subs=steps) if high / low > 6 else MaxNLocator(4))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter("")


def _places(rows: Forest) -> list[Any]:
    """The subgroups, with None for the whole cohort, and then any line for the pooled centres."""
    places = [*dict.fromkeys(row["subgroup"] for row in rows if "subgroup" in row)]
    return places + ([_POOLED] if any("subgroup" not in row for row in rows) else [])


def _names(places: Sequence[Any], width: float) -> list[str]:
    short = (
        textwrap.shorten(x, 60) if " " in x else x[:60]
        for x in (y or "Whole cohort" for y in places)
    )
    return [wrap(name, int(width * 5)) for name in short]
