"""A study: a generator, scenarios, methods and a seed. It knows no file, folder or scheduler."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from mroc.data.censored import AUTO
from mroc.data.columns import check_count
from mroc.data.sample import Sample
from mroc.errors import InputError, check_known, counted, list_values, located
from mroc.methods.method import Kind, Method
from mroc.methods.table import BY_RESULT
from mroc.study.formula import Formula
from mroc.study.formula_generator import FormulaGenerator, Formulas
from mroc.study.scenarios import Scenarios
from mroc.study.streams import digest, stream
from mroc.study.user_code import UserFunction
from mroc.study.user_errors import UserCodeError
from mroc.study.user_file import Record, UserFile
from mroc.study.user_generator import ONLY_MODEL, Model, UserGenerator
from mroc.study.user_methods import user_method
from mroc.study.values import Values, describe, evaluate

GENERATOR = "the generator"  # its name among a study's own functions
MAX_ITERATIONS = 10_000_000
ATTEMPTS = 20  # a fit that fails now and then is no fault


@dataclass(frozen=True)
class Study:
    name: str
    generator: Formulas | UserFunction
    scenarios: Scenarios
    tests: Sequence[str]
    estimates: Mapping[str, str | None]  # each with the formula of its true value, if known
    custom: Mapping[str, UserFunction]  # those of the tests and estimates that the user wrote
    seed: int
    iterations: int | str  # or a formula of a scenario's values
    null_draws: int
    alphas: Sequence[float]
    horizon: str | None = None  # this and the next are formulas of a scenario's values
    censoring_groups: str = "1"
    intervals: str = "classical"
    calibrated: Values | None = None  # the values that mark the null scenarios
    compare_with: str | None = None  # the test that the others are set against
    compare_estimates: Sequence[str] = ()  # the later ones are set against the first
    same_seed_across: Sequence[str] = ()
    uses: Sequence[Path] = ()  # files that the user's code opens

    @property
    def has_automatic_groups(self) -> bool:
        return self.censoring_groups == AUTO and AUTO not in self.scenarios.names

    @property
    def results(self) -> list[str]:
        return [*self.tests, *self.estimates]

    @property
    def functions(self) -> dict[str, UserFunction]:
        """All that the user wrote."""
        own = {GENERATOR: self.generator} if isinstance(self.generator, UserFunction) else {}
        return {**self.custom, **own}

    @property
    def files(self) -> dict[str, UserFile]:
        """By each function that came from one. This loads them."""
        return {name: x.file for name, x in self.functions.items() if x.file}

    def records(self) -> dict[str, Record]:
        """What those functions have used so far, in this process."""
        return {name: file.record(self.functions[name].name) for name, file in self.files.items()}

    @property
    def summaries(self) -> list[str]:
        """The tables that its rows are summed up in."""
        optional = {"estimates": self.estimates, "paired_estimates": self.compare_estimates}
        return ["power", "paired", "paired_models", "failures", *filter(optional.get, optional)]

    @property
    def size(self) -> str:
        return f"{counted(self.scenarios.size, 'scenario')} of {self.length}"

    @property
    def length(self) -> str:
        counts = sorted({*map(self.iterations_of, self.scenarios.points())})
        least = f"{counts[0]:,} to " if counts[1:] else ""
        return least + counted(counts[-1], "iteration")

    def iterations_of(self, values: Values) -> int:
        if isinstance(self.iterations, int):
            return self.iterations
        count = round(float(evaluate(Formula(self.iterations), values)), 6)
        return check_count(count, f"`iterations`, at {describe(values)},", 1, MAX_ITERATIONS)

    def is_null(self, values: Values) -> bool:
        return bool(self.calibrated and self.calibrated.items() <= values.items())

    def kind(self, result: str) -> Kind:
        return "test" if result in self.tests else "estimate"

    def method(self, result: str) -> Method:
        if result in self.custom:
            return user_method(result, self.kind(result), self.custom[result])
        return BY_RESULT[result]

    def methods(self) -> list[Method]:
        return list({method.name: method for method in map(self.method, self.results)}.values())

    def scenario_at(self, given: Mapping[str, Any]) -> "Scenario":
        """The one with these values. Those that settle nothing can be left out."""
        check_known(given, self.scenarios.names, "The scenario")
        wanted = {name: self.scenarios.level(name, value) for name, value in given.items()}
        found = [x for x in self.scenarios.points() if wanted.items() <= x.items()]
        if len(found) != 1:
            more = [name for name in self.scenarios.names if len({x[name] for x in found}) > 1]
            cure = f"Give {list_values(more)} too." if found else "Check the values."
            raise InputError(f"{counted(len(found), 'scenario')} match. {cure}")
        return Scenario(self, found[0])

    def __iter__(self) -> Iterator["Scenario"]:
        return (Scenario(self, values) for values in self.scenarios.points())


@dataclass(frozen=True)
class Scenario:
    """One setting of a study's values."""

    study: Study
    values: Values

    @property
    def n(self) -> int:
        return int(self.values["n"])

    @cached_property
    def iterations(self) -> int:
        return self.study.iterations_of(self.values)

    @property
    def arguments(self) -> dict[str, Any]:
        return self.study.scenarios.arguments(self.values)

    @property
    def title(self) -> str:
        return f"study {self.study.name}, scenario {describe(self.values)}"

    @cached_property
    def generator(self) -> FormulaGenerator | UserGenerator:
        study = self.study
        with located(self.title):
            if isinstance(study.generator, Formulas):
                return FormulaGenerator(study.generator, self.values, self.arguments)
            horizon = self.number(study.horizon) if study.horizon else None
            groups = AUTO if study.has_automatic_groups else self.number(study.censoring_groups)
            return UserGenerator(study.generator, self.values, self.arguments, horizon, groups)

    @cached_property
    def key(self) -> str:
        """All of its random numbers derive from this."""
        own = {k: x for k, x in self.values.items() if k not in self.study.same_seed_across}
        return digest(self.study.seed, self.generator.definition | {"grid": own})

    @cached_property
    def model_names(self) -> list[str]:
        if isinstance(self.generator, FormulaGenerator):
            return [ONLY_MODEL]
        return list(next(self.trials())[1])

    def trials(self) -> Iterator[tuple[int, dict[str, Model]]]:
        """Samples that are none of the study's own, each with the number of its attempt."""
        errors = []
        for attempt in range(ATTEMPTS):
            try:
                yield attempt, self._models(stream(self.key, "trial", attempt))
            except UserCodeError as error:
                errors.append(error)
        if len(errors) == ATTEMPTS:
            counts = Counter(map(str, errors))
            commonest = max(errors, key=lambda error: counts[str(error)])
            raise InputError(f"the generator fails{commonest.place}: {commonest}")

    def models(self, iteration: int) -> dict[str, Model]:
        return self.in_order(self._models(stream(self.key, "sample", iteration)))

    def in_order(self, models: dict[str, Model]) -> dict[str, Model]:
        if odd := models.keys() ^ set(self.model_names):
            raise UserCodeError(
                f"returned the model {max(odd)!r} in only some iterations. Return the same models "
                "each time, or raise an error to leave the iteration out."
            )
        return {name: models[name] for name in self.model_names}

    def _models(self, rng: np.random.Generator) -> dict[str, Model]:
        if isinstance(self.generator, FormulaGenerator):
            models = {ONLY_MODEL: Model(self.generator(rng), {})}
        else:
            models = self.generator.models(rng)
        if self.study.intervals == "classical":
            return models
        return {k: Model(x.sample.with_intervals("robust"), x.truth) for k, x in models.items()}

    def sample(self, iteration: int) -> Sample:
        return self.generator(stream(self.key, "sample", iteration))

    def number(self, formula: str) -> float:
        return float(evaluate(Formula(formula), self.values))
