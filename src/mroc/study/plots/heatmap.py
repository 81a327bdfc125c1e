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
from mroc.errors import check_known
from mroc.methods.table import label
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.layout import names_beside, width_of
from mroc.study.plots.naming import Naming, rows_for
from mroc.study.study import Study
from mroc.study.values import Values, canonical, describe
from mroc.style import canvas
from mroc.style.sizes import PAGE_WIDTH, wrap

# In inches.
_ROW, _NARROWEST, _WIDEST, _GAP, _LETTER, _LINE = 0.125, 0.14, 0.3, 0.09, 0.052, 0.115
_SIZE = 6.5  # points
_MOST_ROWS = 60


class Panel(NamedTuple):
    title: str
    rows: list[str]
    power: Floats  # by row and test


def heatmap_figure(
    table: pd.DataFrame, study: Study, tests: list[str], spec: FigureSpec, what: str
) -> Figure:
    scenarios, labels = study.scenarios, spec.choices.labels
    naming = Naming(scenarios, labels)
    longest = max(scenarios.names, key=lambda x: (len(scenarios.levels(x)), scenarios.is_named(x)))
    x = spec.choices.x if spec.choices.x in scenarios.names else longest
    settings = scenarios.points(names_beside(scenarios, str(x)))
    settings = [s | {"model": m} for s in settings for m in scenarios.models] or settings
    rows = {
        value: naming.value(str(x), value)
        if isinstance(value, str)
        else f"{naming.name(str(x))} = {naming.value(str(x), value)}"
        for value in scenarios.levels(str(x))
    }
    panels = _panels(table, str(x), rows, settings, naming.title, tests)
    figure = canvas.new_figure(1, width_of(spec.choices))
    ax = figure.add_subfigure(figure.add_gridspec()[0]).subplots()
    headings = [labels.get(test, label(test)) for test in tests]
    figure.set_size_inches(
        _draw(ax, panels, headings, figure.get_figwidth(), spec.choices.greyscale)
    )
    notes = [
        f"{what} in percent, at α = {spec.alpha:g}; darker is higher. Monte Carlo standard errors "
        f"are at most {100 * table['mcse'].max():.1f}, from "
        f"{study.length}.",
        naming.constants(scenarios.names),
        spec.note,
    ]
    canvas.add_notes(figure, notes)
    return figure


def plot_heatmap(table: pd.DataFrame, x: str | None, ax: Axes | None, what: str) -> Axes:
    names = [
        str(name)
        for name in table.drop(
            columns=["test", "power", "mcse", "iterations", "undefined"], errors="ignore"
        )
    ]
    x = x or max(reversed(names), key=lambda name: (table[name].nunique(), name == "n"))
    check_known([x], names, "x")
    others = [name for name in names if name != x and table[name].nunique() > 1]
    others = [name for name in others if (table.groupby(x)[name].nunique() > 1).any()]
    settings = cast(list[Values], table[others].drop_duplicates().to_dict("records")) or [{}]
    settings = [{k: v for k, v in setting.items() if not pd.isna(v)} for setting in settings]
    rows = {
        v: v if isinstance(v, str) else f"{x} = {canonical(v)}" for v in table[x].dropna().unique()
    }
    tests = list(table["test"].unique())
    own = ax or canvas.new_axes()
    with canvas.literal_text():
        size = _draw(
            own,
            _panels(table, x, rows, settings, describe, tests),
            [*map(label, tests)],
            PAGE_WIDTH,
        )
    own.set_title(f"{what}, in percent", size=8)
    if ax is None:
        cast(Figure, own.figure).set_size_inches(size[0], size[1] + 0.25)
    return own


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
    ax: Axes, panels: list[Panel], tests: list[str], width: float, greyscale: bool | None = False
) -> tuple[float, float]:
    """In units of an inch. Gives the size that the figure needs."""
    darkest = (
        1 if max(np.nanmax(x.power, initial=0) for x in panels) > 0.25 else 0.15
    )  # as for sizes
    narrowest = _NARROWEST if darkest == 1 else 1.6 * _NARROWEST
    margin = _LETTER * max(len(row) for panel in panels for row in panel.rows) + 0.05
    are_alike = all(panel.rows == panels[0].rows for panel in panels)
    room, gap = width - 0.1 - margin, _GAP if are_alike else _GAP + margin
    most = max(int((room + gap) / (len(tests) * narrowest + gap)), 1)
    across = math.ceil(len(panels) / math.ceil(len(panels) / most))
    cell = min(((room + gap) / across - gap) / len(tests), _WIDEST)
    titles = [wrap(x.title.replace("\xa0", " "), int(len(tests) * cell / _LETTER)) for x in panels]
    top = _LETTER * max(map(len, tests)) + 0.05
    head = _LINE * max(len(title.splitlines()) for title in titles) + 0.06
    band = head + _ROW * max(len(panel.rows) for panel in panels)
    write = partial(ax.text, size=_SIZE, ha="center", va="center")
    for place, (panel, title) in enumerate(zip(panels, titles, strict=True)):
        left = margin + place % across * (len(tests) * cell + gap)
        xs = left + cell * np.arange(len(tests) + 1)
        ys = top + place // across * band + head + _ROW * np.arange(len(panel.rows) + 1)
        shades = "Greys" if greyscale else "Blues"
        ax.pcolormesh(
            xs, ys, panel.power, cmap=shades, vmin=0, vmax=darkest, edgecolors="white", lw=0.3
        )
        write(xs.mean(), ys[0] - 0.02, title, va="bottom")
        for x, test in zip(xs, tests, strict=False) if place < across else ():
            write(x + cell / 2, top, test, rotation=90, va="bottom")
        for y, row in (
            zip(ys, panel.rows, strict=False) if not (are_alike and place % across) else ()
        ):
            write(left - 0.04, y + _ROW / 2, row, ha="right")
        for (r, c), power in np.ndenumerate(panel.power):
            number = "" if np.isnan(power) else f"{100 * power:.{int(darkest < 1)}f}"
            colour, size = (
                "white" if power > 0.58 * darkest else "black",
                5 if number == "100" or len(number) > 3 else 6,
            )
            write(
                float(xs[c]) + cell / 2, float(ys[r]) + _ROW * 0.55, number, color=colour, size=size
            ).set_in_layout(False)
    right, bottom = (
        margin + across * (len(tests) * cell + gap) - gap,
        top + math.ceil(len(panels) / across) * band,
    )
    ax.set(xlim=(0, right), ylim=(bottom, 0))
    ax.set_axis_off()
    return max(right + 0.1, min(width, 3)), bottom + 0.1
