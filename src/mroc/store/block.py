"""A block of iterations of one scenario: the work of one job, and the content of one file."""

import re
from dataclasses import dataclass
from typing import Any

from mroc.methods.method import Kind, Method
from mroc.methods.table import BY_RESULT
from mroc.study.custom_methods import custom_method
from mroc.study.generator import Generator
from mroc.study.simulate import make_generator
from mroc.study.streams import digest
from mroc.study.user_code import UserFunction
from mroc.study.values import Value, Values, canonical

BLOCK_ITERATIONS = 2500


@dataclass(frozen=True)
class Block:
    study: str
    scenario_name: str
    values: Values
    text_names: list[str]  # of the values that are stored as text
    design: dict[str, Any]  # the study's keys that make its samples
    seed: int
    key: str  # a digest of the seed and the scenario, from which all random numbers derive
    first: int  # iterations count from 1
    last: int
    null_draws: int
    results: dict[str, str]  # for each test and estimate, a digest of all else that decides it
    custom_tests: dict[str, str]
    custom_estimates: dict[str, str]
    user_code: dict[str, str]  # a digest of each custom method, and of the generator

    @property
    def iterations(self) -> range:
        return range(self.first, self.last + 1)

    @property
    def n(self) -> int:
        return int(self.values["n"])

    @property
    def is_censored(self) -> bool:
        return "horizon" in self.design

    @property
    def stem(self) -> str:
        """A change to anything that decides the results gives a new stem, and so a new job."""
        return f"{self.first:06}-{self.last:06}.{digest(self.key, self.results)[:12]}"

    @property
    def name(self) -> str:
        return f"{self.study}/{self.scenario_name}/{self.stem}"

    def is_custom(self, result: str) -> bool:
        return result in self.custom_tests or result in self.custom_estimates

    def kind(self, result: str) -> Kind:
        if self.is_custom(result):
            return "test" if result in self.custom_tests else "estimate"
        return BY_RESULT[result].kind

    def generator(self) -> Generator:
        return make_generator(self.design, self.values)

    def user_function(self, result: str) -> UserFunction:
        return UserFunction.at((self.custom_tests | self.custom_estimates)[result], result)

    def method(self, result: str) -> Method:
        if self.is_custom(result):
            return custom_method(result, self.kind(result), self.user_function(result).load())
        return BY_RESULT[result]

    def methods(self) -> list[Method]:
        methods = {method.name: method for method in map(self.method, self.results)}
        return list(methods.values())


def scenario_name(values: Values) -> str:
    """The name of a scenario's folder."""

    def spell(value: Value) -> str:
        if not isinstance(value, str) or re.fullmatch("[a-z]+", value):
            return canonical(value)
        return f"{re.sub('[^a-z0-9]+', '-', value.lower())[:30]}-{digest(value)[:6]}"

    parts = (f"{name}_{spell(values[name])}" for name in sorted(values))
    name = "__".join(parts).replace("/", "over").replace("+", "")
    return name if len(name.encode()) <= 150 else f"{name[:30]}__{digest(name)[:12]}"
