"""Rejection rates: bars (as Figure 4), curves, a heat map or a nested loop."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mroc.errors import InputError, collected_warnings
from mroc.methods.table import label
from mroc.numerics.intervals import Z
from mroc.study.formula_generator import Formulas
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.choices import FigureChoices
from mroc.study.plots.drawing import Drawn
from mroc.study.plots.heatmap import heatmap_figure
from mroc.study.plots.layout import each_model, page_with_models, panel_pages, with_models, x_of
from mroc.study.plots.naming import Naming, rows_for
from mroc.study.plots.nested_loop import draw_nested_loop
from mroc.study.plots.panels import Panels
from mroc.study.plots.series import ERROR_BARS, draw_series, undefined_note, x_axis, x_label
from mroc.study.results import Results
from mroc.study.study import Study
from mroc.study.trial import trial_sample
from mroc.study.values import Values
from mroc.style import canvas
from mroc.style.looks import Look, looks_of
from mroc.style.sizes import PAGE_WIDTH


def power_figure(results: Results, spec: FigureSpec) -> Drawn:
    study, tests = results.studies[spec.study], shown_tests(results, spec)
    choices = spec.choices.model_copy(
        update={"adjusted": spec.choices.adjusted and bool(study.calibrated)}
    )
    table = rows_for(results.of_study(spec.study, "power"), {"alpha": spec.alpha})
    table = rates(table[table["test"].isin(tests)], choices)
    naming = Naming(with_models(study.scenarios, table), choices.labels)
    errors = f"{ERROR_BARS}, from {study.length}."
    if choices.kind in ("heatmap", "nested_loop"):
        most = table["mcse"].max()
        errors = f"Monte Carlo standard errors are at most {most:.3f}, from {study.length}."
    if choices.kind == "heatmap":
        if choices.adjusted and len(nulls := rows_for(table, study.calibrated or {})) < len(table):
            table = table.drop(nulls.index)  # their power is alpha, by its definition
        errors = f"{y_label(choices)} in percent, at α = {spec.alpha:g}; darker is higher. {errors}"
    looks = looks_of(tests if choices.greyscale else study.tests, bool(choices.greyscale))
    figure = draw_power(table, naming, {x: looks[x] for x in tests}, choices, spec.page, study)
    constants = naming.constants(study.scenarios.names)
    return figure, [constants, errors, _undefined_by_test(table, choices.labels)]


def draw_power(
    table: pd.DataFrame,
    naming: Naming,
    looks: Mapping[str, Look],
    choices: FigureChoices,
    page: int = 0,
    study: Study | None = None,
) -> Figure:
    """A figure of the tests that have `looks`. With its `study`, calibrated panels are marked."""
    scenarios = naming.scenarios
    if choices.kind == "heatmap":
        return heatmap_figure(table, naming, list(looks), choices)
    if choices.kind == "nested_loop":
        rows = [[x] for x in each_model([{}], scenarios)]
        panels = Panels(naming, rows, choices, shape=0.55, most_width=PAGE_WIDTH)
        x_title = ""
    else:
        name = x_of(scenarios, choices)
        rows = page_with_models(panel_pages(scenarios, choices)[page], scenarios)
        most_width, shape = 4.5 if len(rows) == len(rows[0]) == 1 else 3.35, 0.85
        if scenarios.is_named(name):
            most_width, shape = max(most_width, 0.85 * len(scenarios.levels(name))), 0.6
        panels = Panels(naming, rows, choices, shape, most_width)
        x_title = x_label(name, naming.labels)
    calibrated = []
    for ax, values, own in panels.each(table):
        handles = draw_panel(ax, own, naming, looks, choices, panels.width - 0.1, table)
        calibrated += [ax] if study and values and is_calibrated(study, values) else []
    if len(calibrated) < sum(map(len, rows)):
        for ax in calibrated:
            ax.set_facecolor("0.95")
            ax.text(0.5, 0.9, "Calibrated", transform=ax.transAxes, ha="center", va="top", size=7)
    level = f"α = {table['alpha'].iloc[0]:g}" if table["alpha"].nunique() == 1 else "α"
    labels = [naming.labels.get(test, label(test)) for test in looks]
    canvas.add_legend(panels.figure, handles, [*labels, level])
    panels.label(x_title, y_label(choices))
    return panels.figure


def draw_panel(
    ax: Axes,
    rows: pd.DataFrame,
    naming: Naming,
    looks: Mapping[str, Look],
    choices: FigureChoices,
    width: float,
    whole: pd.DataFrame,
) -> list[Any]:
    """Gives the tests' handles, and then that of the line at alpha."""
    by_test = {test: rows[rows["test"] == test] for test in looks}
    alpha = (whole if rows.empty else rows)["alpha"].iloc[0]
    if choices.kind == "nested_loop":
        return draw_nested_loop(ax, naming, by_test, "power", looks, alpha, choices.x)
    x = x_axis(naming, x_of(naming.scenarios, choices), width)
    as_bars = choices.kind == "bars" or (choices.kind != "lines" and x.suits_bars(len(looks)))
    handles = draw_series(ax, x, by_test, "power", looks, as_bars)
    highest = np.nanmax([*(whole["power"] + Z * whole["mcse"]), alpha])
    ax.set_ylim(0, 1.06 if highest > 0.6 else 1.15 * highest)  # low rates need a closer view
    return [*handles, canvas.reference_line(ax, alpha)]


def y_label(choices: FigureChoices) -> str:
    usual = "Size-adjusted power" if choices.adjusted else "Probability of rejection"
    return choices.labels.get("power", usual)


def rates(table: pd.DataFrame, choices: FigureChoices) -> pd.DataFrame:
    """With the rate to be shown as `power`."""
    if choices.adjusted and "adjusted_power" not in table:
        raise InputError("There is no size-adjusted power. Give the study `calibrated`.")
    if choices.adjusted:
        table = table.assign(power=table["adjusted_power"], mcse=table["adjusted_mcse"])
    return table.drop(columns=["adjusted_power", "adjusted_mcse"], errors="ignore")


def is_calibrated(study: Study, panel: Values) -> bool:
    """Whether all of a panel's scenarios are: as `calibrated` says, or as their formulas show."""
    own = [x for x in study if all(x.values.get(k, value) == value for k, value in panel.items())]
    if study.calibrated or not isinstance(study.generator, Formulas):
        return all(study.is_null(scenario.values) for scenario in own)
    with suppress(InputError), collected_warnings():  # a data file need not be there for figures
        samples = map(trial_sample, own)
        return all(np.allclose(x.risk, x.columns["true_risk"], 1e-9, 0) for x in samples)
    return False


def shown_tests(results: Results, spec: FigureSpec) -> list[str]:
    tests = list(results.studies[spec.study].tests)
    return [test for test in spec.choices.tests or [] if test in tests] or tests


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
