"""What the key `case_study` adds to a run."""

from mroc.study.plots.captions import A_AND_B
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.choices import FigureChoices

CASE_STUDY_TABLES = [
    f"tables/{x}" for x in ("table_1.csv", "table_2.csv", "case_study.csv", "case_study.json")
]


def case_study_spec(choices: FigureChoices, note: str | None) -> FigureSpec:
    caption = (
        "A model that was fitted in one cohort, validated in another; a row is an outcome. Left: "
        "the ROC curves of both cohorts, and the model-based ROC (mROC) curve, which calibrated "
        "risks would give in the validation cohort. AUC and mAUC are the areas under them. "
        f"{A_AND_B} Right: observed against predicted risk, in tenths of the subjects and as a "
        "smooth curve, above the distribution of the risks. Bands and bars "
        "are pointwise 95% limits."
    )
    return FigureSpec(
        "case_study.figure:case_study_figure",
        f"{caption} {note or ''}".strip(),
        CASE_STUDY_TABLES,
        choices,
    )
