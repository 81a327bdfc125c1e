"""Apply methods to a scenario's samples. Every method of an iteration sees the same sample."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from mroc.data.sample import Sample
from mroc.errors import MrocWarning
from mroc.methods.method import Draws, Kind, Method
from mroc.study.custom_generator import CustomGenerator
from mroc.study.formula_generator import FormulaGenerator
from mroc.study.generator import Generator
from mroc.study.streams import stream
from mroc.study.user_code import UserCodeError
from mroc.study.values import Values

FIELDS: dict[Kind, tuple[str, ...]] = {
    "test": ("statistic", "pvalue"),
    "estimate": ("estimate", "low", "high"),
}
FROM_GENERATOR = "the generator: "  # starts the error of an iteration that has no sample


class Row(NamedTuple):
    """One result in one iteration."""

    values: tuple[float, ...]  # of its kind's `FIELDS`
    error: str | None = None  # only users' code has errors


def make_generator(design: Mapping[str, Any], values: Values) -> Generator:
    if "generator" in design:
        return CustomGenerator(design, values)
    return FormulaGenerator(design, values)


def sample_of(generator: Generator, key: str, iteration: int) -> Sample:
    return generator(stream(key, "sample", iteration))


def apply(
    method: Method, sample: Sample, key: str, iteration: int, null_draws: int
) -> dict[str, Row]:
    draws = Draws(null_draws, stream(key, method.name, iteration)) if method.takes_draws else None
    results = method(sample, draws)
    return {
        name: Row(tuple(float(getattr(result, field)) for field in FIELDS[method.kind]))
        for name, result in results.items()
    }


def simulate(
    generator: Generator,
    key: str,
    methods: Sequence[Method],
    wanted: Mapping[str, range],
    null_draws: int,
) -> dict[str, list[Row]]:
    """Each result in its own range of iterations, on random numbers derived from `key`."""
    rows: dict[str, list[Row]] = {name: [] for name in wanted}
    with warnings.catch_warnings(action="ignore", category=MrocWarning):  # NaN is counted instead
        for iteration in sorted(set().union(*wanted.values())):
            try:
                sample, error = sample_of(generator, key, iteration), ""
            except UserCodeError as failure:
                sample, error = None, f"{FROM_GENERATOR}{failure}"
            for method in methods:
                names = [name for name in method.outputs if iteration in wanted.get(name, ())]
                if not names:
                    continue
                try:
                    if sample is None:
                        found = _failed(method, error)
                    else:
                        found = apply(method, sample, key, iteration, null_draws)
                except UserCodeError as failure:
                    found = _failed(method, str(failure))
                for name in names:
                    rows[name].append(found[name])
    return rows


def _failed(method: Method, error: str) -> dict[str, Row]:
    return dict.fromkeys(method.outputs, Row((np.nan,) * len(FIELDS[method.kind]), error))
