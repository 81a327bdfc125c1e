"""A study's methods paragraph, in the order of Morris, White and Crowther's ADEMP."""

from collections.abc import Iterable, Mapping

import pandas as pd

from mroc.errors import counted
from mroc.methods.table import EXACT, label
from mroc.study.built_in import BuiltIn
from mroc.study.formula_generator import Formulas
from mroc.study.results import Results
from mroc.study.study import Study
from mroc.study.values import describe

_SUMMARIES = {
    "sd": "standard deviation",
    "rmse": "root mean squared error",
    "width": "mean width of the 95% interval",
}
_SUMMARIES |= {"coverage": "coverage of the 95% interval", "q05": "5% point", "q95": "95% point"}
_SUMMARIES |= {"relative_bias": "relative bias", "model_se": "model-based standard error"}
_SUMMARIES |= {"relative_error_of_se": "relative error of that standard error"}
_SUMMARIES |= {"bias_eliminated_coverage": "bias-eliminated coverage"}


def ademp(results: Results, study: Study, versions: Mapping[str, str]) -> dict[str, str]:
    """It states only what the run knows. Square brackets mark what only the author can add."""
    software = _joined(f"{x} {versions[x.lower()]}" for x in ("mroc", "Python", "NumPy", "SciPy"))
    aims = ["the rejection rates of calibration tests"] if study.tests else []
    aims += (
        ["the sampling behaviour of estimates of a model's performance"] if study.estimates else []
    )
    return {
        "Aims": f"We studied {_joined(aims)}. [Say why.]",
        "Data-generating mechanism": _mechanism(study),
        "Estimands": _estimands(results, study),
        "Methods": _methods(results, study),
        "Performance measures": (
            f"{_performance(results, study)} We used {software}, with the seed {study.seed}."
        ),
    }


def _mechanism(study: Study) -> str:
    design, scenarios = study.generator, study.scenarios
    if isinstance(design, Formulas):
        parts = [
            f"{name} ~ {x}"
            if isinstance(x, str)
            else f"{name} resampled from the column {x.column} of a cohort"
            for name, x in design.predictors.items()
        ]
        parts += [f"{name} = {text}" for name, text in design.columns.items()]
        parts += [f"{key.replace('_', ' ')} = {text}" for key, text in design.risks.items()]
        text = f"Each subject had {'; '.join(parts)}. Outcomes were drawn from the true risks."
        if design.prevalence:
            text += f" The intercept was solved for a mean true risk of {design.prevalence}."
    else:
        text = (
            f"Samples came from the {design.kind.language} function {design.name}. [Describe it.]"
        )
    if study.horizon:
        text += f" The horizon was {study.horizon}, with weights for censoring."
    factors = [f"{name} ({', '.join(x)})" for name, x in scenarios.grid.items()]
    if scenarios.rows:
        factors.insert(
            0, f"{counted(len(scenarios.rows), 'setting')} of {_joined(scenarios.row_names)}"
        )
    text += f" We ran {study.size}, over {_joined(factors)}, where n is the sample size."
    if isinstance(study.iterations, str):
        text += f" A scenario's iterations were {study.iterations}."
    if study.same_seed_across:
        text += f" Random numbers were shared across {_joined(study.same_seed_across)}."
    return text


def _estimands(results: Results, study: Study) -> str:
    parts = ["The tests' null hypothesis was that the model is calibrated."] if study.tests else []
    for name, truth in study.estimates.items():
        rows = _own(results.estimates, study)
        source = "no true value was given"
        if "bias" in set(rows[rows["estimate"] == name]["summary"]):
            source = "the generator gave its true value"
            if truth:
                source = f"its true value was {truth}" + (
                    ""
                    if isinstance(study.generator, Formulas)
                    else ", unless the generator gave another"
                )
        parts.append(f"For the estimate {label(name)}, {source}.")
    return " ".join(parts)


def _methods(results: Results, study: Study) -> str:
    models = _own(results.power if study.tests else results.estimates, study).get("model")
    text = f"To each sample we applied: {_joined(map(label, study.results))}."
    for name, function in study.custom.items():
        text += f" The test {name} was {function.name}." if isinstance(function, BuiltIn) else ""
    if models is not None and models.notna().any() and "model" not in study.scenarios.names:
        text += f" Each sample had the models {_joined(models.dropna().unique())}."
    if EXACT.outputs.keys() & study.tests:
        text += f" Each mROC test used {study.null_draws:,} null draws."
    return text


def _performance(results: Results, study: Study) -> str:
    parts = []
    if study.tests:
        parts.append(f"We report the share of p-values below {_joined(map(str, study.alphas))}.")
    if study.tests and study.calibrated:
        parts.append(
            "For size-adjusted power, the cut-off was that quantile of the test's p-values in the "
            f"matching scenario with {describe(study.calibrated)}."
        )
    if study.estimates:
        summaries = _own(results.estimates, study)["summary"].unique()
        parts.append(
            f"For estimates we report the {_joined(_SUMMARIES.get(x, x) for x in summaries)}."
        )
    return " ".join(
        [
            *parts,
            "Each has its Monte Carlo standard error, and leaves out iterations in which it was "
            "undefined.",
        ]
    )


def _own(table: pd.DataFrame, study: Study) -> pd.DataFrame:
    return table[table["study"] == study.name]


def _joined(parts: Iterable[str]) -> str:
    *others, last = parts
    return f"{', '.join(others)} and {last}" if others else last
