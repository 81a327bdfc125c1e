"""The tables and figures that the keys `examples` and `claims` add to a run."""

from collections.abc import Iterator

from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.choices import FigureChoices

EXAMPLE_TABLES = [f"tables/figure_{x}.csv" for x in ("1_curves", "1_areas", "s1_curves")]
CLAIMS_TABLE = "tables/claims.csv"


def example_figures(choices: FigureChoices) -> Iterator[tuple[str, FigureSpec]]:
    caption = "A narrower case-mix moves both the ROC and the mROC; miscalibration parts them."
    yield "figure_1", FigureSpec("paper.figures:case_mix_figure", caption, EXAMPLE_TABLES, choices)
    caption = "Three models of a uniform risk share one ROC curve, but not one mROC."
    yield "figure_s1", FigureSpec("paper.figures:uniform_figure", caption, EXAMPLE_TABLES, choices)
