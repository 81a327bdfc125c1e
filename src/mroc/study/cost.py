"""How long a scenario's iterations take on this machine. Every estimate of time comes from here."""

import statistics
import time
import timeit
from collections.abc import Callable, Mapping
from functools import cache

import numpy as np

from mroc.methods.table import BY_RESULT
from mroc.study.study import GENERATOR, Scenario

_UNTIMED = 0.05  # seconds: a guess at a user's function that has not been tried
_UNDER_A_TICK = 1e-3  # and at one that was too quick for a coarse clock

Costs = list[tuple[list[str], float]]  # each step's seconds, after the results that need it


def costs_of(scenario: Scenario, timed: Mapping[str, float]) -> Costs:
    """Of one iteration. The user's functions have been `timed` by the trial."""
    study, n = scenario.study, scenario.n
    own = {name: timed.get(name, _UNTIMED) or _UNDER_A_TICK for name in study.functions}
    costs = [(study.results, own.pop(GENERATOR, slowness() * (2e-4 + 1e-7 * n)))]
    costs += [([result], seconds) for result, seconds in own.items()]
    built_in = {BY_RESULT[x].name: BY_RESULT[x] for x in study.results if x not in study.custom}
    for method in built_in.values():
        seconds = method.seconds(n, study.null_draws, study.horizon is not None)
        costs.append(([*method.outputs], slowness() * seconds))
    models = len(scenario.model_names) if timed else 1
    return [costs[0], *((results, models * seconds) for results, seconds in costs[1:])]


def seconds_for(costs: Costs, iterations: Mapping[str, int]) -> float:
    """For this many iterations of each result."""
    return sum(seconds * max(iterations.get(x, 0) for x in results) for results, seconds in costs)


@cache
def slowness() -> float:
    """This machine's time for a short loop, relative to that of the core behind the constants."""

    # Not a loop of Python's own, whose time doubles when a neighbour shares the core.
    def seconds(clock: Callable[[], float]) -> list[float]:
        return timeit.repeat(
            lambda: np.random.default_rng(0).standard_normal(10**5), timer=clock, repeat=9, number=1
        )

    own = seconds(time.thread_time)  # which on Windows ticks only every 15.6 ms
    return statistics.median(own if min(own) else seconds(time.perf_counter)) / 0.0017


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(round(seconds, -1), 10):.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 3 * 3600 else f"{seconds / 3600:.0f} hours"
