"""The zip plot of Morris, White and Crowther (2019): every iteration's interval, by its error."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mroc.errors import InputError
from mroc.methods.table import label
from mroc.numerics.intervals import Z
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.choices import FigureChoices
from mroc.study.plots.drawing import Drawn
from mroc.study.plots.layout import check_it_fits, each_model, with_models
from mroc.study.plots.naming import Naming
from mroc.study.plots.panels import Panels
from mroc.study.results import Results
from mroc.study.study import Scenario, Study
from mroc.study.summaries.estimates import Estimates
from mroc.study.summaries.tables import estimates_in, with_nulls
from mroc.study.values import Value, Values, describe
from mroc.style import canvas

_COLOURS = {"Holds the true value": "0.75", "Misses it": "#882255"}


def zip_figure(results: Results, spec: FigureSpec) -> Drawn:
    study = results.studies[spec.study]
    figure = draw_zips(results, study, study.compare_estimates, spec.choices)
    return figure, [Naming(study.scenarios, spec.choices.labels).constants(study.scenarios.names)]


def draw_zips(
    results: Results,
    study: Study,
    names: Sequence[str],
    choices: FigureChoices,
    ax: Axes | None = None,
) -> Figure:
    """A panel for each estimate and scenario, or the only one on the axes given.

    Without `names`, it shows each estimate that has intervals and a true value.
    """
    check_it_fits(study.scenarios, "zip_plot")
    table = results.of_study(study.name, "estimates")
    possible = list(table[table["summary"] == "coverage"]["estimate"].unique())
    names = names or possible or list(study.estimates)
    if lacking := [name for name in names if name not in possible]:
        raise InputError(
            f"A zip plot needs intervals and a true value, which {lacking[0]} lacks. Return "
            "(estimate, standard error), and give the true value under `estimates`."
        )
    scenarios = with_models(study.scenarios, table)
    rows = {describe(x.values): by_model for x, by_model, _ in with_nulls(results, study)}

    def draw(ax: Axes, panel: Values) -> None:
        values = {name: panel[name] for name in study.scenarios.names}
        own = rows[describe(values)].get(str(panel.get("model", "")) if scenarios.models else "")
        if own is not None:
            draw_zip(ax, estimates_in(own, str(panel["estimate"]), Scenario(study, values)))

    points = each_model(scenarios.points(), scenarios)
    across = choices.columns or min(len(points), 4)
    page = [
        [{"estimate": name} | values for values in points[start : start + across]]
        for start in range(0, len(points), across)
        for name in names
    ]
    if ax:
        if len(page) * len(points) > 1:
            raise InputError(
                "A zip plot has a panel for each scenario and estimate. Leave out `ax`."
            )
        draw(ax, page[0][0])
        ax.set(xlabel="Interval, less the true value", ylabel="Centile of |error| / standard error")
        return cast(Figure, ax.get_figure(root=True))
    titled = replace(scenarios, grid={"estimate": list(names), **scenarios.grid})
    labels = {name: label(name) for name in names} | dict(choices.labels)
    panels = Panels(Naming(titled, labels), page, choices, shape=0.9, share_x=False)
    first: dict[Value, Axes] = {}  # each estimate has its own scale
    for ax, panel, _ in panels.each(table):
        ax.sharex(first.setdefault(panel["estimate"], ax))
        draw(ax, panel)
    handles = [Line2D([], [], color=colour, linewidth=3) for colour in _COLOURS.values()]
    canvas.add_legend(panels.figure, handles, list(_COLOURS))
    panels.label("95% interval, less the true value", "Centile of |error| / standard error")
    return panels.figure


def draw_zip(ax: Axes, found: Estimates) -> None:
    """The interval's arm towards the truth, over 1.96, stands for the standard error."""
    keep = np.isfinite(found.low + found.high + found.truth)
    if not keep.any():
        canvas.corner_text(ax, ["No intervals"])
        return
    error, low, high = ((x - found.truth)[keep] for x in (found.estimate, found.low, found.high))
    with np.errstate(divide="ignore", invalid="ignore"):
        z = Z * np.abs(error / np.where(error > 0, error - low, high - error))
    centile = 100 * (z.argsort().argsort() + 0.5) / len(z)
    misses = (low > 0) | (high < 0)
    for rows, colour in zip((~misses, misses), _COLOURS.values(), strict=True):
        ax.hlines(centile[rows], low[rows], high[rows], color=colour, linewidth=0.4)
    ax.axvline(0, color="black", linewidth=0.6)
    canvas.reference_line(ax, 95)
    ax.set(ylim=(0, 101), yticks=[0, 50, 95])
    canvas.corner_text(ax, [f"Covers\n{1 - misses.mean():.1%}"])
    ax.spines[["top", "right"]].set_visible(False)
