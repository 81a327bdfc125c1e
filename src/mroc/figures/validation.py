"""One model on one cohort: its ROC and mROC curves, and its calibration plot."""

import textwrap
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mroc.errors import InputError
from mroc.figures import style
from mroc.figures.layout import PAGE_WIDTH
from mroc.methods import label as label_of
from mroc.validation import wording
from mroc.validation.analysis import Validation
from mroc.validation.display import Display

_CURVE_NAMES = {
    "development": "Development ROC, AUC",
    "roc": "Validation ROC, AUC",
    "mroc": "mROC, mAUC",
}


class FigureRow(NamedTuple):
    """One line of a figure."""

    title: str
    numbers: wording.Numbers
    display: Display


def plot_roc(result: Validation, *, ax: Axes | None = None) -> Axes:
    """Draw a `validate` result's ROC and mROC, with the band for a calibrated model's ROC."""
    display = _checked(result).display
    return _draw_roc(ax or style.new_axes(), display)


def plot_calibration(result: Validation, *, ax: Axes | None = None) -> Axes:
    """Draw a `validate` result's calibration by deciles, above the distribution of its risks."""
    display = _checked(result).display
    return _draw_calibration(ax or style.new_axes(), display)


def validation_figure(
    rows: Sequence[FigureRow], notes: Sequence[str | None] = (), width: float = PAGE_WIDTH
) -> Figure:
    with style.styled():
        across = 2 if width > 5 else 1
        figure = style.new_figure((width / across + 0.4) * len(rows) * 2 // across, width)
        for (left, right), (title, numbers, display) in zip(
            np.reshape(figure.subplots(len(rows) * 2 // across, across), (-1, 2)), rows, strict=True
        ):
            _draw_roc(
                left, display, _test_lines(numbers, "mean_calibration", "roc_equality", "unified")
            )
            _draw_calibration(
                right, display, _test_lines(numbers, "hosmer_lemeshow", "likelihood_ratio")
            )
            left.set_title(textwrap.fill(title, 46, max_lines=3), weight="bold")
            right.set_title(f"{numbers['n']:,} subjects, {numbers['events']:,} events")
        style.add_notes(figure, notes)
    return figure


def _draw_roc(ax: Axes, display: Display, lines: Sequence[str] = ()) -> Axes:
    style.unit_square(ax)
    for name, curve in display.curves.items():
        label = f"{_CURVE_NAMES[name]} {display.areas[name]:.3f}"
        ax.plot(curve["fpr"], curve["tpr"], label=label, **style.CURVES[name])
    band, cut_offs = display.band, display.cut_offs
    label = "95% pointwise band, if calibrated"
    ax.fill_between(
        band["fpr"], band["low"], band["high"], color=style.RED, alpha=0.12, lw=0, label=label
    )
    ax.set(xlabel=style.FPR, ylabel=style.TPR)
    top = ax.secondary_xaxis("top")
    top.set_xticks(cut_offs["fpr"], [f"{risk:.2g}" for risk in cut_offs["risk"]])
    top.set_xlabel("Risk cut-off in the validation cohort")
    _legend(ax, "upper left" if display.areas.get("roc", 1) < 0.5 else "lower right", lines)
    return ax


def _draw_calibration(ax: Axes, display: Display, lines: Sequence[str] = ()) -> Axes:
    predicted, observed, low, high = map(np.array, display.deciles.values())
    edges, counts = map(np.array, display.histogram.values())
    top = min(1.0, 1.1 * max(high.max(), edges[-1]))
    style.unit_square(ax, top)
    ax.vlines(predicted, low, high, color="black", linewidth=0.7)
    ax.plot(
        predicted,
        observed,
        "o",
        color="black",
        markersize=3.5,
        label="Deciles, with 95% Wilson intervals",
    )
    floor = -0.13 * top  # the distribution has a strip of its own, below zero
    heights = floor + 0.11 * top * counts / counts.max()
    ax.stairs(heights, edges, baseline=floor, fill=True, color="0.7", label="Distribution of risks")
    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= top])
    ax.set(xlabel="Predicted risk", ylabel="Observed proportion", ylim=(floor, 1.02 * top))
    _legend(ax, "best", lines)
    return ax


def _legend(
    ax: Axes, place: Literal["best", "lower right", "upper left"], lines: Sequence[str]
) -> None:
    ax.legend(
        loc=place,
        fontsize="small",
        title="\n".join(lines),
        title_fontsize="small",
        alignment="left",
        handlelength=1.8,
    )


def _test_lines(numbers: wording.Numbers, *tests: str) -> list[str]:
    lines = []
    for test in tests:
        result = numbers["tests"][test]
        p = wording.p_text(result["pvalue"], wording.floor_of(test, numbers))
        if test == "mean_calibration":
            p += f" (t-test {wording.p_text(numbers['t_test']['pvalue'])})"
        symbol = {"mean_calibration": "A", "roc_equality": "B"}.get(test)
        name = f"{symbol} = {result['statistic']:.3f}" if symbol else label_of(test)
        lines.append(f"{name}: {p}")
    return lines


def _checked(result: Validation) -> Validation:
    if not isinstance(result, Validation):
        raise InputError(
            f"Pass the result of mroc.validate(y, p) to plot, not a {type(result).__name__}."
        )
    return result
