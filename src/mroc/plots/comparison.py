"""Several models and subgroups in one figure."""

import textwrap
from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mroc.methods.table import label
from mroc.plots import style
from mroc.plots.decisions import plot_decision_curve
from mroc.plots.layout import PAGE_WIDTH
from mroc.plots.naming import wrap
from mroc.plots.series import looks_of
from mroc.plots.validation import validation_figure
from mroc.validation.comparison import Comparison

_IDEAL = {"auc": None, "oe_ratio": 1, "slope": 1}


def comparison_figure(found: Comparison, note: str) -> Figure:
    rows = {part.title: (x.to_dict(), x.display) for part, x in found.tested.items()}
    figure = validation_figure(rows, [note], width=10.5, panels=3)
    with style.styled():
        for ax, result in zip(figure.axes[2::3], found.tested.values(), strict=True):
            plot_decision_curve(result, ax=ax)
    return figure


def forest_figure(
    found: Comparison, panels: Sequence[str] = tuple(_IDEAL), width: float = PAGE_WIDTH
) -> Figure:
    """The AUC, O/E and slope of each model in each subgroup, with their intervals."""
    tested = found.tested
    models = [*dict.fromkeys(part.model for part in tested)]
    subgroups = [*dict.fromkeys(part.subgroup for part in tested)]
    looks, letters = looks_of([f" {model}" for model in models]), int(width * 5)
    names = [wrap(textwrap.shorten(name or "Whole cohort", 60), letters) for name in subgroups]
    row_height = max(0.12 * len(models), 0.13 * max(name.count("\n") + 1 for name in names)) + 0.12
    with style.styled():
        figure = style.new_figure(row_height * len(subgroups) + 0.7, width)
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
            if (ideal := _IDEAL[measure]) is not None:
                ax.axvline(ideal, color=style.GREY, linewidth=0.6, zorder=1)
            ax.set_xlabel(label(measure))
            ax.xaxis.set_major_locator(MaxNLocator(4))
            ax.spines[["top", "right"]].set_visible(False)
        axes[0].set_yticks(range(len(subgroups)), names)
        axes[0].set_ylim(len(subgroups) - 0.5, -0.5)
        if len(models) > 1:
            style.add_legend(figure, list(handles.values()), list(handles))
    return figure


def forest_panels(found: Comparison, width: float) -> list[Figure]:
    """A figure for each measure, so that a narrow page can stack them."""
    return [forest_figure(found, [measure], width) for measure in _IDEAL]
