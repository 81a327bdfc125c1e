"""A block of iterations of one scenario: the work of one job, and the content of one file."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import Any

from mroc.errors import InputError, located
from mroc.store import digests
from mroc.store.mended import marks_of
from mroc.store.parquet import read_metadata
from mroc.store.superseded import PLACES
from mroc.study.streams import digest
from mroc.study.study import GENERATOR, Scenario, Study
from mroc.study.user_files import check_helper_names
from mroc.study.values import Value, Values, canonical

BLOCK_ITERATIONS = 2500
MAX_BLOCKS = 20_000


@dataclass(frozen=True)
class Block:
    study: Study
    values: Values
    key: str  # the scenario's, when the run was planned
    first: int  # iterations count from 1
    last: int
    results: dict[str, str]  # for each test and estimate, a digest of all else that decides it
    user_code: dict[str, str]  # a digest of each of the user's functions, with its whole file
    reached_code: dict[str, str]  # and with only what it reaches there
    lenders: Sequence[Path] = ()  # the folders of extended configs' runs, which are only read

    @cached_property
    def scenario(self) -> Scenario:
        return Scenario(self.study, self.values)

    def __getstate__(self) -> dict[str, Any]:
        """Without the scenario, which holds the user's loaded code and data."""
        return {key: value for key, value in vars(self).items() if key != "scenario"}

    @property
    def iterations(self) -> range:
        return range(self.first, self.last + 1)

    @property
    def place(self) -> str:
        return place_of(self.study.name, self.values)

    @cached_property
    def name(self) -> str:
        """A change to anything that decides the results gives a new name, and so a new job."""
        return f"{self.place}/{self.first:06}-{self.last:06}.{digest(self.key, self.results)[:12]}"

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


def blocks_of(
    studies: Collection[Study], folder: Path | None = None, lenders: Sequence[Path] = ()
) -> Iterator[Block]:
    check_helper_names(x.path for study in studies for x in study.functions.values() if x.path)
    for study in studies:
        with located(f"study {study.name}"):
            whole, reached = digests.of_user_code(study), digests.of_user_code(study, True)
        before_additions = cache(
            lambda name, own=study.functions: digests.before_additions(own[name])
        )
        for scenario in study:
            code = dict(whole)
            for about in _stored([*lenders, folder] if folder and whole else [], scenario):
                # Code that reaches the same keeps its stored digest, and so its blocks' names.
                for name, stored in about.get("user_code", {}).items():
                    if name in study.functions and (
                        about.get("reached_code", {}).get(name) == reached[name]
                        or stored == whole[name]
                        or stored in before_additions(name)
                    ):
                        code[name] = stored
            code |= dict.fromkeys(marks_of(scenario), "read")
            results = {x: digests.of_result(study, x, code) for x in study.results}
            for first in range(1, scenario.iterations + 1, BLOCK_ITERATIONS):
                last = min(first + BLOCK_ITERATIONS - 1, scenario.iterations)
                yield Block(
                    study,
                    scenario.values,
                    scenario.key,
                    first,
                    last,
                    results,
                    code,
                    reached,
                    lenders,
                )


def makes_the_same_samples(scenario: Scenario, about: dict[str, Any]) -> bool:
    """Whether a scenario's generator is still the one behind a file with this metadata."""
    if about["key"] != scenario.key:
        return False
    if (function := scenario.study.functions.get(GENERATOR)) is None:
        return True
    code, reached = about["user_code"], digests.of_user_code(scenario.study, True)
    is_the_same = code[GENERATOR] in digests.before_additions(function) or (
        about.get("reached_code", code)[GENERATOR] == reached[GENERATOR]
    )
    has_the_same_files = code.get(digests.USES) == reached.get(digests.USES)
    return is_the_same and has_the_same_files and all(x in code for x in marks_of(scenario))


def _stored(folders: Sequence[Path], scenario: Scenario) -> Iterator[dict[str, Any]]:
    """The metadata of a scenario's files, the current ones last."""
    place = place_of(scenario.study.name, scenario.values)
    for folder, top in product(folders, reversed(PLACES)):
        for path in sorted((folder / top / place).glob("*.parquet")):
            with suppress(InputError):
                yield read_metadata(path)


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
