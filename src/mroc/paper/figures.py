"""Figures 1 and S1: the paper's stylised examples."""

from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.drawing import Drawn
from mroc.study.plots.layout import width_of
from mroc.study.plots.populations import draw_curves
from mroc.study.results import Results
from mroc.style import canvas
from mroc.style.sizes import wrap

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


def case_mix_figure(run: Results, spec: FigureSpec) -> Drawn:
    curves, areas = run.table("figure_1_curves"), run.table("figure_1_areas")
    width = width_of(spec.choices) if spec.choices.width else 5.8
    figure = canvas.new_figure(width + (0.8 if width > 5 else 1.5), width)
    axes = figure.subplots(2, 2, sharex=True, sharey=True)
    for ax, area in zip(axes.flat, areas.to_dict("records"), strict=True):
        panel = area["panel"]
        draw_curves(ax, curves[curves["panel"] == panel])
        setting = f"SD of x = {area['sd']:g}, true slope = {area['slope']:g}"
        lines = (wrap(x, int(width * 6.5)) for x in (f"{panel}. {_SITUATIONS[panel]}", setting))
        ax.set_title("\n".join(lines), loc="left")
        canvas.corner_text(ax, [f"AUC {area['auc']:.3f}", f"mAUC {area['mauc']:.3f}"], 8)
        ax.set(xlabel=canvas.FPR, ylabel=canvas.TPR)
        ax.label_outer()
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure, ["Population curves, by quadrature."]


def uniform_figure(run: Results, spec: FigureSpec) -> Drawn:
    table = run.table("figure_s1_curves")
    width = width_of(spec.choices)
    across = 2 if width > 5 else 1
    figure = canvas.new_figure((width / across + 0.025) * (2 // across), width)
    left, right = figure.subplots(2 // across, across)
    for exponent, (label, look) in _MODELS.items():
        rows = table[table["exponent"] == exponent]
        curve = "ROC of all three, and mROC of\n" if exponent == 1 else "mROC of "
        left.plot(rows["fpr"], rows["mroc_tpr"], label=curve + label, **canvas.CURVES[look])
        right.plot(rows["predicted_risk"], rows["true_risk"], label=label, **canvas.CURVES[look])
    left.set(xlabel=canvas.FPR, ylabel=canvas.TPR, title="ROC and mROC")
    right.set(xlabel="Predicted risk, π*", ylabel="True risk, p", title="Calibration")
    for ax in left, right:
        canvas.unit_square(ax)
        ax.legend(loc="lower right", fontsize=7)
    return figure, ["The true risk p is uniform from 0 to 1."]
