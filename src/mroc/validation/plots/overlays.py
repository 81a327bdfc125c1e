"""The three pictures of a validation, for one model or for several on the same axes."""

import textwrap
from collections.abc import Collection, Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mroc.style import canvas
from mroc.style.looks import looks_of
from mroc.style.sizes import wrap
from mroc.validation.number_text import Numbers
from mroc.validation.plot_data import DecisionCurve, Display
from mroc.validation.plots import one_model

Models = Mapping[str, Display]


def draw_calibration(ax: Axes, models: Models) -> Axes:
    if len(models) == 1:
        return one_model.draw_calibration(ax, next(iter(models.values())))
    curves = [one_model.shown_curve(x) or x.deciles for x in models.values()]
    canvas.unit_square(
        ax, min(1.0, 1.1 * max(max(x["predicted"] + x["observed"], default=0) for x in curves))
    )
    handles = [
        ax.plot(curve["predicted"], curve["observed"], **look)[0]
        for curve, look in zip(curves, _looks(models), strict=True)
    ]
    for display, look in zip(models.values(), _looks(models), strict=True):
        one_model.draw_spread(ax, display, "smooth", look["color"])
    one_model.label_calibration(ax, list(models.values()))
    _legend(ax, handles, _names(models), "upper left")
    return ax


def draw_roc(ax: Axes, models: Models) -> Axes:
    first = next(iter(models.values()))
    if len(models) == 1:
        return one_model.draw_roc(ax, first)
    canvas.unit_square(ax)
    handles, labels = [], []
    for name, display, look in zip(_names(models), models.values(), _looks(models), strict=True):
        one_model.draw_spread(ax, display, "roc", look["color"])
        if curve := display.curves.get("roc"):
            handles += ax.plot(curve["fpr"], curve["tpr"], **look)
            labels.append(f"{name}, AUC {display.areas['roc']:.3f}")
    ax.set(xlabel=canvas.FPR, ylabel=canvas.TPR + one_model.by_horizon(first.horizon))
    _legend(ax, handles, labels, "lower right")
    return ax


def draw_decisions(ax: Axes, models: Mapping[str, Display | DecisionCurve]) -> Axes:
    """Net benefit, against treating all and treating none."""
    displays, is_one = list(models.values()), len(models) == 1
    widest = max((display.decisions for display in displays), key=lambda x: x["threshold"][-1])
    names = ["Treat by the model"] if is_one else _names(models)
    looks: list[dict[str, Any]] = [{"color": canvas.BLUE}] if is_one else _looks(models)
    handles = [
        ax.plot(
            display.decisions["threshold"], display.decisions["model"], zorder=3, label=name, **look
        )[0]
        for name, display, look in zip(names, displays, looks, strict=True)
    ]
    t, of_all = widest["threshold"], widest["treat_all"]
    dashed = {"color": canvas.ink(ax), "linestyle": (0, (4, 1.5))}
    handles += ax.plot(t, of_all, linewidth=0.9, label="Treat all", **dashed)
    handles += ax.plot(t, [0] * len(t), color=canvas.GREY, linewidth=0.9, label="Treat none")
    for display, look in zip(displays, looks, strict=True):
        if display.marks["threshold"]:
            ax.plot(
                display.marks["threshold"], display.marks["model"], "o", color=look["color"], ms=3
            )

    benefits = [value for display in displays for value in display.decisions["model"]]
    top = max(*benefits, of_all[0], 1e-6)
    bottom = min(-0.15 * top, max(1.1 * min(benefits), -0.6 * top))
    when = one_model.by_horizon(displays[0].horizon)
    ax.set(xlabel=f"Threshold risk{when}", ylabel="Net benefit", ylim=(bottom, 1.08 * top))
    ax.locator_params("x", nbins=5)
    ax.set_box_aspect(1)
    _legend(ax, handles, [*names, "Treat all", "Treat none"], "upper right")
    return ax


PICTURES = draw_calibration, draw_roc, draw_decisions


def comparison_figure(rows: Mapping[str, tuple[Numbers, Display]], note: str) -> Figure:
    """A line of three panels for each title."""
    figure = one_model.validation_figure(rows, width=10.5, panels=3)
    with canvas.styled():
        for ax, (title, (_, display)) in zip(figure.axes[2::3], rows.items(), strict=True):
            draw_decisions(ax, {title: display})
        canvas.add_notes(figure, [note])
    return figure


def _looks(models: Collection[str]) -> list[dict[str, Any]]:
    looks = looks_of(list(models), keep_fixed=False).values()
    return [{key: look.curve[key] for key in ("color", "linestyle")} for look in looks]


def _names(models: Collection[str]) -> list[str]:
    return [wrap(textwrap.shorten(name, 50) if " " in name else name[:50], 26) for name in models]


def _legend(ax: Axes, handles: list[Any], labels: list[str], place: Any) -> None:
    with canvas.literal_text():
        ax.legend(handles, labels, loc=place, fontsize="small", handlelength=1.8)
