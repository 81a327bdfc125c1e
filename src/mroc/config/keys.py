"""Every key of a config file. config/README.md describes them."""

import math
import re
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from mroc.calibration.catalogue import LABELS, PAPER_TESTS
from mroc.checks import check_count
from mroc.config.case_study import CaseStudy
from mroc.config.distributions import Distribution
from mroc.config.formula import Formula
from mroc.config.numbers import check_commas, number, whole_number
from mroc.config.settings import FormulaText, Settings, Several, Whole, as_list
from mroc.errors import InputError, located, suggestion
from mroc.sample import MAX_DRAWS, MAX_ROWS

MAX_SCENARIOS = 10_000
MAX_ITERATIONS = 10_000_000

# The columns that stand beside the grid names in a run's tables.
RESERVED = {
    *("study", "test", "alpha", "power", "mcse", "iterations", "undefined", "iteration"),
    *("rival", "power_difference", "target_power", "required_n", "required_n_mcse", "reached"),
    *("fpr", "roc_tpr", "mroc_tpr", "predicted_risk", "true_risk"),
    *("sample_auc", "sample_auc_se", "sample_mauc", "sample_b", "population_b"),
    *("population_b_mcse", "replay_command"),
}


def _file_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,59}", name):
        raise InputError(
            f"{name!r} will name a file. Use up to 60 letters, digits, '_', '-' and '.', and "
            "start with a letter or a digit."
        )
    return name


def _variable(name: str) -> str:
    if not name.isidentifier():
        raise InputError(f"{name!r} is not a name for formulas. Use letters, digits and '_'.")
    return name


def _grid_name(name: str) -> str:
    if name in RESERVED or name.endswith(("_statistic", "_pvalue", "_error")):
        raise InputError(f"{name!r} is the name of a column in the results. Choose another name.")
    return _variable(name)


def _grid_values(values: list[str]) -> list[str]:
    """Values stay as they were typed, so that figures show 1/4 as 1/4."""
    seen: dict[float, str] = {}
    for text in values:
        if (value := number(text)) in seen:
            raise InputError(f"{text} repeats the value {seen[value]}. Give each value once.")
        seen[value] = text
    return values


def _alpha(value: Any) -> float:
    if not 0 < (alpha := number(value)) < 1:
        raise InputError(f"{value} is not between 0 and 1. For 5%, write 0.05.")
    return alpha


def _distribution(text: str) -> str:
    Distribution(text)
    return text


FileName = Annotated[str, AfterValidator(_file_name)]
Alphas = Several[Annotated[float, BeforeValidator(_alpha)]]
Iterations = Annotated[Whole, AfterValidator(lambda x: check_count(x, "it", 1, MAX_ITERATIONS))]
Draws = Annotated[Whole, AfterValidator(lambda x: check_count(x, "it", 1, MAX_DRAWS))]
GridValues = Annotated[
    list[str],
    BeforeValidator(lambda given: as_list(check_commas(given))),
    Field(min_length=1),
    AfterValidator(_grid_values),
]


class Resampled(Settings):
    file: str
    column: str
    drop_missing: bool = False


Predictor = Annotated[
    Annotated[str, AfterValidator(_distribution), Tag("[distribution]")]
    | Annotated[Resampled, Tag("[file]")],
    Discriminator(
        lambda value: "[file]" if isinstance(value, dict | Resampled) else "[distribution]"
    ),
]


class FigureNames(Settings):
    calibration: FileName | None = None
    roc: FileName | None = None
    power: FileName | None = None


class Study(Settings):
    predictors: dict[Annotated[str, AfterValidator(_variable)], Predictor] = Field(
        default_factory=dict
    )
    true_logit: FormulaText | None = None
    true_risk: FormulaText | None = None
    predicted_logit: FormulaText | None = None
    predicted_risk: FormulaText | None = None
    grid: dict[Annotated[str, AfterValidator(_grid_name)], GridValues]
    iterations: Iterations | None = None
    null_draws: Draws | None = None
    alpha: Alphas | None = None
    tests: Several[str] | None = None
    figure_names: FigureNames = FigureNames()

    @property
    def formulas(self) -> dict[str, str]:
        keys = "true_logit", "true_risk", "predicted_logit", "predicted_risk"
        return {key: getattr(self, key) for key in keys if getattr(self, key) is not None}

    @property
    def panel_names(self) -> list[str]:
        return [name for name in self.grid if name != "n"]

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        for role in "true", "predicted":
            if sum(key.startswith(role) for key in self.formulas) != 1:
                raise InputError(f"give exactly one of {role}_logit and {role}_risk.")
        if "n" not in self.grid:
            raise InputError("the grid needs n, the sample size. Add a line such as n: [100, 250].")
        for size in self.grid["n"]:
            with located("grid.n"):
                check_count(whole_number(size), "a sample size", 2, MAX_ROWS)
        return self

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        if both := self.predictors.keys() & self.grid.keys():
            raise InputError(f"{min(both)!r} is both a predictor and a grid name. Rename one.")
        used = {"n"}
        for key, text in self.formulas.items():
            formula = Formula(text)
            if formula.text_names:
                raise InputError(f"{key} compares with text, but predictors are numbers.")
            used |= _known(formula.names, [*self.predictors, *self.grid], key)
        for name, source in self.predictors.items():
            if isinstance(source, str):
                used |= _known(Distribution(source).names, [*self.grid], f"predictors.{name}")
        if unused := self.grid.keys() - used:
            raise InputError(f"nothing uses the grid name {min(unused)!r}. Use it or remove it.")
        return self


def _known(names: set[str], known: list[str], key: str) -> set[str]:
    if unknown := names - set(known):
        name = min(unknown)
        raise InputError(f"{key} uses the unknown name {name!r}. {suggestion(name, known)}")
    return names


class Config(Settings):
    name: str
    extends: str | None = None  # followed, and removed, when the file is read
    seed: Annotated[Whole, Field(ge=0)] = 1
    iterations: Iterations = 2500
    null_draws: Draws = 100_000
    alpha: Alphas = Field(default=[0.05])
    tests: Several[str] | None = None
    custom_tests: dict[Annotated[str, AfterValidator(_variable)], str] = Field(default_factory=dict)
    studies: dict[FileName, Study] = Field(default_factory=dict)
    note: str | None = None
    examples: bool = False
    claims: bool = False
    case_study: CaseStudy | None = None

    def iterations_of(self, study: str) -> int:
        return self.studies[study].iterations or self.iterations

    def null_draws_of(self, study: str) -> int:
        return self.studies[study].null_draws or self.null_draws

    def alphas_of(self, study: str) -> list[float]:
        return self.studies[study].alpha or self.alpha

    def tests_of(self, study: str) -> list[str]:
        return self.studies[study].tests or self.tests or [*PAPER_TESTS, *self.custom_tests]

    @model_validator(mode="after")
    def _is_within_limits(self) -> Self:
        if not (self.studies or self.case_study or self.examples):
            raise InputError("there is nothing to run. Add `studies` or a `case_study`.")
        if self.name == "reference" or not re.fullmatch(r"[^./\\{}\n][^/\\{}\n]{0,99}", self.name):
            raise InputError(f"{self.name!r} cannot name a results folder. Set another `name`.")
        count = sum(math.prod(map(len, study.grid.values())) for study in self.studies.values())
        if count > MAX_SCENARIOS:
            raise InputError(
                f"the grids hold {count:,} scenarios; the limit is {MAX_SCENARIOS:,}. Thin them, "
                "or split them over several config files."
            )
        return self

    @model_validator(mode="after")
    def _tests_exist(self) -> Self:
        if taken := self.custom_tests.keys() & LABELS.keys():
            raise InputError(
                f"custom_tests.{min(taken)}: a built-in test has this name. Rename it."
            )
        known = [*LABELS, *self.custom_tests]
        _known(set(self.tests or []), known, "tests")
        for name, study in self.studies.items():
            _known(set(study.tests or []), known, f"studies.{name}.tests")
        if idle := self.custom_tests.keys() - {t for s in self.studies for t in self.tests_of(s)}:
            raise InputError(f"custom_tests.{min(idle)}: no study runs it. Add it to `tests`.")
        return self
