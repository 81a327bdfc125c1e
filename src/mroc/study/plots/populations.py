"""A study's calibration curves (as Figure 2), and its ROC and mROC curves (as Figure 3)."""

import pandas as pd
from matplotlib.axes import Axes

from mroc.study.formula_generator import Formulas
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.drawing import Drawn
from mroc.study.plots.layout import page_with_models, population_pages, with_models
from mroc.study.plots.naming import Naming
from mroc.study.plots.panels import Panels
from mroc.study.results import Results
from mroc.study.summaries.populations import SAMPLE_SIZE, pooled_iterations
from mroc.style import canvas


def calibration_figure(results: Results, spec: FigureSpec) -> Drawn:
    table = results.table(f"{spec.study}/calibration")
    highest = table[["predicted_risk", "true_risk"]].to_numpy().max()
    top = next((top for top in (0.02, 0.1, 0.2, 0.5) if highest <= top), 1)
    panels = _panels(results, spec)
    for ax, _, rows in panels.each(table):
        canvas.unit_square(ax, top)
        _few_ticks(ax, top)
        points = {"marker": "o", "markersize": 3, "linestyle": ""} if len(rows) <= 20 else {}
        ax.plot(rows["predicted_risk"], rows["true_risk"], color="black")[0].set(**points)
    panels.label("Predicted risk", "True risk")
    return panels.figure, _notes(results, spec, None)


def roc_figure(results: Results, spec: FigureSpec) -> Drawn:
    panels = _panels(results, spec)
    curves, areas = (
        panels.each(results.table(f"{spec.study}/{name}")) for name in ("curves", "areas")
    )
    for (ax, _, rows), (_, _, area) in zip(curves, areas, strict=True):
        draw_curves(ax, rows)
        _few_ticks(ax, 1)
        if area.empty:  # this scenario lacks the model
            continue
        shown = {"AUC": "sample_auc", "mAUC": "sample_mauc", "B": "sample_b"}
        canvas.corner_text(ax, [f"{k} {area[name].iloc[0]:.3f}" for k, name in shown.items()], 6.5)
    panels.label(canvas.FPR, canvas.TPR)
    panels.figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=2)
    note = f"Each panel shows one sample of {SAMPLE_SIZE:,} subjects."
    return panels.figure, _notes(results, spec, note)


def draw_curves(ax: Axes, rows: pd.DataFrame) -> None:
    canvas.unit_square(ax)
    for name, label in ("roc", "ROC"), ("mroc", "mROC"):
        ax.plot([0, *rows["fpr"]], [0, *rows[f"{name}_tpr"]], label=label, **canvas.CURVES[name])


def _panels(results: Results, spec: FigureSpec) -> Panels:
    study = results.studies[spec.study]
    scenarios = with_models(study.scenarios, results.table(f"{spec.study}/areas"))
    page = page_with_models(population_pages(study, spec.choices)[spec.page], scenarios)
    return Panels(Naming(scenarios, spec.choices.labels), page, spec.choices)


def _notes(results: Results, spec: FigureSpec, one_sample: str | None) -> list[str | None]:
    study = results.studies[spec.study]
    source = one_sample
    if not isinstance(study.generator, Formulas):
        largest = int(max(study.scenarios.levels("n")))
        source = f"Each panel pools up to {pooled_iterations(largest):,} samples of the largest n."
        if not one_sample and results.table(f"{spec.study}/areas")["population_b"].isna().all():
            source += " The true risk is estimated from their outcomes."
    elif (
        any("n" in formula.names for _, formula in study.generator.by_key())
        and len(study.scenarios.levels("n")) > 1
    ):
        source = f"{source or ''} The formulas use n, and are shown at its largest value.".strip()
    constants = Naming(study.scenarios, spec.choices.labels).constants(study.scenarios.names_but_n)
    return [constants, source]


def _few_ticks(ax: Axes, top: float) -> None:
    ax.set(xticks=[0, top / 2, top], yticks=[0, top / 2, top])
