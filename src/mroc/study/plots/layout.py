"""What runs along a figure's x-axis, and where each panel goes. This needs no Matplotlib."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from mroc.errors import InputError
from mroc.study.plots.choices import FigureChoices, inches
from mroc.study.scenarios import Scenarios
from mroc.study.study import Study
from mroc.study.values import Values
from mroc.style.sizes import PAGE_WIDTH

if TYPE_CHECKING:
    import pandas as pd

MOST_COLUMNS = 5  # but one value's levels stay in one row for as long as they fit
MOST_ROWS = 6  # on a page
MOST_SCENARIOS = {"heatmap": 1000, "nested_loop": 1000, "zip_plot": 30}
_NARROWEST_PANEL = 0.9

Page = list[list[Values]]


def width_of(choices: FigureChoices) -> float:
    return inches(choices.width) if choices.width else PAGE_WIDTH


def x_of(scenarios: Scenarios, choices: FigureChoices) -> str:
    """As chosen; or n, if it varies within a panel; or else what leaves the fewest panels."""
    if choices.x and choices.x in scenarios.names:
        return choices.x

    def merit(name: str) -> tuple[bool, float, bool, bool, int]:
        points = scenarios.size / len(scenarios.points(names_beside(scenarios, name)))
        varies = len(scenarios.levels(name)) > 1
        is_varying_n = name == "n" and (points > 1 or scenarios.size == 1)
        return is_varying_n, points, varies, scenarios.is_named(name), scenarios.names.index(name)

    return max(scenarios.names, key=merit)


def names_beside(scenarios: Scenarios, x: str) -> list[str]:
    """The names that tell panels apart. Those of `scenarios` that follow from x do not."""

    def follows(name: str) -> bool:
        are_in_rows = x != "n" and x in scenarios.row_names and name in scenarios.row_names
        return (
            are_in_rows
            and len(scenarios.points([x, name])) == len(scenarios.levels(x))
            and len(scenarios.levels(name)) > 1
        )

    return [name for name in scenarios.names if name != x and not follows(name)]


def telling_names(scenarios: Scenarios, names: Sequence[str]) -> list[str]:
    """Those worth a place in a title: no constant, and of a row of `scenarios` just its label."""
    varying = [name for name in names if len(scenarios.levels(name)) > 1]
    in_rows = [name for name in varying if name in scenarios.row_names]
    for name in filter(scenarios.is_named, in_rows):
        if len(scenarios.levels(name)) == len(scenarios.points(in_rows)):
            return [name, *(other for other in varying if other not in in_rows)]
    return varying


def pages(
    scenarios: Scenarios,
    names: Sequence[str],
    choices: FigureChoices,
    narrowest: float = _NARROWEST_PANEL,
) -> list[Page]:
    """The last name runs across the columns, and the others down the rows."""
    panels = scenarios.points(names)
    fitting = max(int((width_of(choices) - 0.5) / narrowest), 1)
    most = min(fitting, MOST_COLUMNS)
    varying = [name for name in names if name in scenarios.grid and len(scenarios.levels(name)) > 1]
    across = len(scenarios.levels(varying[-1])) if varying else len(panels)
    most_lines = MOST_ROWS if across > 2 else 3
    if len(panels) > across * most_lines:  # several short lines can share a row
        across *= max(most // across, 1)
    columns = math.ceil(across / math.ceil(across / (fitting if varying[1:] else most)))
    if choices.columns:
        across, columns = len(panels) if choices.columns > across else across, choices.columns
    lines = [panels[start : start + across] for start in range(0, len(panels), across)]
    rows = [
        line[start : start + columns] for line in lines for start in range(0, len(line), columns)
    ]
    return [rows[start : start + MOST_ROWS] for start in range(0, len(rows), MOST_ROWS)]


def power_pages(study: Study, choices: FigureChoices) -> list[Page]:
    if choices.kind in ("heatmap", "nested_loop"):
        check_it_fits(study.scenarios, choices.kind)
        return [[study.scenarios.points()]] if study.tests else []
    return panel_pages(study.scenarios, choices) if study.tests else []


def check_it_fits(scenarios: Scenarios, kind: str) -> None:
    if scenarios.size > MOST_SCENARIOS[kind]:
        raise InputError(
            f"a {kind.replace('_', ' ')} of {scenarios.size:,} scenarios would not fit a page, "
            f"which holds {MOST_SCENARIOS[kind]:,}. Split the study, or give plot_power fewer "
            "rows, as with .query()."
        )


def panel_pages(scenarios: Scenarios, choices: FigureChoices) -> list[Page]:
    x = x_of(scenarios, choices)
    narrowest = max(0.6 * len(scenarios.levels(x)) * scenarios.is_named(x), _NARROWEST_PANEL)
    return pages(scenarios, names_beside(scenarios, x), choices, narrowest)


def population_pages(study: Study, choices: FigureChoices) -> list[Page]:
    return pages(study.scenarios, study.scenarios.names_but_n, choices)


def estimate_pages(study: Study, choices: FigureChoices) -> list[tuple[str, list[Values]]]:
    """Each page has one estimate, and a line for each of up to eight scenarios beside x."""
    if choices.kind == "nested_loop":
        return [(name, study.scenarios.points()) for name in study.estimates]
    lines = study.scenarios.points(names_beside(study.scenarios, x_of(study.scenarios, choices)))
    return [(name, lines[i : i + 8]) for name in study.estimates for i in range(0, len(lines), 8)]


def with_models(scenarios: Scenarios, table: "pd.DataFrame") -> Scenarios:
    """With its rows' models as one more name. Only results can show them."""
    if "model" in scenarios.names or "model" not in table or table["model"].isna().all():
        return scenarios
    return replace(scenarios, models=list(table["model"].dropna().unique()))


def each_model(points: list[Values], scenarios: Scenarios) -> list[Values]:
    return [x | {"model": model} for x in points for model in scenarios.models] or points


def page_with_models(page: Page, scenarios: Scenarios) -> Page:
    """A file's name cannot depend on the models, so their panels share its page."""
    if not scenarios.models:
        return page
    if max(map(len, page)) > 1:
        return [[x | {"model": model} for x in row] for row in page for model in scenarios.models]
    across = min(len(scenarios.models), MOST_COLUMNS)
    panels = [row[0] | {"model": model} for row in page for model in scenarios.models]
    return [panels[start : start + across] for start in range(0, len(panels), across)]
