"""Run a study here or in a pool of processes. The rows are the same either way."""

import math
import signal
from collections.abc import Iterator
from concurrent.futures import as_completed
from contextlib import contextmanager
from typing import NamedTuple

import cloudpickle
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from mroc.errors import InputError
from mroc.study.cost import costs_of, seconds_for
from mroc.study.rows import Rows
from mroc.study.simulate import simulate
from mroc.study.study import Scenario
from mroc.study.trial import try_scenarios

_TASK_SECONDS = 0.25

_scenarios: list[Scenario] = []  # in a worker


class _Task(NamedTuple):
    scenario: int
    iterations: range
    seconds: float  # as expected


def run_scenarios(scenarios: list[Scenario], workers: int, progress: bool) -> list[Rows]:
    """Each scenario's rows."""
    study, tasks = scenarios[0].study, []
    with threadpool_limits(1):  # as in a job: more threads would round differently
        for place, timed in enumerate(try_scenarios(scenarios)):
            each = seconds_for(costs_of(scenarios[place], timed), dict.fromkeys(study.results, 1))
            step = min(math.ceil(_TASK_SECONDS / each), math.ceil(study.iterations / workers))
            for first in range(1, study.iterations + 1, step):
                iterations = range(first, min(first + step, study.iterations + 1))
                tasks.append(_Task(place, iterations, each * len(iterations)))

        done, total = {}, sum(task.seconds for task in tasks) * (1 + 1e-9)
        layout = f"{study.name} {{percentage:3.0f}}%|{{bar}}| {{elapsed}}, {{remaining}} left"
        bar = tqdm(total=total, bar_format=layout, delay=2, smoothing=0, disable=not progress)
        with bar, _executing(scenarios, tasks, workers) as finished:
            for task, rows in finished:
                done[task] = rows
                bar.update(task.seconds)

    found: list[Rows] = [{result: [] for result in study.results} for _ in scenarios]
    for task in tasks:
        for result, part in done[task].items():
            found[task.scenario][result] += part
    return found


@contextmanager
def _executing(
    scenarios: list[Scenario], tasks: list[_Task], workers: int
) -> Iterator[Iterator[tuple[_Task, Rows]]]:
    if workers == 1:
        yield ((task, _run(task, scenarios)) for task in tasks)
        return
    from loky import BrokenProcessPool, ProcessPoolExecutor

    study = scenarios[0].study
    try:
        pickled = cloudpickle.dumps(study)
    except Exception as error:
        raise InputError(
            f"one of your functions cannot be sent to other processes ({error}). Open files and "
            "connections inside it, or use workers=1."
        ) from None
    pool = ProcessPoolExecutor(min(workers, len(tasks)), initializer=_start, initargs=[pickled])
    try:
        futures = {pool.submit(_run_in_worker, task): task for task in tasks}
        yield ((futures[future], future.result()) for future in as_completed(futures))
    except BrokenProcessPool as error:
        raise InputError(
            "a worker process died, as when memory runs out or compiled code crashes. Use fewer "
            "workers, or workers=1 to see the cause."
        ) from error
    finally:
        pool.shutdown(kill_workers=True)


def _start(pickled_study: bytes) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which ends the pool
    _scenarios.extend(cloudpickle.loads(pickled_study))
    threadpool_limits(1)


def _run_in_worker(task: _Task) -> Rows:
    return _run(task, _scenarios)


def _run(task: _Task, scenarios: list[Scenario]) -> Rows:
    scenario = scenarios[task.scenario]
    return simulate(scenario, dict.fromkeys(scenario.study.results, task.iterations))
