"""One model on one cohort: its ROC and mROC curves, and its calibration plot."""

import textwrap
from collections.abc import Mapping, Sequence
from string import ascii_lowercase
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mroc.errors import counted
from mroc.methods.table import EXACT
from mroc.methods.table import label as label_of
from mroc.style import canvas
from mroc.validation import wording
from mroc.validation.number_text import Numbers, censored_in, p_text
from mroc.validation.plot_data import Columns, Display, PooledDisplay

_CURVE_NAMES = {
    "development": "Development ROC, AUC",
    "roc": "Validation ROC, AUC",
    "mroc": "mROC, mAUC",
}


def validation_figure(
    rows: Mapping[str, tuple[Numbers, Display]],
    width: float,
    panels: int = 2,
) -> Figure:
    """For each title: the ROC curves, the calibration plot, and any further panel left empty."""
    across = panels if width > 5 else 1
    with canvas.styled():
        figure = canvas.new_figure((width / across + 0.4) * len(rows) * panels / across, width)
        axes = np.reshape(figure.subplots(len(rows) * panels // across, across), (-1, panels))
        for (left, right, *_), (title, (numbers, display)) in zip(axes, rows.items(), strict=True):
            draw_roc(left, display, _test_lines(numbers, *EXACT.outputs))
            draw_calibration(
                right, display, _test_lines(numbers, "hosmer_lemeshow", "likelihood_ratio")
            )
            left.set_title(textwrap.fill(title, 46, max_lines=3), weight="bold")
            right.set_title(_counts(numbers))
        for letter, ax in zip(ascii_lowercase, axes.flat, strict=False):
            ax.annotate(
                f"({letter})",
                (0, 1),
                (-32, 12),
                "axes fraction",
                "offset points",
                size=10,
                weight="bold",
            )
    return figure


def draw_roc(ax: Axes, display: Display, lines: Sequence[str] = ()) -> Axes:
    canvas.unit_square(ax)
    for name, curve in display.curves.items():
        label = f"{_CURVE_NAMES[name]} {display.areas[name]:.3f}"
        look = canvas.CURVES[name] | ({"color": canvas.ink(ax)} if name == "roc" else {})
        ax.plot(curve["fpr"], curve["tpr"], label=label, **look)
    draw_spread(ax, display, "roc", canvas.ink(ax))
    band, cut_offs = display.band, display.cut_offs
    label = "95% band, if calibrated"
    ax.fill_between(
        band["fpr"],
        band["low"],
        band["high"],
        color=canvas.tint(ax, canvas.RED, 0.12),
        zorder=0.5,
        lw=0,
        label=label,
    )
    ax.set(xlabel=canvas.FPR, ylabel=canvas.TPR + by_horizon(display.horizon))
    top = ax.secondary_xaxis("top")
    top.set_xticks(cut_offs["fpr"], [f"{risk:.2g}" for risk in cut_offs["risk"]])
    top.set_xlabel("Risk cut-off in the validation cohort")
    _legend(ax, "upper left" if display.areas.get("roc", 1) < 0.5 else "lower right", lines)
    return ax


def draw_calibration(ax: Axes, display: Display, lines: Sequence[str] = ()) -> Axes:
    predicted, observed, low, high = map(np.array, display.deciles.values())
    edges, smooth = np.array(display.histogram["edges"]), shown_curve(display)
    top = min(1.0, 1.1 * max(high.max(), predicted.max(), edges[-1], *smooth.get("observed", [])))
    canvas.unit_square(ax, top)
    if "low" in smooth:
        ax.fill_between(
            smooth["predicted"],
            smooth["low"],
            smooth["high"],
            color=canvas.tint(ax, canvas.BLUE, 0.15),
            zorder=0.5,
            lw=0,
        )
    if smooth:
        name = "Smooth curve"
        if "low" in smooth:
            name = f"{'Simpler curve' if display.note else name}, with 95% band"
        ax.plot(smooth["predicted"], smooth["observed"], color=canvas.BLUE, label=name)
    draw_spread(ax, display, "smooth", canvas.BLUE)
    groups = "Tenths" if len(predicted) == 10 else counted(len(predicted), "risk group")
    ax.vlines(predicted, low, high, color=canvas.ink(ax), linewidth=0.7)
    ax.plot(
        predicted,
        observed,
        "o",
        color=canvas.ink(ax),
        markersize=3.5,
        label=f"{groups}, with 95% intervals",
    )

    # The distribution has a strip of its own, below zero. Release 1.0.0 stored only the counts.
    level, reach = -0.11 * top, 0.085 * top
    strip = {}
    parts = [("events", "Event", 1, "0.35"), ("non_events", "None", -1, "0.7")]
    for key, name, sign, shade in (
        parts if "events" in display.histogram else [("counts", "Risks", 1, "0.7")]
    ):
        counts = np.array(display.histogram[key])
        heights = level + sign * reach * counts / max(counts.max(), 1e-9)
        ax.stairs(heights, edges, baseline=level, fill=True, color=shade)
        strip[level + sign * reach / 2] = name
    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= top])
    ax.set_yticks(list(strip), list(strip.values()), minor=True, size="x-small")
    ax.tick_params("y", which="minor", length=0)
    ax.set_ylim(level - 1.1 * reach, 1.02 * top)
    label_calibration(ax, [display])
    _legend(ax, "upper left" if observed[0] < 0.6 * top else "best", lines)
    return ax


def draw_spread(ax: Axes, display: Display, kind: Literal["roc", "smooth"], colour: Any) -> None:
    """A faint curve for each imputation."""
    each = display.imputations if isinstance(display, PooledDisplay) else ()
    for place, one in enumerate(each):
        if curve := one.curves.get("roc") if kind == "roc" else shown_curve(one):
            x, y, *_ = curve.values()
            label = None if place else f"Each of {len(each)} imputations"
            ax.plot(x, y, color=canvas.tint(ax, colour, 0.35), lw=0.4, zorder=0.9, label=label)


def shown_curve(display: Display) -> Columns:
    """The smooth curve, as far as the histogram goes."""
    end = display.histogram["edges"][-1]
    count = sum(risk <= 1.001 * end for risk in display.smooth.get("predicted", []))
    return {name: column[:count] for name, column in display.smooth.items()}


def label_calibration(ax: Axes, displays: Sequence[Display]) -> None:
    when = by_horizon(displays[0].horizon)
    beyond = max(x.histogram.get("beyond", [0])[0] for x in displays)
    cut = "\n(the highest 1% are left off)" if beyond else ""
    ax.set(xlabel=f"Predicted risk{when}{cut}", ylabel=f"Observed risk{when}")


def by_horizon(horizon: float | None) -> str:
    return "" if horizon is None else f" by time {horizon:,g}"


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
        labelspacing=0.25,
        borderpad=0.1,
    )


def _test_lines(numbers: Numbers, *tests: str) -> list[str]:
    lines = []
    for test in filter(numbers["tests"].__contains__, tests):
        result = numbers["tests"][test]
        p = p_text(result["pvalue"], wording.floor_of(test, numbers))
        if test == "mean_calibration" and not np.isnan(numbers["t_test"]["pvalue"]):
            p += f" (t-test {p_text(numbers['t_test']['pvalue'])})"
        symbol = {"mean_calibration": "A", "roc_equality": "B"}.get(test)
        name = f"{symbol} = {result['statistic']:.3f}" if symbol else label_of(test)
        if symbol == "A" and result["statistic"] > 0:
            lines.append(f"{name} ({_direction(numbers)}):\n    {p}")
            continue
        lines.append(f"{name}: {p}")
    return lines


def _direction(numbers: Numbers) -> str:
    """Release 1.0.0 stored no observed risk, and had no censoring."""
    observed = numbers["events"] / numbers["n"]
    observed = numbers.get("measures", {}).get("observed_risk", {}).get("estimate", observed)
    is_lower = observed < numbers["expected_events"] / numbers["n"]
    return f"observed {'<' if is_lower else '>'} predicted"


def _counts(numbers: Numbers) -> str:
    text = f"{counted(numbers['n'], 'subject')}, {counted(numbers['events'], 'event')}"
    censored = censored_in(numbers)
    return f"{text}, {censored:,} censored" if censored else text
