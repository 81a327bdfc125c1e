"""All scenarios along one axis, above a step line for each value (Rücker and Schwarzer, 2014)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from mroc.study.plots.layout import names_beside, telling_names
from mroc.study.plots.naming import Naming
from mroc.study.values import Values, canonical
from mroc.style import canvas
from mroc.style.looks import Look

_STRIP = 0.11  # a value's step line with its label, as a share of the results' range


def draw_nested_loop(
    ax: Axes,
    naming: Naming,
    series: Mapping[str, pd.DataFrame],
    column: str,
    looks: Mapping[str, Look],
    reference: float | None,
    innermost: str | None,
) -> list[Any]:
    """Draw each table's `column`, and give the handles for a legend."""
    scenarios = naming.scenarios
    points, handles, shown = scenarios.points(), [], [] if reference is None else [reference]
    if innermost in scenarios.names:
        outer = scenarios.points(beside := names_beside(scenarios, innermost))
        points.sort(key=lambda point: outer.index({name: point[name] for name in beside}))
    edges = np.arange(len(points) + 1)
    for name, rows in series.items():
        keys = zip(*(rows[x].map(canonical) for x in scenarios.names), strict=True)
        found = dict(zip(keys, rows[column], strict=True))
        y = [
            found.get(tuple(canonical(point[x]) for x in scenarios.names), np.nan)
            for point in points
        ]
        look: dict[str, Any] = looks[name].curve | {"marker": "", "linewidth": 0.9}
        handles += ax.step(edges, [*y, y[-1]], where="post", **look)
        shown += y
    if reference is not None:
        handles.append(canvas.reference_line(ax, reference))
        handles[-1].set_zorder(1)

    low, high = (np.nanmin(shown), np.nanmax(shown)) if np.isfinite(shown).any() else (0, 1)
    low, high = (0, high) if column == "power" else (low, high)
    strip = _STRIP * (high - low or 1)
    ax.set_ylim(low, high + strip / 3)
    ax.set_yticks([tick for tick in ax.get_yticks() if low <= tick <= high + strip / 3])
    names = sorted(telling_names(scenarios, scenarios.names), key=lambda name: name == innermost)
    for place, name in enumerate(names, start=1):
        _draw_levels(ax, naming, name, points, low - (place + 0.3) * strip, strip)
    ax.set(
        xlim=(0, len(points)), ylim=(low - (len(names) + 0.5) * strip, high + strip / 3), xticks=[]
    )
    ax.set_xlabel(f"{len(points):,} scenarios, in nested loops")
    canvas.plain_frame(ax)
    return handles


def _draw_levels(
    ax: Axes, naming: Naming, name: str, points: list[Values], base: float, strip: float
) -> None:
    levels = list(naming.scenarios.levels(name))
    steps = np.array([levels.index(point[name]) for point in [*points, points[-1]]])
    ax.step(
        range(len(steps)),
        base + 0.45 * strip * steps / (len(levels) - 1),
        "0.4",
        where="post",
        lw=0.7,
    )
    words = f"{naming.name(name)}: {', '.join(naming.value(name, level) for level in levels)}"
    ax.text(0.004 * len(points), base + 0.5 * strip, words[:130], size=7, va="bottom", clip_on=True)
