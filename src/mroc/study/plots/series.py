"""Values with Monte Carlo errors against a scenario's value: as bars, or as curves."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator

from mroc.data.sample import Floats
from mroc.numerics.intervals import Z
from mroc.study.plots.naming import Naming
from mroc.study.values import Value, canonical
from mroc.style import canvas
from mroc.style.looks import Look
from mroc.style.sizes import wrap

ERROR_BARS = f"Error bars: ±{Z:.2f} Monte Carlo standard errors"


class XAxis(NamedTuple):
    name: str
    ticks: dict[Value, str]  # its values, each with its text
    width: float  # in inches

    @property
    def is_named(self) -> bool:
        return any(isinstance(value, str) for value in self.ticks)

    @property
    def has_bars(self) -> bool:
        return self.is_named or len(self.ticks) <= (4 if self.name == "n" else 2)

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
        if max(len(line) for text in texts for line in text.splitlines()) > letters + 2:
            ax.set_xticklabels([wrap(self.ticks[value], 18) for value in self.values], rotation=90)
        ax.set_xlim(-0.55, len(texts) - 0.45)

    def set_scale(self, ax: Axes) -> None:
        low, high = float(self.values[0]), float(self.values[-1])
        if low > 0 and high / low >= (4 if self.name == "n" else 15):
            ax.set_xscale("log")
            a_decade = self.width / np.log10(high / low)  # in inches
            steps = [1, 2, 5] if a_decade > 1.3 else [1, 3] if a_decade > 0.8 else [1]
            ax.xaxis.set_major_locator(LogLocator(subs=steps, numticks=9))
            ax.xaxis.set_major_formatter("{x:,g}")
            ax.xaxis.set_minor_formatter("")
        else:
            ax.xaxis.set_major_locator(MaxNLocator(max(int(2 * self.width), 2)))
            ax.xaxis.set_major_formatter("{x:,g}")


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
        is_share = column != "value" or set(rows["summary"]) == {"coverage"}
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
        colour = "black" if as_bars else looks[name].curve["color"]
        ax.vlines(places, low, high, color=colour, linewidth=0.5)
    if as_bars or x.is_named:
        x.set_categories(ax)
    else:
        x.set_scale(ax)
    canvas.plain_frame(ax)
    return handles
