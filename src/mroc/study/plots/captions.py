"""Each figure's caption, whole enough for a manuscript: it defines every symbol that is shown."""

from mroc.methods.table import EXACT, label
from mroc.study.formula_generator import Formulas
from mroc.study.plots.choices import FigureChoices
from mroc.study.study import Study

ROC_TERMS = (
    "The ROC curve (solid) sets the true against the false positive rate. The model-based ROC "
    "curve (mROC, dashed) is the one that calibrated risks would give. AUC and mAUC are the areas "
    "under them."
)
A_AND_B = (
    "A is the gap between the mean observed and predicted risks, and B the area between the ROC "
    "curve and the model-based ROC (mROC) curve; the unified test joins the two."
)


def calibration(study: Study, choices: FigureChoices, alpha: float) -> str:
    return (
        f"True against predicted risk in each scenario. {_design(study)} A calibrated model lies "
        "on the diagonal."
    )


def roc(study: Study, choices: FigureChoices, alpha: float) -> str:
    return (
        f"Observed and model-based ROC curves in each scenario. {_design(study)} {ROC_TERMS} B is "
        "the area between them."
    )


def power(study: Study, choices: FigureChoices, alpha: float) -> str:
    tests = [test for test in choices.tests or [] if test in study.tests] or study.tests
    parts = [
        f"Each test's probability of rejecting calibration at the level α = {alpha:g}, from "
        f"{study.length} in each scenario, with n subjects in each.",
        _design(study),
    ]
    if choices.adjusted and study.calibrated:
        parts.append(
            "Power is size-adjusted: each cut-off rejects exactly α of calibrated samples."
        )
    if EXACT.outputs.keys() & tests:
        parts.append(f"{A_AND_B} Each of these tests used {study.null_draws:,} null draws.")
    if choices.kind == "heatmap":
        parts.append("Cells are percentages, and darker is higher.")
    elif choices.kind == "nested_loop":
        parts.append("The steps below show each scenario's values. The dashed line marks α.")
    else:
        parts.append(
            "Error bars are ±1.96 Monte Carlo standard errors, and the dashed line marks α."
        )
    return " ".join(parts)


def size(study: Study, choices: FigureChoices, alpha: float) -> str:
    return (
        f"Each test's size: how often it rejects a calibrated model at the level α = {alpha:g}, "
        f"from {study.length} of n subjects. A test whose size is exactly α falls in the grey band "
        f"in 95% of such runs. {A_AND_B if EXACT.outputs.keys() & study.tests else ''}"
    ).strip()


def estimates(study: Study, choices: FigureChoices, alpha: float) -> str:
    return (
        f"How an estimate performs, over {study.length} in each scenario, with n subjects in each. "
        f"{_design(study)} Coverage is the share of 95% intervals that hold the true value. Any "
        "error bars are ±1.96 Monte Carlo standard errors, and dashed lines mark the ideal."
    )


def zip_plot(study: Study, choices: FigureChoices, alpha: float) -> str:
    return (
        f"The 95% interval of each of {study.length}, less the true value, ranked by its "
        f"error over its standard error. {_design(study)} Dark intervals miss the true value. With "
        "the right coverage, they begin at the dashed line."
    )


def difference(study: Study, choices: FigureChoices, alpha: float) -> str:
    return (
        f"The power of the test {label(str(study.compare_with))} less each rival's, on the same "
        f"samples of n subjects, at the level α = {alpha:g}, from {study.length}. {_design(study)} "
        "Below zero, the rival wins. Grey cells are rejection rates."
    )


def _design(study: Study) -> str:
    if not isinstance(design := study.generator, Formulas):
        return f"The samples come from the function {design.name}, in the study {study.name}."
    given = [
        f"{name} ~ {x}" if isinstance(x, str) else f"{name} resampled from a cohort"
        for name, x in design.predictors.items()
    ]
    given += [f"{name} = {text}" for name, text in design.columns.items()]
    if design.prevalence:
        given.append(f"the intercept that makes the mean true risk {design.prevalence}")
    words = {"logit": "the logit of the {} risk", "risk": "the {} risk"}
    true, predicted = (
        f"{words[key.partition('_')[2]].format(key.partition('_')[0])} is {text}"
        for key, text in design.risks.items()
    )
    opening = f"With {', '.join(given)}, " if given else "Here "
    return f"{opening}{true}, and {predicted}."
