"""The keys of one study, and their checks."""

from collections import Counter
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from mroc.config.fields import (
    Alphas,
    Estimates,
    FileName,
    FormulaText,
    GridName,
    GridValues,
    Iterations,
    Names,
    NullDrawCount,
    ValueText,
    Variable,
    distribution_text,
)
from mroc.data.censored import AUTO
from mroc.data.columns import check_count
from mroc.data.sample import MAX_ROWS
from mroc.errors import InputError, check_known, located, option, warn
from mroc.settings import Settings
from mroc.study.formula import Formula
from mroc.study.formula_generator import FileColumn, Formulas
from mroc.study.plots.catalogue import KINDS
from mroc.study.plots.choices import FigureChoices
from mroc.study.prevalence import INTERCEPT
from mroc.study.scenarios import Scenarios
from mroc.study.values import Value, canonical, scenario_value, whole_number


class Resampled(Settings):
    file: str
    column: str
    drop_missing: bool = False


Predictor = Annotated[
    Annotated[str, AfterValidator(distribution_text), Tag("[distribution]")]
    | Annotated[Resampled, Tag("[file]")],
    Discriminator(
        lambda value: "[file]" if isinstance(value, dict | Resampled) else "[distribution]"
    ),
]


class StudyKeys(Settings):
    generator: str | None = None
    predictors: dict[Variable, Predictor] = Field(default_factory=dict)
    columns: dict[Variable, FormulaText] = Field(default_factory=dict)
    prevalence: FormulaText | None = None
    true_logit: FormulaText | None = None
    true_risk: FormulaText | None = None
    predicted_logit: FormulaText | None = None
    predicted_risk: FormulaText | None = None
    horizon: FormulaText | None = None
    censoring_groups: FormulaText | None = None
    intervals: Literal["classical", "robust"] | None = None
    scenarios: list[dict[GridName, ValueText]] = Field(default_factory=list)
    grid: dict[GridName, GridValues] = Field(default_factory=dict)
    iterations: Iterations | None = None
    null_draws: NullDrawCount | None = None
    alpha: Alphas | None = None
    tests: Names | None = None
    estimates: Estimates | None = None
    calibrated: dict[Variable, ValueText] | None = None
    compare_with: str | None = None
    compare_estimates: Names | None = None
    same_seed_across: Names | None = None
    uses: Names | None = None
    figure: FigureChoices = FigureChoices()
    figure_names: dict[str, FileName | None] = Field(default_factory=dict)

    @cached_property
    def space(self) -> Scenarios:
        return Scenarios(self.scenarios, self.grid)

    @property
    def formulas(self) -> Formulas:
        predictors = {
            name: source if isinstance(source, str) else FileColumn(**source.model_dump())
            for name, source in self.predictors.items()
        }
        keys = {"true_logit", "true_risk", "predicted_logit", "predicted_risk"}
        risks = self.model_dump(include=keys, exclude_none=True)
        return Formulas(predictors, self.columns, risks, self.prevalence)

    def check_constant(self, key: str, text: str) -> set[str]:
        """Check a formula of the scenario's values alone, and give the names that it uses."""
        return self._check_formula(key, Formula(text), [])

    def check_all_used(self, used_elsewhere: set[str]) -> None:
        used = {"n", *used_elsewhere, *self.used_names()}
        for name in self.space.names if not self.generator else ():
            if name in self.grid and name not in used:
                raise InputError(f"nothing uses the grid name {name!r}. Use it or remove it.")
            if name not in used and not self.space.is_named(name):
                warn(f"Nothing uses the value {name!r} of `scenarios`, so it is only a label.")

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.generator and any(self.formulas):
            raise InputError(
                "a generator replaces predictors, columns, prevalence and formulas. Remove them."
            )
        for role in ("true", "predicted") if not self.generator else ():
            if sum(key.startswith(role) for key in self.formulas.risks) != 1:
                raise InputError(
                    f"give exactly one of {role}_logit and {role}_risk, or a generator."
                )
        if self.horizon and not self.generator:
            raise InputError("horizon needs a generator that returns `time`. Add one.")
        if self.censoring_groups and not self.horizon:
            raise InputError("censoring_groups needs a horizon. Add one.")
        return self

    @model_validator(mode="after")
    def _scenarios_are_whole(self) -> Self:
        seen: set[tuple[Value, ...]] = set()
        for place, row in enumerate(self.scenarios, start=1):
            if odd := row.keys() ^ self.space.row_names:
                raise InputError(
                    f"scenarios: only one of the rows 1 and {place} has {min(odd)!r}. Give every "
                    "row the same names."
                )
            if (
                values := tuple(scenario_value(row[name]) for name in self.space.row_names)
            ) in seen:
                raise InputError(f"scenarios: row {place} repeats an earlier one. Remove it.")
            seen.add(values)
        if "n" not in self.space.names:
            raise InputError(
                f"the grid needs n, the sample size, as in {option('grid', {'n': [100, 250]})}."
            )
        for size in self.space.levels("n"):
            with located("grid.n"):
                check_count(whole_number(size), "a sample size", 2, MAX_ROWS)
        if self.prevalence and INTERCEPT in [*self.predictors, *self.columns, *self.space.names]:
            raise InputError("`prevalence` defines `intercept`. Give your own another name.")
        if self.prevalence and INTERCEPT not in self.formulas.behind_true_risk():
            raise InputError(
                "`prevalence` defines `intercept`, which the true risk never uses. Write it as "
                "in `true_logit: intercept + x`."
            )
        counts = Counter([*self.predictors, *self.columns, *self.space.names])
        if both := [name for name, count in counts.items() if count > 1]:
            raise InputError(
                f"{both[0]!r} is defined twice among the predictors, columns, scenarios and grid. "
                "Rename one."
            )
        self.used_names()
        check_known(self.figure_names, list(KINDS), "figure_names")
        return self

    def used_names(self) -> set[str]:
        solved = [INTERCEPT] if self.prevalence else []
        used, columns = set(), [*solved, *self.predictors, *self.columns]
        for key, formula in self.formulas.by_key():
            kind, _, name = key.partition(".")
            before = columns[: columns.index(name)] if kind == "columns" else columns
            used |= self._check_formula(key, formula, [] if kind == "predictors" else before)
        for key in "horizon", "censoring_groups", "prevalence":
            text = getattr(self, key) or "1"
            if (key, text) != ("censoring_groups", AUTO) or AUTO in self.space.names:
                used |= self.check_constant(key, text)
        return used

    def _check_formula(self, key: str, formula: Formula, columns: list[str]) -> set[str]:
        used = formula.names | formula.text_names
        check_known(used, [*columns, *self.space.names], key)
        for name in sorted(formula.names.intersection(self.space.names)):
            if words := [value for value in self.space.levels(name) if isinstance(value, str)]:
                raise InputError(
                    f"{key} uses {name} as a number, but its value {words[0]!r} is not a number. "
                    f'Write a number, or compare it as in {name} == "{words[0]}".'
                )
        for name, text in sorted(formula.texts):
            if name in columns or not self.space.is_named(name):
                raise InputError(f"{key} compares {name} with text, but its values are numbers.")
            if text.strip().lower() not in [canonical(x).lower() for x in self.space.levels(name)]:
                warn(f"{key} compares {name} with {text!r}, which is none of its values.")
        return used
