"""Figures 1 and S1: the paper's stylised examples."""

from matplotlib.figure import Figure

from mroc.figures import style
from mroc.figures.populations import draw_curves
from mroc.runs.outputs import FigureSpec
from mroc.runs.run import Run

_SITUATIONS = {
    "A": "Same case-mix, calibrated",
    "B": "Narrower case-mix, calibrated",
    "C": "Same case-mix, miscalibrated",
    "D": "Narrower case-mix, miscalibrated",
}
_MODELS = {
    1: ("π* = p (calibrated)", "roc"),
    0.5: ("π* = √p (too high)", "mroc"),
    2: ("π* = p² (too low)", "development"),
}


def case_mix_figure(run: Run, _: FigureSpec) -> Figure:
    curves, areas = run.table("figure_1_curves"), run.table("figure_1_areas")
    figure = style.new_figure(6.6, 5.8)
    axes = figure.subplots(2, 2, sharex=True, sharey=True)
    for ax, area in zip(axes.flat, areas.to_dict("records"), strict=True):
        panel = area["panel"]
        draw_curves(ax, curves[curves["panel"] == panel])
        setting = f"SD of x = {area['sd']:g}, true slope = {area['slope']:g}"
        ax.set_title(f"{panel}. {_SITUATIONS[panel]}\n{setting}", loc="left")
        style.corner_text(ax, [f"AUC {area['auc']:.3f}", f"mAUC {area['mauc']:.3f}"], 8)
        ax.set(xlabel=style.FPR, ylabel=style.TPR)
        ax.label_outer()
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=2)
    style.add_notes(figure, ["Population curves, by quadrature.", run.config.note])
    return figure


def uniform_figure(run: Run, _: FigureSpec) -> Figure:
    table = run.table("figure_s1_curves")
    figure = style.new_figure(3.65)
    left, right = figure.subplots(1, 2)
    for exponent, (label, look) in _MODELS.items():
        rows = table[table["exponent"] == exponent]
        curve = "ROC of all three, and mROC of\n" if exponent == 1 else "mROC of "
        left.plot(rows["fpr"], rows["mroc_tpr"], label=curve + label, **style.CURVES[look])
        right.plot(rows["predicted_risk"], rows["true_risk"], label=label, **style.CURVES[look])
    left.set(xlabel=style.FPR, ylabel=style.TPR, title="ROC and mROC")
    right.set(xlabel="Predicted risk, π*", ylabel="True risk, p", title="Calibration")
    for ax in left, right:
        style.unit_square(ax)
        ax.legend(loc="lower right", fontsize=7)
    style.add_notes(figure, ["The true risk p is uniform from 0 to 1.", run.config.note])
    return figure
