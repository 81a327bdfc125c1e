"""The tables and figures that the keys `examples`, `claims` and `case_study` add to a run."""

from collections.abc import Iterator

from mroc.case_study.outputs import CASE_STUDY_TABLES
from mroc.config.config import Config
from mroc.plots.choices import FigureChoices
from mroc.plots.specs import FigureSpec

EXAMPLE_TABLES = [f"tables/figure_{x}.csv" for x in ("1_curves", "1_areas", "s1_curves")]
CLAIMS_TABLE = "tables/claims.csv"


def paper_tables(config: Config) -> list[str]:
    return [
        *(EXAMPLE_TABLES if config.examples else []),
        *(CASE_STUDY_TABLES if config.case_study else []),
        *([CLAIMS_TABLE] if config.claims and config.studies else []),
    ]


def paper_figures(config: Config, choices: FigureChoices) -> Iterator[tuple[str, FigureSpec]]:
    if config.examples:
        caption = "A narrower case-mix moves both the ROC and the mROC; miscalibration parts them."
        yield "figure_1", FigureSpec("case_mix", caption, EXAMPLE_TABLES, choices)
        caption = "Three models of a uniform risk share one ROC curve, but not one mROC."
        yield "figure_s1", FigureSpec("uniform", caption, EXAMPLE_TABLES, choices)
    if config.case_study:
        caption = "The case study's ROC and mROC curves (left) and calibration plots (right)."
        yield "figure_5", FigureSpec("case_study", caption, CASE_STUDY_TABLES, choices)
