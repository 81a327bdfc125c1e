"""Rejection rates: bars (as Figure 4), or curves if the x-axis has many numbers."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mroc.errors import InputError, check_known, list_values, suggestion
from mroc.methods.table import label
from mroc.numerics.intervals import Z
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.choices import FigureChoices
from mroc.study.plots.heatmap import heatmap_figure, plot_heatmap
from mroc.study.plots.layout import (
    MOST_COLUMNS,
    MOST_ROWS,
    names_beside,
    page_with_models,
    power_pages,
    with_models,
    x_of,
)
from mroc.study.plots.naming import Naming, rows_for
from mroc.study.plots.panels import Panels
from mroc.study.plots.series import ERROR_BARS, XAxis, draw_series, undefined_note, x_axis, x_label
from mroc.study.results import Results
from mroc.study.study import Study
from mroc.study.values import canonical
from mroc.style import canvas
from mroc.style.looks import Look, looks_of

_FIXED = "test", "alpha", "power", "mcse"
_Y_LABELS = {False: "Probability of rejection", True: "Size-adjusted power"}


def power_figure(results: Results, spec: FigureSpec) -> Figure:
    study, choices, tests = results.studies[spec.study], spec.choices, shown_tests(results, spec)
    table = rows_for(results.of_study(spec.study, "power"), {"alpha": spec.alpha})
    adjusted = bool(choices.adjusted and study.calibrated)
    table = _rates(table[table["test"].isin(tests)], adjusted)
    study = with_models(study, table)
    if choices.kind == "heatmap":
        if adjusted and len(nulls := rows_for(table, study.calibrated or {})) < len(table):
            table = table.drop(nulls.index)  # their power is alpha, by its definition
        return heatmap_figure(table, study, tests, spec, _Y_LABELS[adjusted])
    naming, name = Naming(study.scenarios, choices.labels), x_of(study.scenarios, choices)
    page = page_with_models(power_pages(study, choices)[spec.page], study.scenarios)
    most_width = 4.5 if len(page) == len(page[0]) == 1 else 3.35
    if study.scenarios.is_named(name):
        most_width = max(most_width, 0.85 * len(study.scenarios.levels(name)))
    panels = Panels(
        naming, page, choices, 0.6 if study.scenarios.is_named(name) else 0.85, most_width
    )
    x = x_axis(naming, name, panels.width)
    looks = looks_of(tests if choices.greyscale else study.tests, bool(choices.greyscale))
    for ax, rows in panels.each(table):
        handles = _draw(ax, x, {test: rows[rows["test"] == test] for test in tests}, looks, table)

    labels = [*(choices.labels.get(test, label(test)) for test in tests), f"α = {spec.alpha:g}"]
    canvas.add_legend(panels.figure, handles, labels)
    panels.label(x_label(name, choices.labels), _Y_LABELS[adjusted])
    notes = [
        naming.constants(other for other in study.scenarios.names if other != name),
        f"{ERROR_BARS}, from {study.length}.",
        _undefined_by_test(table, choices.labels),
        spec.note,
    ]
    canvas.add_notes(panels.figure, notes)
    return panels.figure


def _rates(table: pd.DataFrame, adjusted: bool) -> pd.DataFrame:
    """With the rate to be shown as `power`."""
    if adjusted and "adjusted_power" not in table:
        raise InputError("There is no size-adjusted power. Give the study `calibrated`.")
    if adjusted:
        table = table.assign(power=table["adjusted_power"], mcse=table["adjusted_mcse"])
    return table.drop(columns=["adjusted_power", "adjusted_mcse"], errors="ignore")


def shown_tests(results: Results, spec: FigureSpec) -> list[str]:
    tests = list(results.studies[spec.study].tests)
    return [test for test in spec.choices.tests or [] if test in tests] or tests


def plot_power(
    power: Results | pd.DataFrame,
    *,
    x: str | None = None,
    kind: str = "panels",
    adjusted: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw each test's power against one of the scenarios' values.

    Parameters
    ----------
    power : Results or DataFrame
        What `run_study` returned, which gets a panel for each setting of its other values; or
        rows of its `.power`, one for each test and value of `x`.
    x : str, optional
        The column for the x-axis. The default is n, or for a run with one n, what varies most.
    kind : {"panels", "heatmap"}
        A heat map suits many scenarios. It has a row for each value of `x`.
    adjusted : bool
        Show size-adjusted power, for a study with `calibrated`.
    ax : Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    Axes
        With several panels, the first.

    Examples
    --------
    >>> import mroc
    >>> run = mroc.run_study(true_risk=0.3, predicted_risk="p", grid={"p": [0.3, 0.5], "n": 50},
    ...                      iterations=20, tests=["spiegelhalter"])
    >>> plot_power(run, ax=Figure().subplots()).get_xlabel()
    'p'
    """
    check_known([kind], ["panels", "heatmap"], "kind")
    table = power.power if isinstance(power, Results) else power
    if not isinstance(table, pd.DataFrame) or not set(_FIXED) <= set(table) or table.empty:
        raise InputError(
            "Pass the result of run_study, or one or more rows of its .power, to plot."
        )
    table, y_label = _rates(table, adjusted), _Y_LABELS[bool(adjusted)]
    if kind == "heatmap":
        return plot_heatmap(table, x, ax, y_label)
    if isinstance(power, Results) and len(power.studies) == 1:
        [study] = power.studies.values()
        x = x or x_of(study.scenarios, FigureChoices())
        if ax is None and x in study.scenarios.names:
            return _plot_panels(table, with_models(study, table), x, y_label)
    return _plot_rows(table, x or "n", ax, y_label, table)


def _plot_panels(power: pd.DataFrame, study: Study, x: str, y_label: str) -> Axes:
    naming, beside = (
        Naming(study.scenarios, {}),
        study.scenarios.points(names_beside(study.scenarios, x)),
    )
    points = itertools.chain(*page_with_models([beside], study.scenarios))
    panels = list(itertools.product(study.alphas, points))
    if len(panels) > MOST_COLUMNS * MOST_ROWS:
        raise InputError(
            f"That would be {len(panels)} panels. Use kind='heatmap', or pass fewer rows."
        )
    axes = canvas.new_panels(len(panels))
    for ax, (alpha, values) in zip(axes, panels, strict=True):
        _plot_rows(rows_for(power, values | {"alpha": alpha}), x, ax, y_label, power)
        level = f"α = {alpha:g}" if len(study.alphas) > 1 else ""
        ax.set_title(", ".join(filter(None, [naming.title(values, 40), level])), parse_math=False)
    return axes[0]


def _plot_rows(
    power: pd.DataFrame, x: str, ax: Axes | None, y_label: str, whole: pd.DataFrame
) -> Axes:
    names = [
        name
        for name in power.dropna(axis="columns")
        if name not in (*_FIXED, "iterations", "undefined")
    ]
    if x not in names:
        raise InputError(
            f"These rows have no {x!r} for the x-axis. {suggestion(x, map(str, names))}"
        )
    if power.duplicated(["test", x]).any():
        varying = [name for name in [*names, "alpha"] if name != x and power[name].nunique() > 1]
        raise InputError(
            f"These rows also differ in {list_values(varying)}. Keep one value of each, with "
            ".query()."
        )
    ax, tests = ax or canvas.new_axes(), list(power["test"].unique())
    ticks = {value: canonical(value) for value in power[x].tolist()}
    by_test = {test: power[power["test"] == test] for test in tests}
    with canvas.literal_text():
        handles = _draw(ax, XAxis(x, ticks, 4), by_test, looks_of(tests), whole)
        for handle, test in zip(handles, tests, strict=False):
            handle.set_label(label(test))
        ax.legend(handles[:-1], map(label, tests), fontsize="small")
        ax.set_xlabel(x_label(x, {}), parse_math=False)
        ax.set_ylabel(y_label)
    return ax


def _draw(
    ax: Axes,
    x: XAxis,
    by_test: dict[str, pd.DataFrame],
    looks: Mapping[str, Look],
    whole: pd.DataFrame,
) -> list[Any]:
    alpha = next(iter(by_test.values()))["alpha"].iloc[0]
    handles = draw_series(ax, x, by_test, "power", looks, x.has_bars)
    line = ax.axhline(alpha, color="black", linewidth=0.6, linestyle=(0, (3, 2)), zorder=3)
    highest = np.nanmax([*(whole["power"] + Z * whole["mcse"]), alpha])
    ax.set_ylim(0, 1.06 if highest > 0.6 else 1.15 * highest)  # low rates need a closer view
    return [*handles, line]


def _undefined_by_test(table: pd.DataFrame, labels: Mapping[str, str]) -> str | None:
    worst = table.groupby("test", sort=False)["undefined"].max()
    counts = [
        f"{labels.get(str(x), label(str(x)))}, {count:,}" for x, count in worst.items() if count
    ]
    if not counts:
        return None
    if worst.nunique() == 1:
        return undefined_note(worst.max())
    return f"Iterations left out as undefined, at most in one scenario: {'; '.join(counts)}."
