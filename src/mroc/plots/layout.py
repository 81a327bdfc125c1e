"""What runs along a figure's x-axis, and where each panel goes. This needs no Matplotlib."""

import math
from collections.abc import Iterable, Sequence

from mroc.config.study_keys import Study
from mroc.plots.choices import FigureChoices, inches
from mroc.study.values import Values

PAGE_WIDTH = 7.2  # inches
MOST_COLUMNS = 5
MOST_ROWS = 6  # on a page
_NARROWEST_PANEL = 0.9

Page = list[list[Values]]


def width_of(choices: FigureChoices) -> float:
    return inches(choices.width) if choices.width else PAGE_WIDTH


def x_of(study: Study, choices: FigureChoices) -> str:
    """As chosen; or n, if it varies within a panel; or else what leaves the fewest panels."""
    if choices.x and choices.x in study.names:
        return choices.x

    def merit(name: str) -> tuple[bool, float, bool, int]:
        is_label = study.is_named(name)
        others = names_beside(study, name) if is_label else [x for x in study.names if x != name]
        points = study.size / len(study.points(others))
        is_varying_n = name == "n" and (points > 1 or study.size == 1)
        return is_varying_n, points, is_label, study.names.index(name)

    return max(study.names, key=merit)


def names_beside(study: Study, x: str) -> list[str]:
    """The names that tell panels apart. Those of `scenarios` that follow from x do not."""

    def follows(name: str) -> bool:
        are_in_rows = x != "n" and x in study.row_names and name in study.row_names
        return (
            are_in_rows
            and len(study.points([x, name])) == len(study.levels(x))
            and len(study.levels(name)) > 1
        )

    return [name for name in study.names if name != x and not follows(name)]


def telling_names(study: Study, names: Sequence[str]) -> list[str]:
    """Those worth a place in a title: no constant, and of a row of `scenarios` just its label."""
    varying = [name for name in names if len(study.levels(name)) > 1]
    in_rows = [name for name in varying if name in study.row_names]
    for name in filter(study.is_named, in_rows):
        if len(study.levels(name)) == len(study.points(in_rows)):
            return [name, *(other for other in varying if other not in in_rows)]
    return varying


def pages(
    study: Study, names: Sequence[str], width: float, narrowest: float = _NARROWEST_PANEL
) -> list[Page]:
    """The last name runs across the columns, and the others down the rows."""
    panels = study.points(names)
    most = max(min(int((width - 0.5) / narrowest), MOST_COLUMNS), 1)
    varying = [name for name in names if name in study.grid and len(study.levels(name)) > 1]
    across = len(study.levels(varying[-1])) if varying else len(panels)
    most_lines = MOST_ROWS if across > 2 else 3
    if len(panels) > across * most_lines:  # several short lines can share a row
        across *= max(most // across, 1)
    columns = math.ceil(across / math.ceil(across / most))
    lines = [panels[start : start + across] for start in range(0, len(panels), across)]
    rows = [
        line[start : start + columns] for line in lines for start in range(0, len(line), columns)
    ]
    return [rows[start : start + MOST_ROWS] for start in range(0, len(rows), MOST_ROWS)]


def power_pages(study: Study, choices: FigureChoices) -> list[Page]:
    x = x_of(study, choices)
    narrowest = 0.6 * len(study.levels(x)) if study.is_named(x) else 0
    return pages(study, names_beside(study, x), width_of(choices), max(narrowest, _NARROWEST_PANEL))


def population_pages(study: Study, choices: FigureChoices) -> list[Page]:
    return pages(study, study.names_but_n, width_of(choices))


def estimate_pages(
    study: Study, choices: FigureChoices, estimates: Iterable[str]
) -> list[tuple[str, list[Values]]]:
    """Each page has one estimate, and a line for each of up to eight scenarios beside x."""
    lines = study.points(names_beside(study, x_of(study, choices)))
    return [(name, lines[i : i + 8]) for name in estimates for i in range(0, len(lines), 8)]
