"""A study's calibration curves (as Figure 2), and its ROC and mROC curves (as Figure 3)."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mroc.figures import style
from mroc.figures.panels import Panels
from mroc.runs.outputs import FigureSpec
from mroc.runs.run import Run
from mroc.summaries.populations import SAMPLE_SIZE


def calibration_figure(run: Run, spec: FigureSpec) -> Figure:
    table = run.table(f"{spec.study}/calibration")
    highest = table[["predicted_risk", "true_risk"]].to_numpy().max()
    top = next((top for top in (0.02, 0.1, 0.2, 0.5) if highest <= top), 1)
    panels = Panels(run.config.studies[spec.study], spec.page)
    for ax, rows in panels.each(table):
        style.unit_square(ax, top)
        _few_ticks(ax, top)
        points = {"marker": "o", "markersize": 3, "linestyle": ""} if len(rows) <= 20 else {}
        ax.plot(rows["predicted_risk"], rows["true_risk"], color="black")[0].set(**points)
    panels.label("Predicted risk", "True risk")
    style.add_notes(panels.figure, [run.config.note])
    return panels.figure


def roc_figure(run: Run, spec: FigureSpec) -> Figure:
    panels = Panels(run.config.studies[spec.study], spec.page)
    curves, areas = (panels.each(run.table(f"{spec.study}/{name}")) for name in ("curves", "areas"))
    for (ax, rows), (_, area) in zip(curves, areas, strict=True):
        draw_curves(ax, rows)
        _few_ticks(ax, 1)
        shown = {"AUC": "sample_auc", "mAUC": "sample_mauc", "B": "sample_b"}
        style.corner_text(ax, [f"{k} {area[name].iloc[0]:.3f}" for k, name in shown.items()], 6.5)
    panels.label(style.FPR, style.TPR)
    panels.figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=2)
    note = f"Each panel shows one sample of {SAMPLE_SIZE:,} subjects."
    style.add_notes(panels.figure, [note, run.config.note])
    return panels.figure


def draw_curves(ax: Axes, rows: pd.DataFrame) -> None:
    style.unit_square(ax)
    for name, label in ("roc", "ROC"), ("mroc", "mROC"):
        ax.plot([0, *rows["fpr"]], [0, *rows[f"{name}_tpr"]], label=label, **style.CURVES[name])


def _few_ticks(ax: Axes, top: float) -> None:
    ax.set(xticks=[0, top / 2, top], yticks=[0, top / 2, top])
