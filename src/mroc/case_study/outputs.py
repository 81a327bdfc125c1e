"""What the key `case_study` adds to a run."""

from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.choices import FigureChoices

CASE_STUDY_TABLES = [
    f"tables/{x}" for x in ("table_1.csv", "table_2.csv", "case_study.csv", "case_study.json")
]


def case_study_spec(choices: FigureChoices) -> FigureSpec:
    caption = "The case study's ROC and mROC curves (left) and calibration plots (right)."
    return FigureSpec("case_study.figure:case_study_figure", caption, CASE_STUDY_TABLES, choices)
