"""The top-level keys of a config file. config/README.md describes them."""

import re
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from mroc.config.case_study_keys import CaseStudy
from mroc.config.fields import (
    Alphas,
    Estimates,
    FileName,
    Iterations,
    Names,
    NullDrawCount,
    ValueText,
    Variable,
    Whole,
)
from mroc.config.study_keys import StudyKeys
from mroc.errors import InputError, check_known, located, warn
from mroc.methods.combination import doubt_of_draws
from mroc.methods.table import ASYMPTOTIC, BY_RESULT, DEFAULT_TESTS, MEASURES, TESTS
from mroc.settings import Settings
from mroc.study.built_in import BuiltIn, is_call
from mroc.study.formula import Formula
from mroc.study.plots.choices import FigureChoices
from mroc.study.study import Study
from mroc.study.summaries.columns import ADJUSTED, columns_of
from mroc.study.user_code import UserFunction
from mroc.study.values import nearest, scenario_value

MAX_SCENARIOS = 10_000
_ALL = "all"  # among `tests`


class Config(Settings):
    name: str
    extends: str | None = None  # followed, and removed, when the file is read
    extended_runs: SkipJsonSchema[list[str]] = Field(default=[], exclude=True)  # what it led to
    seed: Annotated[Whole, Field(ge=0)] = 1
    iterations: Iterations = 2500
    null_draws: NullDrawCount = 100_000
    alpha: Alphas = Field(default=[0.05])
    tests: Names | None = None
    custom_tests: dict[Variable, str] = Field(default_factory=dict)
    estimates: Estimates | None = None
    custom_estimates: dict[Variable, str] = Field(default_factory=dict)
    calibrated: dict[Variable, ValueText] | None = None
    compare_with: str | None = None
    compare_estimates: Names | None = None
    same_seed_across: Names | None = None
    uses: Names | None = None
    studies: dict[FileName, StudyKeys] = Field(default_factory=dict)
    figure: FigureChoices = FigureChoices()
    note: str | None = None
    examples: bool = False
    claims: bool = False
    case_study: CaseStudy | None = None
    extra: Any = Field(default_factory=dict)  # for users' own rules; mroc ignores it

    def study(self, name: str) -> Study:
        """The study's own keys take the place of those at the top."""
        keys = self.studies[name]
        fitting = [x for x in DEFAULT_TESTS if not keys.horizon or BY_RESULT[x].takes_censored]
        tests = _first_given(keys.tests, self.tests, [*fitting, *self.custom_tests])
        if _ALL in tests and _ALL not in self.custom_tests:
            every = [x for x in TESTS if x not in [*ASYMPTOTIC.outputs, *self.custom_estimates]]
            fitting = [x for x in every if not keys.horizon or BY_RESULT[x].takes_censored]
            tests = [
                *dict.fromkeys([*fitting, *self.custom_tests, *(x for x in tests if x != _ALL)])
            ]
        estimates = _first_given(
            keys.estimates, self.estimates, dict.fromkeys(self.custom_estimates)
        )
        own = {x: at for x, at in self.custom_tests.items() if x in tests}
        own |= {x: at for x, at in self.custom_estimates.items() if x in estimates}
        calibrated, space = keys.calibrated or self.calibrated or {}, keys.space
        return Study(
            name,
            UserFunction.at(keys.generator, "generate") if keys.generator else keys.formulas,
            space,
            tests,
            estimates,
            {result: _function(location, result) for result, location in own.items()},
            seed=self.seed,
            iterations=keys.iterations or self.iterations,
            null_draws=keys.null_draws or self.null_draws,
            alphas=keys.alpha or self.alpha,
            horizon=keys.horizon,
            censoring_groups=keys.censoring_groups or "1",
            intervals=keys.intervals or "classical",
            calibrated={
                key: nearest(scenario_value(text), space.levels(key) if key in space.names else ())
                for key, text in calibrated.items()
            },
            compare_with=keys.compare_with
            or (self.compare_with if self.compare_with in tests else None)
            or ("unified" if "unified" in tests else next(iter(tests), None)),
            compare_estimates=_first_given(
                keys.compare_estimates, [x for x in self.compare_estimates or [] if x in estimates]
            ),
            same_seed_across=_first_given(keys.same_seed_across, self.same_seed_across, []),
            uses=[Path(file) for file in _first_given(keys.uses, self.uses, [])],
        )

    def all_studies(self) -> dict[str, Study]:
        return {name: self.study(name) for name in self.studies}

    def figure_of(self, study: str | None) -> FigureChoices:
        return self.figure.overlaid(self.studies[study].figure) if study else self.figure

    def check_figure(self, choices: FigureChoices, studies: Collection[str], key: str) -> None:
        """Each name must mean something in at least one of the studies."""
        names = [*dict.fromkeys(name for s in studies for name in self.studies[s].space.names)]
        tests = [*dict.fromkeys(test for study in studies for test in self.study(study).tests)]
        check_known([choices.x] if choices.x else [], names, f"{key}x")
        check_known(choices.tests or [], tests, f"{key}tests")
        if choices.adjusted and not any(self.study(study).calibrated for study in studies):
            raise InputError(
                f"{key}adjusted needs `calibrated`, to say which scenarios are the null."
            )
        spaces = [keys.space for keys in self.studies.values()]
        values = [x for s in spaces for name in s.names for x in s.levels(name).values()]
        known = [
            *names,
            "model",
            "power",
            *BY_RESULT,
            *self.custom_tests,
            *self.custom_estimates,
            *values,
        ]
        check_known(choices.labels, known, f"{key}labels")

    @model_validator(mode="after")
    def _is_within_limits(self) -> Self:
        if not (self.studies or self.case_study or self.examples):
            raise InputError("there is nothing to run. Add `studies` or a `case_study`.")
        if self.name == "reference" or not re.fullmatch(r"[^./\\{}\n][^/\\{}\n]{0,99}", self.name):
            raise InputError(f"{self.name!r} cannot name a results folder. Set another `name`.")
        if (count := sum(study.space.size for study in self.studies.values())) > MAX_SCENARIOS:
            raise InputError(
                f"the grids hold {count:,} scenarios; the limit is {MAX_SCENARIOS:,}. Thin them, "
                "or split them over several config files."
            )
        return self

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        # A custom method takes the place of a built-in one of its name. Otherwise each new
        # built-in method would break the configs that had used its name before.
        if taken := self.custom_tests.keys() & _TESTS_OF_THE_FIRST_RELEASE:
            raise InputError(
                f"custom_tests.{min(taken)}: a built-in test has this name. Rename it."
            )
        if taken := self.custom_estimates.keys() & {
            *_TESTS_OF_THE_FIRST_RELEASE,
            *self.custom_tests,
        }:
            raise InputError(f"custom_estimates.{min(taken)}: a test has this name. Rename it.")
        for name, location in self.custom_tests.items():
            _function(location, name)
        if calls := [name for name, location in self.custom_estimates.items() if is_call(location)]:
            raise InputError(f"custom_estimates.{calls[0]}: only tests take options. Name a file.")
        self._check_methods(self.tests, self.estimates, "")
        self.check_figure(self.figure, self.studies, "figure.")
        values = [name for study in self.studies.values() for name in study.space.names]
        check_known(Formula(str(self.iterations)).names, [*dict.fromkeys(values)], "iterations")
        tests = [*dict.fromkeys(test for name in self.studies for test in self.study(name).tests)]
        check_known(filter(None, [self.compare_with]), tests, "compare_with")
        estimates = [*dict.fromkeys(x for name in self.studies for x in self.study(name).estimates)]
        check_known(self.compare_estimates or [], estimates, "compare_estimates")
        for name, study in self.studies.items():
            self._check_methods(study.tests, study.estimates, f"studies.{name}.")
            self.check_figure(study.figure, [name], f"studies.{name}.figure.")
            with located(f"studies.{name}"):
                self._check_study(name)
        return self

    def _check_methods(
        self, tests: Iterable[str] | None, estimates: Iterable[str] | None, key: str
    ) -> None:
        if call := next(filter(is_call, tests or []), None):
            raise InputError(
                f"{key}tests holds {call}. Name it under `custom_tests`, and list that name here."
            )
        built_in = [name for name in TESTS if name not in self.custom_estimates]
        check_known(tests or [], [*built_in, *self.custom_tests, _ALL], f"{key}tests")
        measures = [name for name in MEASURES if name not in self.custom_tests]
        check_known(estimates or [], [*measures, *self.custom_estimates], f"{key}estimates")

    def _check_study(self, name: str) -> None:
        study, built = self.studies[name], self.study(name)
        tests, estimates = built.tests, built.estimates
        if not (tests or estimates):
            raise InputError("there is nothing to compute. Give `tests` or `estimates`.")
        if "unified" in tests and (doubt := doubt_of_draws(built.null_draws, min(built.alphas))):
            warn(f"{doubt} The key is `null_draws`.")
        for test in tests if study.horizon else ():
            own = built.custom.get(test)
            method = own.method if isinstance(own, BuiltIn) else None if own else BY_RESULT[test]
            if method and not method.takes_censored:
                fitting = [x for x in TESTS if BY_RESULT[x].takes_censored]
                raise InputError(
                    f"the test {test} cannot take censored data. Give this study `tests` from: "
                    f"{', '.join(fitting)}."
                )
        for test in self.custom_tests.keys() & BY_RESULT.keys() & set(tests):
            if (BY_RESULT[test].outputs.keys() - self.custom_tests.keys()) & set(tests):
                raise InputError(f"the custom test {test} has a built-in one's name. Rename it.")
        check_known(filter(None, [built.compare_with]), tests, "compare_with")
        check_known(built.compare_estimates, list(estimates), "compare_estimates")
        if len(built.compare_estimates) == 1:
            raise InputError("compare_estimates needs two or more of the study's estimates.")
        for name in estimates.keys() - built.custom.keys() if study.horizon else ():
            if not BY_RESULT[name].takes_censored:
                raise InputError(f"the estimate {name} cannot take censored data. Leave it out.")
        check_known(built.same_seed_across, study.space.names, "same_seed_across")
        if built.calibrated:
            check_known(built.calibrated, study.space.names, "calibrated")
            if taken := ADJUSTED.intersection(study.space.names):
                raise InputError(f"{min(taken)!r} is a column of the results. Choose another name.")
            study.space.nulls(built.calibrated)
        used = study.check_constant("iterations", str(built.iterations)) | {
            *(built.calibrated or ())
        }
        for values in study.space.points():
            built.iterations_of(values)
        for estimate, truth in estimates.items():
            used |= study.check_constant(f"estimates.{estimate}", truth or "0")
            columns = {f"{estimate}_{part}" for part in ("estimate", "low", "high")}
            if taken := (columns_of("estimates") | columns).intersection(study.space.names):
                raise InputError(
                    f"{min(taken)!r} is a column of the estimates. Choose another name."
                )
        study.check_all_used(used)


def _function(location: str, result: str) -> UserFunction:
    with located(f"custom_tests.{result}"):
        return BuiltIn.called(location) if is_call(location) else UserFunction.at(location, result)


def _first_given(*choices: Any) -> Any:
    return next(choice for choice in choices if choice is not None)


_TESTS_OF_THE_FIRST_RELEASE = {*DEFAULT_TESTS, "spiegelhalter", "brownian_bridge"}
