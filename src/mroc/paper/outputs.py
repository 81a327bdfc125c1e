"""The tables and figures that the keys `examples` and `claims` add to a run."""

from collections.abc import Iterator

from mroc.study.plots.captions import ROC_TERMS
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.choices import FigureChoices

EXAMPLE_TABLES = [f"tables/figure_{x}.csv" for x in ("1_curves", "1_areas", "s1_curves")]
CLAIMS_TABLE = "tables/claims.csv"


def example_figures(choices: FigureChoices) -> Iterator[tuple[str, FigureSpec]]:
    caption = (
        "A narrower case-mix moves both the ROC and the mROC; miscalibration parts them. The "
        "predictor x is normal with mean 0 and the standard deviation (SD) shown. The logit of the "
        f"predicted risk is x, and that of the true risk is the true slope times x. {ROC_TERMS}"
    )
    yield "figure_1", FigureSpec("paper.figures:case_mix_figure", caption, EXAMPLE_TABLES, choices)
    caption = (
        "Three models share one ROC curve, but not one model-based ROC (mROC) curve, which is the "
        "curve that calibrated risks would give. The true risk p is uniform from 0 to 1, and the "
        "predicted risk π* is p, √p or p². Left: the curves. Right: true against predicted risk."
    )
    yield "figure_s1", FigureSpec("paper.figures:uniform_figure", caption, EXAMPLE_TABLES, choices)
