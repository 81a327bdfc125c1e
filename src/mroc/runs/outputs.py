"""Which figures a config gives, and where each panel goes."""

import math
from typing import NamedTuple

from mroc.config.keys import Config, Study
from mroc.config.numbers import canonical
from mroc.errors import InputError
from mroc.runs.plan import grid_points

MOST_COLUMNS = 5
MOST_ROWS = 6  # on a page

Panel = dict[str, float]
Page = list[list[Panel]]

_CAPTIONS = {
    "calibration": "True against predicted risk",
    "roc": "ROC (black) and mROC (red) curves",
    "power": "Each test's probability of rejecting calibration",
    "case_mix": "A narrower case-mix moves both the ROC and the mROC; miscalibration parts them",
    "uniform": "Three models of a uniform risk share one ROC curve, but not one mROC",
    "case_study": "The case study's ROC and mROC curves (left) and calibration plots (right)",
}


class FigureSpec(NamedTuple):
    kind: str
    study: str = ""
    page: int = 0
    alpha: float = 0

    @property
    def caption(self) -> str:
        return _CAPTIONS[self.kind] + (f", in the study `{self.study}`." if self.study else ".")


def pages(study: Study) -> list[Page]:
    """The last grid name runs across the columns, and the others down the rows."""
    panels = grid_points(study, study.panel_names)
    across = len(study.grid[study.panel_names[-1]]) if study.panel_names else 1
    across = len(panels) if across == 1 else across
    width = math.ceil(across / math.ceil(across / MOST_COLUMNS))
    lines = [panels[start : start + across] for start in range(0, len(panels), across)]
    rows = [line[start : start + width] for line in lines for start in range(0, across, width)]
    return [rows[start : start + MOST_ROWS] for start in range(0, len(rows), MOST_ROWS)]


def figures_of(config: Config) -> dict[str, FigureSpec]:
    figures = []
    if config.examples:
        figures += [("figure_1", FigureSpec("case_mix")), ("figure_s1", FigureSpec("uniform"))]
    if config.case_study:
        figures.append(("figure_5", FigureSpec("case_study")))
    for name, study in config.studies.items():
        alphas = config.alphas_of(name)
        for kind, given in study.figure_names:
            for alpha in alphas if kind == "power" else alphas[:1]:
                stem = given or f"{name}_{kind}"
                stem += f"_alpha_{canonical(alpha).replace('/', 'over')}" * (alpha != alphas[0])
                for page in range(len(pages(study))):
                    suffix = f"_page_{page + 1}" if page else ""
                    figures.append((stem + suffix, FigureSpec(kind, name, page, alpha)))
    seen = set()
    for name, _ in figures:
        if name.lower() in seen:
            raise InputError(f"two figures would be named {name}. Change a study's `figure_names`.")
        seen.add(name.lower())
    return dict(sorted(figures))
