"""Run tests on a scenario's samples. Every test of an iteration sees the same sample."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from mroc.calibration.catalogue import MONTE_CARLO_TESTS, closed_form, monte_carlo
from mroc.errors import MrocWarning
from mroc.sample import Sample
from mroc.simulation.scenario import Scenario, stream

CustomTest = Callable[[Sample, np.random.Generator], Any]


class Row(NamedTuple):
    """One test's result in one iteration. Only a user's test can have an error."""

    statistic: float
    pvalue: float
    error: str | None = None


def simulate(
    scenario: Scenario,
    key: str,
    wanted: Mapping[str, range],
    null_draws: int,
    custom: Mapping[str, CustomTest],
) -> dict[str, list[Row]]:
    """Run each test in its own range of iterations, on random numbers derived from `key`."""
    rows: dict[str, list[Row]] = {test: [] for test in wanted}
    with warnings.catch_warnings(action="ignore", category=MrocWarning):  # NaN is counted instead
        for iteration in sorted(set().union(*wanted.values())):
            sample = scenario.sample(key, iteration)
            tests = [test for test in wanted if iteration in wanted[test]]
            if any(test in MONTE_CARLO_TESTS for test in tests):
                from_draws = monte_carlo(sample, null_draws, stream(key, "unified", iteration))
            for test in tests:
                if test in custom:
                    row = _guarded(custom[test], sample, stream(key, f"custom {test}", iteration))
                else:
                    is_drawn = test in MONTE_CARLO_TESTS
                    result = from_draws[test] if is_drawn else closed_form(test)(sample)
                    row = Row(result.statistic, result.pvalue)
                rows[test].append(row)
    return rows


def replay(scenario: Scenario, key: str, iteration: int, name: str, test: CustomTest) -> Row:
    """One iteration of a user's test, with nothing to catch what it raises."""
    return _call(test, scenario.sample(key, iteration), stream(key, f"custom {name}", iteration))


def _guarded(test: CustomTest, sample: Sample, rng: np.random.Generator) -> Row:
    try:
        return _call(test, sample, rng)
    except (Exception, SystemExit) as error:
        return Row(np.nan, np.nan, f"{type(error).__name__}: {error}")


def _call(test: CustomTest, sample: Sample, rng: np.random.Generator) -> Row:
    # Its own copy, so that nothing it does can reach another test.
    result = test(Sample(sample.outcome.copy(), sample.risk.copy(), sample.logit.copy()), rng)
    returned = np.asarray(getattr(result, "pvalue", result))
    if not (returned.size == 1 and returned.dtype.kind in "iuf" and 0 <= returned.item() <= 1):
        return Row(np.nan, np.nan, f"returned {returned!s:.60}, not a p-value from 0 to 1")
    return Row(float(getattr(result, "statistic", np.nan)), float(returned.item()))
