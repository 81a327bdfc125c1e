"""A block of iterations of one scenario: the work of one job, and the content of one file."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from mroc.errors import InputError, located
from mroc.store import digests
from mroc.store.mended import marks_of
from mroc.study.streams import digest
from mroc.study.study import Scenario, Study
from mroc.study.user_file import Record
from mroc.study.values import Value, Values, canonical

BLOCK_ITERATIONS = 2500
MAX_BLOCKS = 20_000


class Source(NamedTuple):
    """Stored rows that a block takes for one of its results."""

    file: Path
    iterations: int


@dataclass(frozen=True)
class Block:
    study: Study
    values: Values
    key: str  # the scenario's, when the run was planned
    first: int  # iterations count from 1
    last: int
    results: dict[str, str]  # for each test and estimate, a digest of all else that decides it
    user_code: dict[str, str]  # a digest of each of the user's functions
    tag: str  # ends its name. Other rows get another, and so a new job.
    sources: Mapping[str, Source] = field(default_factory=dict)
    planned: Mapping[str, Record] = field(default_factory=dict)  # what the code used in its trial

    @cached_property
    def scenario(self) -> Scenario:
        return Scenario(self.study, self.values)

    def __getstate__(self) -> dict[str, Any]:
        """Without the scenario, which holds the user's loaded code and data."""
        return {key: value for key, value in vars(self).items() if key != "scenario"}

    @property
    def iterations(self) -> range:
        return range(self.first, self.last + 1)

    @cached_property
    def place(self) -> str:
        return place_of(self.study.name, self.values)

    @property
    def name(self) -> str:
        return f"{self.place}/{self.first:06}-{self.last:06}.{self.tag}"

    def missing_iterations(self) -> dict[str, int]:
        stored = {result: source.iterations for result, source in self.sources.items()}
        return {result: len(self.iterations) - stored.get(result, 0) for result in self.results}

    def path(self, folder: Path) -> Path:
        return folder / "simulations" / f"{self.name}.parquet"


def check_job_count(studies: Collection[Study]) -> None:
    sizes = (
        study.iterations_of(values) for study in studies for values in study.scenarios.points()
    )
    count = sum(math.ceil(size / BLOCK_ITERATIONS) for size in sizes)
    if count > MAX_BLOCKS:
        raise InputError(
            f"the run needs {count:,} jobs of up to {BLOCK_ITERATIONS:,} iterations; the limit is "
            f"{MAX_BLOCKS:,}. Lower `iterations`, or thin the grids."
        )


def blocks_of(study: Study) -> Iterator[Block]:
    """As an empty folder would have them."""
    with located(f"study {study.name}"):
        own = digests.of_user_code(study)
    for scenario in study:
        code = own | dict.fromkeys(marks_of(scenario), "read")
        results = {result: digests.of_result(study, result, code) for result in study.results}
        tag = digest(scenario.key, results)[:12]
        for first in range(1, scenario.iterations + 1, BLOCK_ITERATIONS):
            last = min(first + BLOCK_ITERATIONS - 1, scenario.iterations)
            yield Block(study, scenario.values, scenario.key, first, last, results, code, tag)


def place_of(study: str, values: Values) -> str:
    """A scenario's folder, from simulations/."""
    return f"{study}/{scenario_name(values)}"


def scenario_name(values: Values) -> str:
    def spell(value: Value) -> str:
        if not isinstance(value, str) or re.fullmatch("[a-z]+", value):
            return canonical(value)
        return f"{re.sub('[^a-z0-9]+', '-', value.lower())[:30]}-{digest(value)[:6]}"

    parts = (f"{name}_{spell(values[name])}" for name in sorted(values))
    name = "__".join(parts).replace("/", "over").replace("+", "")
    return name if len(name.encode()) <= 150 else f"{name[:30]}__{digest(name)[:12]}"


def timing_path(folder: Path, block_name: str) -> Path:
    """Times stay out of the parquet files, so that those are the same in every run."""
    return folder / "logs" / "simulate" / f"{block_name}.json"
