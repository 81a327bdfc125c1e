"""Values with Monte Carlo errors against a scenario's value: as bars, or as curves."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from mroc.data.sample import Floats
from mroc.numerics.intervals import Z
from mroc.study.plots.naming import Naming
from mroc.study.values import Value, canonical
from mroc.style import canvas
from mroc.style.looks import Look
from mroc.style.sizes import wrap

ERROR_BARS = f"Error bars: ±{Z:.2f} Monte Carlo standard errors"


_THINNEST_BAR, _LETTER = 0.03, 0.062  # inches


class XAxis(NamedTuple):
    name: str
    ticks: dict[Value, str]  # its values, each with its text
    width: float  # in inches

    @property
    def is_named(self) -> bool:
        return any(isinstance(value, str) for value in self.ticks)

    def suits_bars(self, series: int) -> bool:
        """As in the paper, for as long as there are few sizes and the bars can be told apart."""
        count = len(self.ticks)
        if self.is_named or count <= (4 if self.name == "n" else 2):
            return True
        return self.name == "n" and count <= 6 and self.width / (count * series) >= _THINNEST_BAR

    @property
    def values(self) -> list[Value]:
        return list(self.ticks) if self.is_named else sorted(self.ticks)

    def column(self, rows: pd.DataFrame, name: str) -> Floats:
        """A column's entry for each of the axis's values, and NaN where there is none."""
        found = dict(zip(rows[self.name].map(canonical), rows[name], strict=True))
        return np.array([found.get(canonical(value), np.nan) for value in self.values], dtype=float)

    def set_categories(self, ax: Axes) -> None:
        letters = int(15 * self.width / len(self.ticks))
        texts = [wrap(self.ticks[value], letters) for value in self.values]
        ax.set_xticks(range(len(texts)), texts)
        lengths = [max(map(len, text.splitlines()), default=0) for text in texts]
        if any((a + b) / 2 * _LETTER > self.width / len(texts) for a, b in pairwise(lengths)):
            ax.set_xticklabels([wrap(self.ticks[value], 18) for value in self.values], rotation=90)
        ax.set_xlim(-0.55, len(texts) - 0.45)

    def set_scale(self, ax: Axes) -> None:
        """The ticks are the values that were simulated. Those that would crowd have no label."""
        values = np.array(self.values, dtype=float)
        is_log = values[0] > 0 and values[-1] / values[0] >= (4 if self.name == "n" else 15)
        ax.set_xscale("log" if is_log else "linear")
        along = np.log(values) if is_log else values
        places = self.width * 0.8 * (along - along[0]) / (np.ptp(along) or 1)
        labels, end = [], -np.inf
        for place, text in zip(places, map(self.ticks.__getitem__, self.values), strict=True):
            has_room = place - len(text) * _LETTER / 2 > end
            labels.append(text if has_room else "")
            end = place + len(text) * _LETTER / 2 + 0.02 if has_room else end
        ax.set_xticks(values, labels)
        ax.set_xticks([], minor=True)


def x_axis(naming: Naming, name: str, width: float) -> XAxis:
    levels = naming.scenarios.levels(name)
    ticks = {x: f"{x:,.0f}" if name == "n" else naming.value(name, x) for x in levels}
    return XAxis(name, ticks, width)


def x_label(name: str, labels: Mapping[str, str]) -> str:
    return labels.get(name, "Sample size, n" if name == "n" else name)


def undefined_note(most: int) -> str:
    return f"Iterations left out as undefined: at most {most:,} in a scenario."


def draw_series(
    ax: Axes,
    x: XAxis,
    series: Mapping[str, pd.DataFrame],
    column: str,
    looks: Mapping[str, Look],
    as_bars: bool = False,
) -> list[Any]:
    """Draw each table's `column`, and give the handles for a legend."""
    handles: list[Any] = []
    share = (0.84 if as_bars else 0.5) / len(series)
    for index, (name, rows) in enumerate(series.items()):
        y, margin = x.column(rows, column), Z * x.column(rows, "mcse")
        is_share = column != "value" or rows["summary"].str.endswith("coverage").all()
        limits = (0, 1) if is_share else (-np.inf, np.inf)
        low, high = np.clip([y - margin, y + margin], *limits)
        if as_bars or x.is_named:
            places = np.arange(len(y)) + (index - (len(series) - 1) / 2) * share
        else:
            places = np.array(x.values)
        if as_bars:
            handles.append(ax.bar(places, y, share, **looks[name].bar))
        else:
            look: dict[str, Any] = looks[name].curve | ({"linestyle": ""} if x.is_named else {})
            handles += ax.plot(places[~np.isnan(y)], y[~np.isnan(y)], linewidth=0.9, **look)
        colour = canvas.ink(ax) if as_bars else looks[name].curve["color"]
        ax.vlines(places, low, high, color=colour, linewidth=0.5)
        if as_bars and np.mean(to_rgb(looks[name].bar["facecolor"])) < 0.33:
            ax.vlines(places, low, y, color="white", linewidth=0.5)  # the half on a dark bar
    if as_bars or x.is_named:
        x.set_categories(ax)
    else:
        x.set_scale(ax)
    canvas.plain_frame(ax)
    return handles
