"""Power as a heat map: tests across, one value down, and a panel for each setting of the others.

Every cell shows its number, and the shades differ only in lightness, so nothing needs colour.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import compress
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mroc.data.sample import Floats
from mroc.methods.table import label
from mroc.study.plots.choices import FigureChoices
from mroc.study.plots.layout import each_model, names_beside, width_of
from mroc.study.plots.naming import Naming, rows_for
from mroc.study.values import Values, canonical
from mroc.style import canvas
from mroc.style.sizes import wrap

# In inches.
_ROW, _NARROWEST, _WIDEST, _GAP, _LETTER, _LINE = 0.125, 0.14, 0.3, 0.09, 0.052, 0.115
_SIZE = 6.5  # points
_MOST_ROWS = 60


class Panel(NamedTuple):
    title: str
    rows: list[str]
    power: Floats  # by row and test


def heatmap_figure(
    table: pd.DataFrame,
    naming: Naming,
    tests: list[str],
    choices: FigureChoices,
    ax: Axes | None = None,
) -> Figure:
    """In a new figure of the size that it needs, or on the axes given."""
    scenarios = naming.scenarios
    longest = max(scenarios.names, key=lambda x: (len(scenarios.levels(x)), scenarios.is_named(x)))
    x = str(choices.x) if choices.x in scenarios.names else longest
    settings = each_model(scenarios.points(names_beside(scenarios, x)), scenarios)
    rows = {
        value: ("" if isinstance(value, str) else f"{naming.name(x)} = ") + naming.value(x, value)
        for value in scenarios.levels(x)
    }
    panels = _panels(table, x, rows, settings, naming.title, tests)
    headings = [naming.labels.get(test, label(test)) for test in tests]
    if ax:
        _draw(ax, panels, headings, choices)
        return cast(Figure, ax.get_figure(root=True))
    figure = canvas.new_figure(1, width_of(choices))
    ax = figure.subplots()
    figure.set_size_inches(_draw(ax, panels, headings, choices))
    return figure


def _panels(
    table: pd.DataFrame,
    x: str,
    rows: dict[Any, str],
    settings: Sequence[Values],
    title: Callable[[Values], str],
    tests: list[str],
) -> list[Panel]:
    panels, keys = [], [canonical(value) for value in rows]
    step = math.ceil(len(rows) / math.ceil(len(rows) / _MOST_ROWS))
    for setting in settings:
        own = rows_for(table, setting)
        cells = own.assign(row=own[x].map(canonical)).pivot(
            index="row", columns="test", values="power"
        )
        power = cells.reindex(index=keys, columns=tests).to_numpy(float)
        for start in range(0, len(rows), step) if len(own) else ():
            part = slice(start, start + step)
            panels.append(Panel(title(setting), list(rows.values())[part], power[part]))
    return _without_gaps(panels) if len(rows) == step else panels


def _without_gaps(panels: list[Panel]) -> list[Panel]:
    """Leave out rows that no panel has. Panels that are mostly empty become one list."""
    power = np.array([panel.power for panel in panels])
    is_filled = ~np.isnan(power).all(axis=2)  # by panel and row
    has_any = is_filled.any(axis=0)
    if is_filled[:, has_any].mean() < 0.5 and is_filled.sum() <= _MOST_ROWS:
        rows = [f"{row}, {panel.title}" for panel in panels for row in panel.rows]
        return [Panel("", list(compress(rows, is_filled.ravel())), power[is_filled])]
    return [Panel(x.title, list(compress(x.rows, has_any)), x.power[has_any]) for x in panels]


def _draw(
    ax: Axes, panels: list[Panel], tests: list[str], choices: FigureChoices
) -> tuple[float, float]:
    """In units of an inch. Gives the size that the figure needs."""
    are_sizes = not any((panel.power > 0.25).any() for panel in panels)
    margin = _LETTER * max(len(row) for panel in panels for row in panel.rows) + 0.05
    share_rows = all(panel.rows == panels[0].rows for panel in panels)
    room, gap = width_of(choices) - 0.1 - margin, _GAP if share_rows else _GAP + margin
    fitting = max(
        int((room + gap) / (len(tests) * _NARROWEST * (1.6 if are_sizes else 1) + gap)), 1
    )
    across = choices.columns or math.ceil(len(panels) / math.ceil(len(panels) / fitting))
    cell = min(((room + gap) / across - gap) / len(tests), _WIDEST)
    titles = [wrap(x.title.replace("\xa0", " "), int(len(tests) * cell / _LETTER)) for x in panels]
    top = _LETTER * max(map(len, tests)) + 0.05
    head = _LINE * max(len(title.splitlines()) for title in titles) + 0.06
    band = head + _ROW * max(len(panel.rows) for panel in panels)

    write = partial(ax.text, size=_SIZE, ha="center", va="center")
    for place, (panel, title) in enumerate(zip(panels, titles, strict=True)):
        line, column = divmod(place, across)
        xs = margin + column * (len(tests) * cell + gap) + cell * np.arange(len(tests) + 1)
        ys = top + line * band + head + _ROW * np.arange(len(panel.rows) + 1)
        _draw_cells(ax, xs, ys, panel.power, are_sizes, "Greys" if choices.greyscale else "Blues")
        write(xs.mean(), ys[0] - 0.02, title, va="bottom")
        if line == 0:
            for x, test in zip(xs, tests, strict=False):
                write(x + cell / 2, top, test, rotation=90, va="bottom")
        if column == 0 or not share_rows:
            for y, row in zip(ys, panel.rows, strict=False):
                write(xs[0] - 0.04, y + _ROW / 2, row, ha="right")

    right = margin + across * (len(tests) * cell + gap) - gap
    bottom = top + math.ceil(len(panels) / across) * band
    ax.set(xlim=(0, right), ylim=(bottom, 0))
    ax.set_axis_off()
    return max(right + 0.1, min(width_of(choices), 3)), bottom + 0.1


def _draw_cells(
    ax: Axes, xs: Floats, ys: Floats, rates: Floats, are_sizes: bool, shades: str
) -> None:
    """Sizes are all small, so they get a decimal, and shades that end at 15%."""
    darkest = 0.15 if are_sizes else 1
    ax.pcolormesh(xs, ys, rates, cmap=shades, vmin=0, vmax=darkest, edgecolors="white", lw=0.3)
    for (row, column), rate in np.ndenumerate(rates):
        if not np.isnan(rate):
            number = f"{100 * rate:.{1 if are_sizes else 0}f}"
            x, y = float(xs[column : column + 2].mean()), float(ys[row]) + 0.55 * _ROW
            colour = "white" if rate > 0.58 * darkest else "black"
            size = 5 if number == "100" or len(number) > 3 else 6
            ax.text(
                x, y, number, color=colour, size=size, ha="center", va="center", in_layout=False
            )
