"""Rejection rates: bars (as Figure 4), or curves if the x-axis has many numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mroc.errors import InputError, list_values, suggestion
from mroc.methods.table import label
from mroc.numerics.intervals import Z
from mroc.plots import style
from mroc.plots.layout import power_pages, x_of
from mroc.plots.naming import Naming
from mroc.plots.panels import Panels
from mroc.plots.series import (
    ERROR_BARS,
    Look,
    XAxis,
    draw_series,
    looks_of,
    undefined_note,
    x_axis,
    x_label,
)
from mroc.plots.specs import FigureSpec
from mroc.store.run import Run
from mroc.study.values import canonical

_Y_LABEL = "Probability of rejection"


def power_figure(run: Run, spec: FigureSpec) -> Figure:
    study, choices, tests = run.config.studies[spec.study], spec.choices, shown_tests(run, spec)
    table = run.power[(run.power["study"] == spec.study) & (run.power["alpha"] == spec.alpha)]
    table = table[table["test"].isin(tests)]
    naming, name = Naming(study, choices.labels), x_of(study, choices)
    page = power_pages(study, choices)[spec.page]
    most_width = 4.5 if len(page) == len(page[0]) == 1 else 3.35
    if study.is_named(name):
        most_width = max(most_width, 0.85 * len(study.levels(name)))
    panels = Panels(naming, page, choices, 0.6 if study.is_named(name) else 0.85, most_width)
    x = x_axis(naming, name, panels.width)
    looks = looks_of(
        tests if choices.greyscale else run.config.tests_of(spec.study), bool(choices.greyscale)
    )
    for ax, rows in panels.each(table):
        handles = _draw(ax, x, {test: rows[rows["test"] == test] for test in tests}, looks, table)

    labels = [*(choices.labels.get(test, label(test)) for test in tests), f"α = {spec.alpha:g}"]
    style.add_legend(panels.figure, handles, labels)
    panels.label(x_label(name, choices.labels), _Y_LABEL)
    notes = [
        naming.constants(other for other in study.names if other != name),
        f"{ERROR_BARS}, from {run.config.iterations_of(spec.study):,} iterations.",
        _undefined_by_test(table, choices.labels),
        run.config.note,
    ]
    style.add_notes(panels.figure, notes)
    return panels.figure


def shown_tests(run: Run, spec: FigureSpec) -> list[str]:
    tests = run.config.tests_of(spec.study)
    return [test for test in spec.choices.tests or [] if test in tests] or tests


def plot_power(power: pd.DataFrame, *, x: str = "n", ax: Axes | None = None) -> Axes:
    """Draw each test's power against one of the scenarios' values.

    Parameters
    ----------
    power : DataFrame
        Rows of `read_run(...).power`: one for each test and value of `x`.
    x : str
        The column for the x-axis.
    ax : Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import mroc
    >>> from mroc.files import BUNDLE
    >>> power = mroc.read_run(BUNDLE / "results" / "reference").power
    >>> rows = power.query("study == 'logit_linear' and a == 0 and n == 250")
    >>> plot_power(rows, x="b", ax=Figure().subplots()).get_xlabel()
    'b'
    """
    fixed = ["test", "alpha", "power", "mcse"]
    if not isinstance(power, pd.DataFrame) or not set(fixed) <= set(power) or power.empty:
        raise InputError("Pass one or more rows of mroc.read_run(folder).power to plot.")
    names = [
        name
        for name in power.dropna(axis="columns")
        if name not in (*fixed, "iterations", "undefined")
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
    ax, tests = ax or style.new_axes(), list(power["test"].unique())
    ticks = {value: canonical(value) for value in power[x].tolist()}
    by_test = {test: power[power["test"] == test] for test in tests}
    with style.literal_text():
        handles = _draw(ax, XAxis(x, ticks, 4), by_test, looks_of(tests), power)
        for handle, test in zip(handles, tests, strict=False):
            handle.set_label(label(test))
        ax.legend(handles[:-1], map(label, tests), fontsize="small")
        ax.set_xlabel(x_label(x, {}), parse_math=False)
        ax.set_ylabel(_Y_LABEL)
    return ax


def _draw(
    ax: Axes,
    x: XAxis,
    by_test: dict[str, pd.DataFrame],
    looks: Mapping[str, Look],
    whole: pd.DataFrame,
) -> list[Any]:
    alpha = whole["alpha"].iloc[0]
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
