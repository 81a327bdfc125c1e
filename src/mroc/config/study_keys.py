"""The keys of one study, and the scenarios that they span."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from mroc.config.fields import FormulaText, Whole
from mroc.data.columns import check_count
from mroc.data.sample import MAX_DRAWS, MAX_ROWS
from mroc.errors import InputError, located, suggestion, warn
from mroc.plots.choices import FigureChoices
from mroc.settings import Settings, Several, as_list, distinct
from mroc.study.distributions import Distribution
from mroc.study.formula import Formula
from mroc.study.values import (
    Value,
    Values,
    canonical,
    check_commas,
    number,
    scenario_value,
    whole_number,
)

MAX_ITERATIONS = 10_000_000

# The columns that stand beside the grid names in a run's tables.
RESERVED = {
    *("study", "test", "alpha", "power", "mcse", "iterations", "undefined", "iteration"),
    *("rival", "power_difference", "target_power", "required_n", "required_n_mcse", "reached"),
    *("fpr", "roc_tpr", "mroc_tpr", "predicted_risk", "true_risk"),
    *("sample_auc", "sample_auc_se", "sample_mauc", "sample_b", "population_b"),
    *("population_b_mcse", "replay_command"),
}


_value = cache(scenario_value)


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
    seen: dict[Value, str] = {}
    for text in values:
        if (value := _value(text)) in seen:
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


def _value_text(text: str) -> str:
    _value(text)
    return text


def _with_true_values(given: Any) -> Any:
    """A list of names stands for estimates whose true values are unknown."""
    if isinstance(given, dict):
        return {name: None if truth == "" else truth for name, truth in given.items()}
    if not all(isinstance(name, str) for name in as_list(given)):
        raise InputError("give a list of names, or `name: true value` lines, but not a mix.")
    return dict.fromkeys(distinct(as_list(given)))


Variable = Annotated[str, AfterValidator(_variable)]
GridName = Annotated[str, AfterValidator(_grid_name)]
ValueText = Annotated[str, AfterValidator(_value_text)]
Names = Annotated[list[str], BeforeValidator(as_list), AfterValidator(distinct)]
Estimates = Annotated[dict[str, FormulaText | None], BeforeValidator(_with_true_values)]
FileName = Annotated[str, AfterValidator(_file_name)]
Alphas = Several[Annotated[float, BeforeValidator(_alpha)]]
Iterations = Annotated[Whole, AfterValidator(lambda x: check_count(x, "it", 1, MAX_ITERATIONS))]
NullDrawCount = Annotated[Whole, AfterValidator(lambda x: check_count(x, "it", 1, MAX_DRAWS))]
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
    estimates: FileName | None = None
    difference: FileName | None = None  # drawn only if it is named


class Study(Settings):
    generator: str | None = None
    predictors: dict[Variable, Predictor] = Field(default_factory=dict)
    columns: dict[Variable, FormulaText] = Field(default_factory=dict)
    true_logit: FormulaText | None = None
    true_risk: FormulaText | None = None
    predicted_logit: FormulaText | None = None
    predicted_risk: FormulaText | None = None
    horizon: FormulaText | None = None
    censoring_groups: FormulaText | None = None
    scenarios: list[dict[GridName, ValueText]] = Field(default_factory=list)
    grid: dict[GridName, GridValues] = Field(default_factory=dict)
    iterations: Iterations | None = None
    null_draws: NullDrawCount | None = None
    alpha: Alphas | None = None
    tests: Names | None = None
    estimates: Estimates | None = None
    figure: FigureChoices = FigureChoices()
    figure_names: FigureNames = FigureNames()

    @property
    def formulas(self) -> dict[str, str]:
        keys = "true_logit", "true_risk", "predicted_logit", "predicted_risk"
        return {key: getattr(self, key) for key in keys if getattr(self, key) is not None}

    @property
    def row_names(self) -> list[str]:
        return list(self.scenarios[0]) if self.scenarios else []

    @property
    def names(self) -> list[str]:
        """Of a scenario's values."""
        return [*self.row_names, *self.grid]

    @property
    def names_but_n(self) -> list[str]:
        return [name for name in self.names if name != "n"]

    @property
    def size(self) -> int:
        return max(len(self.scenarios), 1) * math.prod(map(len, self.grid.values()))

    def levels(self, name: str) -> dict[Value, str]:
        """A name's distinct values, each with how it was typed."""
        texts = self.grid[name] if name in self.grid else [row[name] for row in self.scenarios]
        return {_value(text): text for text in texts}

    def is_named(self, name: str) -> bool:
        return any(isinstance(value, str) for value in self.levels(name))

    def points(self, names: Sequence[str] | None = None) -> list[Values]:
        """The scenarios, or their distinct values of `names`. The last name varies fastest."""
        names = self.names if names is None else names
        in_rows = [name for name in self.row_names if name in names]
        in_grid = [name for name in self.grid if name in names]
        rows = dict.fromkeys(tuple(_value(r[name]) for name in in_rows) for r in self.scenarios)
        crossed = itertools.product(rows or [()], *(self.levels(name) for name in in_grid))
        return [dict(zip(in_rows + in_grid, [*row, *rest], strict=True)) for row, *rest in crossed]

    def check_constant(self, key: str, text: str) -> set[str]:
        """Check a formula of the scenario's values alone, and give the names that it uses."""
        return self._check_formula(key, Formula(text), [])

    def check_all_used(self, used_elsewhere: set[str]) -> None:
        used = {"n", *used_elsewhere, *self.used_names()}
        for name in self.names if not self.generator else ():
            if name in self.grid and name not in used:
                raise InputError(f"nothing uses the grid name {name!r}. Use it or remove it.")
            if name not in used and not self.is_named(name):
                warn(f"Nothing uses the value {name!r} of `scenarios`, so it is only a label.")

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.generator and (self.predictors or self.columns or self.formulas):
            raise InputError("a generator replaces predictors, columns and formulas. Remove them.")
        for role in ("true", "predicted") if not self.generator else ():
            if sum(key.startswith(role) for key in self.formulas) != 1:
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
            if odd := row.keys() ^ self.row_names:
                raise InputError(
                    f"scenarios: only one of the rows 1 and {place} has {min(odd)!r}. Give every "
                    "row the same names."
                )
            if (values := tuple(_value(row[name]) for name in self.row_names)) in seen:
                raise InputError(f"scenarios: row {place} repeats an earlier one. Remove it.")
            seen.add(values)
        if "n" not in self.names:
            raise InputError("the grid needs n, the sample size. Add a line such as n: [100, 250].")
        for size in self.levels("n"):
            with located("grid.n"):
                check_count(whole_number(size), "a sample size", 2, MAX_ROWS)
        counts = Counter([*self.predictors, *self.columns, *self.names])
        if both := [name for name, count in counts.items() if count > 1]:
            raise InputError(
                f"{both[0]!r} is defined twice among the predictors, columns, scenarios and grid. "
                "Rename one."
            )
        self.used_names()
        return self

    def used_names(self) -> set[str]:
        used, columns = set(), list(self.predictors)
        for name, source in self.predictors.items():
            if isinstance(source, str):
                for argument in Distribution(source).arguments.values():
                    used |= self._check_formula(f"predictors.{name}", argument, [])
        for name, text in self.columns.items():
            used |= self._check_formula(f"columns.{name}", Formula(text), columns)
            columns.append(name)
        for key, text in self.formulas.items():
            used |= self._check_formula(key, Formula(text), columns)
        for key in "horizon", "censoring_groups":
            used |= self.check_constant(key, getattr(self, key) or "1")
        return used

    def _check_formula(self, key: str, formula: Formula, columns: list[str]) -> set[str]:
        used = formula.names | formula.text_names
        check_known(used, [*columns, *self.names], key)
        for name in sorted(formula.names.intersection(self.names)):
            if words := [value for value in self.levels(name) if isinstance(value, str)]:
                raise InputError(
                    f"{key} uses {name} as a number, but its value {words[0]!r} is not a number. "
                    f'Write a number, or compare it as in {name} == "{words[0]}".'
                )
        for name, text in sorted(formula.texts):
            if name in columns or not self.is_named(name):
                raise InputError(f"{key} compares {name} with text, but its values are numbers.")
            if text.strip().lower() not in [canonical(x).lower() for x in self.levels(name)]:
                warn(f"{key} compares {name} with {text!r}, which is none of its values.")
        return used


def check_known(names: Iterable[str], known: Sequence[str], key: str) -> None:
    if unknown := set(names) - set(known):
        name = min(unknown)
        raise InputError(f"{key} uses the unknown name {name!r}. {suggestion(name, known)}")
