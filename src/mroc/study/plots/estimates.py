"""How one estimate performs: a panel for each summary, and a line for each scenario beside x."""

import math

from matplotlib.figure import Figure

from mroc.methods.table import label
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.layout import estimate_pages, width_of, with_models, x_of
from mroc.study.plots.naming import Naming, rows_for
from mroc.study.plots.series import ERROR_BARS, draw_series, undefined_note, x_axis, x_label
from mroc.study.results import Results
from mroc.style import canvas
from mroc.style.looks import looks_of

_SUMMARIES = {
    "mean": "Mean",
    "sd": "Standard deviation",
    "width": "Width of the interval",
    "bias": "Bias",
    "rmse": "Root mean squared error",
    "coverage": "Coverage",
    "q05": "5% point",
    "median": "Median",
    "q95": "95% point",
}
_IDEAL = {"bias": 0, "coverage": 0.95}


def estimates_figure(results: Results, spec: FigureSpec) -> Figure:
    study, choices = results.studies[spec.study], spec.choices
    estimate, lines = estimate_pages(study, choices)[spec.page]
    table = rows_for(results.of_study(spec.study, "estimates"), {"estimate": estimate})
    study, name = with_models(study, table), x_of(study.scenarios, choices)
    if study.scenarios.models and study.scenarios.size == 1:
        name = "model"
    elif study.scenarios.models:
        lines = [values | {"model": model} for values in lines for model in study.scenarios.models]
    summaries = [summary for summary in _SUMMARIES if summary in set(table["summary"])]
    summaries = summaries[:6]  # the quantiles take the places that a true value would fill
    naming, width = Naming(study.scenarios, choices.labels), width_of(choices)
    columns = min(3 if width > 5 else 2 if width > 3 else 1, len(summaries))
    rows = math.ceil(len(summaries) / columns)
    figure = canvas.new_figure(rows * (0.55 * min(width / columns, 3) + 0.55) + 0.5, width)
    body = figure.add_subfigure(figure.add_gridspec()[0])
    x = x_axis(naming, name, width / columns - 0.5)
    titles = [naming.title(values) for values in lines]
    looks = looks_of(titles, bool(choices.greyscale))
    for place, summary in enumerate(summaries, start=1):
        ax = body.add_subplot(rows, columns, place, title=_SUMMARIES[summary])
        found = table[table["summary"] == summary]
        series = {
            title: rows_for(found, values) for title, values in zip(titles, lines, strict=True)
        }
        handles = draw_series(ax, x, series, "value", looks)
        if summary in _IDEAL:
            ax.axhline(_IDEAL[summary], color="black", linewidth=0.6, linestyle=(0, (3, 2)))
        elif summary in ("sd", "width", "rmse"):
            ax.set_ylim(bottom=0)
    body.suptitle(choices.labels.get(estimate, label(estimate)), size=9, weight="bold")
    body.supxlabel(x_label(name, choices.labels))
    if any(titles):
        canvas.add_legend(figure, handles, titles)
    worst = table["undefined"].max()
    notes = [
        naming.constants(other for other in study.scenarios.names if other != name),
        f"{ERROR_BARS}, from {study.length}.",
        undefined_note(worst) if worst else None,
        spec.note,
    ]
    canvas.add_notes(figure, notes)
    return figure
