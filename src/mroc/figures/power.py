"""Rejection rates: bars grouped by n (as Figure 4), or curves if there are many values of n."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from mroc.calibration.catalogue import label
from mroc.figures import style
from mroc.figures.panels import Panels
from mroc.runs.outputs import FigureSpec
from mroc.runs.run import Run

MOST_BAR_GROUPS = 4
_Z = 1.96


def power_figure(run: Run, spec: FigureSpec) -> Figure:
    study, tests = run.config.studies[spec.study], run.config.tests_of(spec.study)
    table = run.power[(run.power["study"] == spec.study) & (run.power["alpha"] == spec.alpha)]
    sizes, custom = table["n"].unique(), list(run.config.custom_tests)
    highest = np.nanmax([*(table["power"] + _Z * table["mcse"]), spec.alpha])
    panels = Panels(study, spec.page, shape=0.85, most_width=3.35 if study.panel_names else 4.5)
    for ax, rows in panels.each(table):
        by_test = {test: rows[rows["test"] == test].sort_values("n") for test in tests}
        if len(sizes) <= MOST_BAR_GROUPS:
            handles = _draw_bars(ax, by_test, custom)
        else:
            handles = _draw_curves(ax, by_test, custom, panels.width)
        line = ax.axhline(spec.alpha, color="black", linewidth=0.6, linestyle=(0, (3, 2)), zorder=3)
        # A study of the null alone needs a closer view.
        ax.set_ylim(0, 1.06 if highest > 0.3 else 1.15 * highest)
        ax.yaxis.set_major_formatter("{x:g}")
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(axis="y", color="0.9", linewidth=0.4)
        ax.set_axisbelow(True)

    labels = [*map(label, tests), f"α = {spec.alpha:g}"]
    fit = int(panels.figure.get_figwidth() / (0.07 * max(map(len, labels)) + 0.3))
    columns = -(-len(labels) // -(-len(labels) // max(fit, 1)))
    panels.figure.set_figheight(panels.figure.get_figheight() + 0.16 * (len(labels) // columns))
    panels.figure.legend(
        [*handles, line], labels, loc="outside upper center", ncols=columns, columnspacing=1.2
    )
    panels.label("Sample size, n", "Probability of rejection")
    notes = [
        f"Error bars: ±{_Z} Monte Carlo standard errors, from "
        f"{run.config.iterations_of(spec.study):,} iterations.",
        _undefined_note(table),
        run.config.note,
    ]
    style.add_notes(panels.figure, notes)
    return panels.figure


def _draw_bars(ax: Axes, by_test: dict[str, pd.DataFrame], custom: list[str]) -> list[Any]:
    width, bars = 0.84 / len(by_test), []
    for index, (test, rows) in enumerate(by_test.items()):
        colour, _, hatch = style.look_of(test, custom)
        x = np.arange(len(rows)) - 0.42 + (index + 0.5) * width
        bars.append(ax.bar(x, rows["power"], width, color=colour, hatch=hatch, linewidth=0))
        ax.vlines(x, *_interval(rows), color="black", linewidth=0.5)
    ax.set_xticks(range(len(rows)), [f"{n:,}" for n in rows["n"]])
    return bars


def _draw_curves(
    ax: Axes, by_test: dict[str, pd.DataFrame], custom: list[str], panel_width: float
) -> list[Any]:
    lines = []
    for test, rows in by_test.items():
        colour, marker, _ = style.look_of(test, custom)
        on_top = 2.5 if test == "unified" else 2
        look: dict[str, Any] = {
            "color": colour,
            "marker": marker,
            "markersize": 2.5,
            "linewidth": 0.9,
            "zorder": on_top,
        }
        lines += ax.plot(rows["n"], rows["power"], **look)
        ax.vlines(rows["n"], *_interval(rows), color=colour, linewidth=0.5)
    ax.set_xscale("log")
    inches_a_decade = panel_width / np.log10(rows["n"].max() / rows["n"].min())
    steps = [1, 2, 5] if inches_a_decade > 1.3 else [1, 3] if inches_a_decade > 0.8 else [1]
    ax.xaxis.set_major_locator(LogLocator(subs=steps, numticks=9))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.xaxis.set_minor_formatter("")
    return lines


def _interval(rows: pd.DataFrame) -> tuple["pd.Series[float]", "pd.Series[float]"]:
    margin = _Z * rows["mcse"]
    return (rows["power"] - margin).clip(0, 1), (rows["power"] + margin).clip(0, 1)


def _undefined_note(table: pd.DataFrame) -> str | None:
    worst = table.groupby("test", sort=False)["undefined"].max()
    counts = [f"{label(str(test))}, {count:,}" for test, count in worst.items() if count]
    if not counts:
        return None
    return f"Iterations left out as undefined, at most in one scenario: {'; '.join(counts)}."
