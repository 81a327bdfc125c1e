"""Expand a config's grids into blocks, after trying everything that could fail in a job."""

import itertools
from collections.abc import Iterator

from mroc.calibration.catalogue import MONTE_CARLO_TESTS
from mroc.config.keys import Config, Study
from mroc.config.numbers import canonical, number
from mroc.errors import InputError, located
from mroc.runs import fingerprints
from mroc.runs.block import BLOCK_ITERATIONS, Block
from mroc.simulation.scenario import Scenario, digest, stream
from mroc.simulation.sources import build_scenario, load_custom_test

MAX_BLOCKS = 20_000
_TRIAL_ROWS = 1000


def grid_points(study: Study, names: list[str] | None = None) -> list[dict[str, float]]:
    """Every combination of the grid's values, with the last name varying fastest."""
    names = list(study.grid) if names is None else names
    columns = [[number(text) for text in study.grid[name]] for name in names]
    return [dict(zip(names, values, strict=True)) for values in itertools.product(*columns)]


def describe(grid: dict[str, float]) -> str:
    return ", ".join(f"{name} = {canonical(value)}" for name, value in grid.items())


def scenario_of(study: Study, grid: dict[str, float]) -> Scenario:
    return build_scenario(study.model_dump()["predictors"], study.formulas, grid)[0]


def plan_blocks(config: Config) -> list[Block]:
    count = sum(
        len(grid_points(study)) * -(-config.iterations_of(name) // BLOCK_ITERATIONS)
        for name, study in config.studies.items()
    )
    if count > MAX_BLOCKS:
        raise InputError(
            f"the run needs {count:,} jobs of up to {BLOCK_ITERATIONS:,} iterations; the limit is "
            f"{MAX_BLOCKS:,}. Lower `iterations`, or thin the grids."
        )
    return [block for study in config.studies for block in _blocks_of(config, study)]


def _blocks_of(config: Config, name: str) -> Iterator[Block]:
    study, iterations = config.studies[name], config.iterations_of(name)
    tests = {test: _test_digest(config, name, test) for test in config.tests_of(name)}
    predictors = study.model_dump()["predictors"]
    for grid in grid_points(study):
        with located(f"study {name}, scenario {describe(grid)}"):
            scenario, definition = build_scenario(predictors, study.formulas, grid)
            key = digest(config.seed, definition)
            scenario.population(_TRIAL_ROWS, stream(key, "trial"))
        for first in range(1, iterations + 1, BLOCK_ITERATIONS):
            yield Block(
                study=name,
                scenario=_folder_name(grid),
                predictors=predictors,
                formulas=study.formulas,
                grid=grid,
                seed=config.seed,
                key=key,
                first=first,
                last=min(first + BLOCK_ITERATIONS - 1, iterations),
                null_draws=config.null_draws_of(name),
                tests=tests,
                custom_tests={t: at for t, at in config.custom_tests.items() if t in tests},
            )


def _test_digest(config: Config, study: str, test: str) -> str:
    if test in config.custom_tests:
        with located(f"custom_tests.{test}"):
            return load_custom_test(test, config.custom_tests[test])[1]
    draws = config.null_draws_of(study) if test in MONTE_CARLO_TESTS else None
    return digest(fingerprints.of_test(test), draws)


def _folder_name(grid: dict[str, float]) -> str:
    parts = (f"{name}_{canonical(grid[name])}" for name in sorted(grid))
    name = "__".join(parts).replace("/", "over").replace("+", "")
    return name if len(name.encode()) <= 150 else f"{name[:30]}__{digest(name)[:12]}"
