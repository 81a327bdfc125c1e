"""How one estimate performs: a panel for each summary, and a line for each scenario beside x."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from mroc.methods.table import label
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.choices import FigureChoices
from mroc.study.plots.drawing import Drawn
from mroc.study.plots.layout import (
    each_model,
    estimate_pages,
    names_beside,
    width_of,
    with_models,
    x_of,
)
from mroc.study.plots.naming import Naming, rows_for
from mroc.study.plots.nested_loop import draw_nested_loop
from mroc.study.plots.series import ERROR_BARS, draw_series, undefined_note, x_axis, x_label
from mroc.study.results import Results
from mroc.study.summaries.estimates import SUMMARIES
from mroc.study.values import Values
from mroc.style import canvas
from mroc.style.looks import looks_of

_IDEAL = dict.fromkeys(["bias", "relative_bias", "relative_error_of_se"], 0.0)
_IDEAL |= dict.fromkeys(["coverage", "bias_eliminated_coverage"], 0.95)


def estimates_figure(results: Results, spec: FigureSpec) -> Drawn:
    study, choices = results.studies[spec.study], spec.choices
    estimate, lines = estimate_pages(study, choices)[spec.page]
    table = rows_for(results.of_study(spec.study, "estimates"), {"estimate": estimate})
    naming, width = Naming(with_models(study.scenarios, table), choices.labels), width_of(choices)
    has = set(table["summary"])
    has -= {"width"} if "model_se" in has else set()  # the one is a multiple of the other
    summaries = [x for x in SUMMARIES if x in has][:6]  # quantiles take the places that are left
    is_loop = choices.kind == "nested_loop"
    usual = 1 if is_loop or width <= 3 else 2 if width <= 5 else 3
    summaries = [x for x in summaries if not is_loop or x in ("mean", "sd", *_IDEAL)]
    columns = min(choices.columns or usual, len(summaries))
    rows = math.ceil(len(summaries) / columns)
    figure = canvas.new_figure(rows * (0.55 * min(width / columns, 3) + 0.55) + 0.5, width)
    body = figure.add_subfigure(figure.add_gridspec()[0])
    for place, summary in enumerate(summaries, start=1):
        ax = body.add_subplot(rows, columns, place, title=SUMMARIES[summary])
        legend = draw_summary(ax, table, summary, naming, choices, width / columns - 0.5, lines)
        x_title = ax.get_xlabel()
        ax.set_xlabel("")
    body.suptitle(choices.labels.get(estimate, label(estimate)), size=9, weight="bold")
    body.supxlabel(x_title)
    if any(legend):
        canvas.add_legend(figure, list(legend.values()), list(legend))
    worst = table[table["summary"].isin(summaries)]["undefined"].max()
    return figure, [
        naming.constants(study.scenarios.names),
        f"From {study.length}." if is_loop else f"{ERROR_BARS}, from {study.length}.",
        undefined_note(worst) if worst else None,
    ]


def draw_summary(
    ax: Axes,
    table: pd.DataFrame,
    summary: str,
    naming: Naming,
    choices: FigureChoices,
    width: float,
    lines: Sequence[Values] = (),
) -> dict[str, Any]:
    """A line for each estimate, model, and setting of the values beside x. Gives the legend."""
    scenarios, table = naming.scenarios, table[table["summary"] == summary]
    is_loop = choices.kind == "nested_loop"
    x = (
        "model"
        if scenarios.models and scenarios.size == 1 and not is_loop
        else x_of(scenarios, choices)
    )
    settings = [{}] if is_loop else list(lines) or scenarios.points(names_beside(scenarios, x))
    settings = settings if x == "model" else each_model(settings, scenarios)
    estimates, series = table["estimate"].unique(), {}
    for estimate, values in itertools.product(estimates, settings):
        name = naming.labels.get(estimate, label(estimate)) if len(estimates) > 1 else ""
        title = ", ".join(filter(None, [name, naming.title(values)]))
        series[title] = rows_for(table, values | {"estimate": estimate})
    looks = looks_of(list(series), bool(choices.greyscale), keep_fixed=False)
    if is_loop:
        handles = draw_nested_loop(
            ax, naming, series, "value", looks, _IDEAL.get(summary), choices.x
        )
        return dict(zip(series, handles, strict=False))
    handles = draw_series(ax, x_axis(naming, x, width), series, "value", looks)
    ax.set_xlabel(x_label(x, naming.labels))
    if summary in _IDEAL:
        canvas.reference_line(ax, _IDEAL[summary]).set_zorder(1)
    elif summary in ("sd", "width", "rmse", "model_se"):
        ax.set_ylim(bottom=0)
    return dict(zip(series, handles, strict=True))
