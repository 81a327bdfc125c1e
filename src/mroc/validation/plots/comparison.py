"""Several models and subgroups in one figure."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mroc.methods.table import label
from mroc.style import canvas
from mroc.style.looks import looks_of
from mroc.style.sizes import PAGE_WIDTH, wrap
from mroc.validation.analysis import Validation
from mroc.validation.comparison import Comparison
from mroc.validation.plots.decisions import plot_decision_curve
from mroc.validation.plots.one_model import validation_figure

_IDEAL = {"auc": None, "oe_ratio": 1, "slope": 1}
_DASHES: list[Any] = ["-", (0, (5, 1)), (0, (1, 1)), (0, (4, 1, 1, 1))]
_POOLED = "Pooled; thin line: a new centre"


def comparison_figure(results: Mapping[str, Validation], note: str) -> Figure:
    """A line of three panels for each title."""
    rows = {title: (x.to_dict(), x.display) for title, x in results.items()}
    figure = validation_figure(rows, width=10.5, panels=3)
    with canvas.styled():
        for ax, result in zip(figure.axes[2::3], results.values(), strict=True):
            plot_decision_curve(result, ax=ax)
        canvas.add_notes(figure, [note])
    return figure


def draw_together(axes: Sequence[Axes], models: Mapping[str, Validation]) -> None:
    """All the models in one calibration plot, one ROC plot and one decision curve."""
    calibration, roc, decisions = axes
    first, looks = next(iter(models.values())), looks_of([f" {name}" for name in models])
    top = min(
        1.0,
        1.1
        * max(
            max(x.display.smooth.get("observed", [0]) + x.display.histogram["edges"])
            for x in models.values()
        ),
    )
    canvas.unit_square(calibration, top)
    canvas.unit_square(roc)
    plot_decision_curve(first, ax=decisions)
    own, treat_all, treat_none, *marks = decisions.lines
    t, handles = np.asarray(own.get_xdata()), []
    for line in own, *marks:
        line.remove()
    for place, (name, result) in enumerate(models.items()):
        look: dict[str, Any] = {
            "color": looks[f" {name}"].curve["color"],
            "linestyle": _DASHES[place % 4],
        }
        curve, points = (
            result.display.smooth or result.display.deciles,
            result.display.curves.get("roc", {}),
        )
        handles += calibration.plot(curve["predicted"], curve["observed"], **look)
        roc.plot(points.get("fpr", []), points.get("tpr", []), **look)
        decisions.plot(t, benefit := result.net_benefit(t), **look)
        decisions.set_ylim(top=max(decisions.get_ylim()[1], 1.08 * benefit.max()))
    names = [wrap(textwrap.shorten(name, 50) if " " in name else name[:50], 26) for name in models]
    areas = [f"{name}, AUC {x.auc:.3f}" for name, x in zip(names, models.values(), strict=True)]
    calibration.set(xlabel="Predicted risk", ylabel="Observed risk")
    roc.set(xlabel=canvas.FPR, ylabel=canvas.TPR)
    calibration.legend(handles, names, loc="upper left", fontsize="small")
    roc.legend(handles, areas, loc="lower right", fontsize="small")
    decisions.legend(
        [*handles, treat_all, treat_none], [*names, "Treat all", "Treat none"], fontsize="small"
    )


def forest_figure(
    found: Comparison, panels: Sequence[str] = tuple(_IDEAL), width: float = PAGE_WIDTH
) -> Figure:
    """The AUC, O/E and slope of each model in each subgroup, with their intervals."""
    tested = found.tested
    models = [*dict.fromkeys(part.model for part in tested)]
    subgroups = [*dict.fromkeys(part.subgroup for part in tested)]
    pooled = (
        [x for x in found.pooled_rows if np.isfinite(x["estimate"])] if found.shows_pooled else []
    )
    subgroups += [_POOLED] if pooled else []
    looks, letters = looks_of([f" {model}" for model in models]), int(width * 5)
    names = [wrap(textwrap.shorten(name or "Whole cohort", 60), letters) for name in subgroups]
    row_height = max(0.12 * len(models), 0.13 * max(name.count("\n") + 1 for name in names)) + 0.12
    with canvas.styled():
        figure = canvas.new_figure(row_height * len(subgroups) + 0.7, width)
        axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
        for ax, measure in zip(axes, panels, strict=True):
            handles = {}
            for part, result in tested.items():
                value, look = result.measures[measure], looks[f" {part.model}"].curve
                offset = (models.index(part.model) + 0.5) / len(models) - 0.5
                y = subgroups.index(part.subgroup) + 0.7 * offset
                ax.hlines(y, value.low, value.high, color=look["color"], linewidth=1)
                [handles[part.model]] = ax.plot(
                    value.estimate, y, **look | {"markersize": 4, "linestyle": ""}
                )
            for row in pooled:
                if row["measure"] == measure and row["model"] in models:
                    colour = looks[f" {row['model']}"].curve["color"]
                    y = (
                        len(subgroups)
                        - 1
                        + 0.7 * ((models.index(row["model"]) + 0.5) / len(models) - 0.5)
                    )
                    ax.hlines(
                        y, row["prediction_low"], row["prediction_high"], color=colour, lw=0.6
                    )
                    ax.hlines(y, row["low"], row["high"], color=colour, lw=3)
                    ax.plot(row["estimate"], y, "|", color="black", markersize=6)
            if (ideal := _IDEAL[measure]) is not None:
                ax.axvline(ideal, color=canvas.GREY, linewidth=0.6, zorder=1)
            ax.set_xlabel(label(measure))
            ax.xaxis.set_major_locator(MaxNLocator(4))
            ax.spines[["top", "right"]].set_visible(False)
        axes[0].set_yticks(range(len(subgroups)), names)
        axes[0].set_ylim(len(subgroups) - 0.5, -0.5)
        if len(models) > 1:
            canvas.add_legend(figure, list(handles.values()), list(handles))
    return figure


def forest_panels(found: Comparison, width: float) -> list[Figure]:
    """A figure for each measure, so that a narrow page can stack them."""
    return [forest_figure(found, [measure], width) for measure in _IDEAL]
