"""The tests' rejection rates in the calibrated scenarios, on a scale close enough to judge them."""

from typing import Any

import numpy as np

from mroc.methods.table import label
from mroc.numerics.intervals import Z
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.drawing import Drawn
from mroc.study.plots.layout import each_model, width_of, with_models
from mroc.study.plots.naming import Naming, rows_for
from mroc.study.plots.power import is_calibrated, shown_tests
from mroc.study.plots.series import XAxis
from mroc.study.results import Results
from mroc.style import canvas
from mroc.style.looks import looks_of

_MOST_NAMED = 60  # scenarios along the axis


def size_figure(results: Results, spec: FigureSpec) -> Drawn:
    study, choices, alpha = results.studies[spec.study], spec.choices, spec.alpha
    table, tests = (
        rows_for(results.of_study(spec.study, "power"), {"alpha": alpha}),
        shown_tests(results, spec),
    )
    space = with_models(study.scenarios, table)
    nulls = [x for x in space.points() if is_calibrated(study, x)]
    nulls = [x for x in each_model(nulls, space) if len(rows_for(table, x))]
    width = width_of(choices) if choices.width else min(2.5 + 0.9 * len(nulls), width_of(choices))
    figure = canvas.new_figure(3.2 if len(nulls) < 9 else 4.5, width)
    ax = figure.add_subfigure(figure.add_gridspec()[0]).subplots()
    if not nulls:
        canvas.corner_text(ax, ["No scenario is calibrated"])
        return figure, []

    rows = [rows_for(table, values).set_index("test").loc[tests] for values in nulls]
    sizes = np.array([own["power"] for own in rows])
    margin = Z * np.sqrt(
        alpha * (1 - alpha) / np.array([own["iterations"].iloc[0] for own in rows])
    )
    places, looks = (
        np.arange(len(nulls)),
        looks_of(tests if choices.greyscale else study.tests, bool(choices.greyscale)),
    )
    handles: list[Any] = []
    for index, test in enumerate(tests):
        offset = 0.7 * ((index + 0.5) / len(tests) - 0.5)
        look: dict[str, Any] = looks[test].curve | {
            "linestyle": "",
            "markersize": 4.5,
            "clip_on": False,
        }
        handles += ax.plot(places + offset, sizes[:, index], **look)
    edges, shade = np.r_[places, len(nulls)] - 0.5, canvas.tint(ax, canvas.GREY, 0.2)
    band = ax.stairs(
        alpha + margin, edges, baseline=alpha - margin, fill=True, color=shade, zorder=0
    )
    handles += [canvas.reference_line(ax, alpha), band]
    ax.vlines(edges[1:-1], 0, 1, color="0.8", linewidth=0.4, zorder=1)
    reach = 1.15 * np.nanmax([*np.abs(sizes - alpha).ravel(), *(1.5 * margin)])
    ax.set(
        ylim=(max(alpha - reach, 0), min(alpha + reach, 1)),
        ylabel="Size: rejection rate when calibrated",
    )

    naming = Naming(space, choices.labels)
    varying = [name for name in nulls[0] if len({values[name] for values in nulls}) > 1]
    titles = [naming.title({name: values[name] for name in varying}) for values in nulls]
    if len(nulls) <= _MOST_NAMED:
        XAxis("", dict(enumerate(titles)), width - 0.7).set_categories(ax)
    else:
        ax.set(xticks=[], xlabel=f"{len(nulls):,} calibrated scenarios")
    ax.set_xlim(edges[0], edges[-1])
    canvas.plain_frame(ax)
    names = [choices.labels.get(test, label(test)) for test in tests]
    canvas.add_legend(figure, handles, [*names, f"α = {alpha:g}", "95% by chance"])
    same = (
        f"{naming.name(k)} = {naming.value(k, x)}" for k, x in nulls[0].items() if k not in varying
    )
    constants = ", ".join(same)
    return figure, [constants and f"Throughout, {constants}.", f"From {study.length}."]
