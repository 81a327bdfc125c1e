"""Where one test wins and loses: a shaded table of paired differences, above the sizes."""

import numpy as np
from matplotlib import colormaps

from mroc.methods.table import label
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.drawing import Drawn
from mroc.study.plots.layout import each_model, width_of, with_models
from mroc.study.plots.naming import Naming, rows_for
from mroc.study.plots.power import shown_tests
from mroc.study.results import Results
from mroc.study.values import Values
from mroc.style import canvas
from mroc.style.sizes import wrap


def difference_figure(results: Results, spec: FigureSpec) -> Drawn:
    study, labels = results.studies[spec.study], spec.choices.labels
    first = str(study.compare_with)
    rivals = [test for test in shown_tests(results, spec) if test != first]
    power, paired = (
        rows_for(results.of_study(spec.study, name), {"alpha": spec.alpha})
        for name in ("power", "paired")
    )
    space = with_models(study.scenarios, power)
    curves, naming = results.table(f"{spec.study}/calibration"), Naming(space, labels)

    def is_calibrated(values: Values) -> bool:
        curve = rows_for(curves, {name: x for name, x in values.items() if name != "n"})
        return bool(np.allclose(curve["predicted_risk"], curve["true_risk"], atol=1e-5))

    points = each_model(space.points(), space)
    scenarios = sorted((x for x in points if len(rows_for(power, x))), key=is_calibrated)
    figure = canvas.new_figure(0.165 * len(scenarios) + 1.1, width_of(spec.choices))
    ax = figure.add_subfigure(figure.add_gridspec()[0]).subplots()
    for row, values in enumerate(scenarios):
        rates = rows_for(power, values).set_index("test")["power"]
        gaps = rows_for(paired, values).set_index("rival")["power_difference"]
        for column, test in enumerate([first, *rivals]):
            is_rate = test == first or is_calibrated(values)
            text = f"{rates[test]:.3f}" if is_rate else f"{gaps[test]:+.3f}".replace("-", "−")
            shade = "0.93" if is_rate else colormaps["PuOr"](0.5 + np.clip(gaps[test], -0.22, 0.22))
            ax.barh(row, 0.98, 0.92, column - 0.49, color=shade, linewidth=0)
            ax.text(column, row, text, ha="center", va="center", size=7)
    names = [wrap(labels.get(test, label(test)), 13) for test in [first, *rivals]]
    ax.set_xticks(range(len(names)), names)
    ax.set_yticks(range(len(scenarios)), [naming.title(values) for values in scenarios])
    ax.set(xlim=(-0.5, len(names) - 0.5), ylim=(len(scenarios) - 0.5, -0.5), frame_on=False)
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    notes = [
        "Signed cells: the first column's power less the rival's, on the same samples (standard "
        f"error {paired['mcse'].max():.3f} or less). "
        f"Below zero, the rival wins. Other cells: rejection rates at α = {spec.alpha:g}, which "
        "for a calibrated model are the tests' sizes.",
        naming.constants(study.scenarios.names),
    ]
    return figure, notes
