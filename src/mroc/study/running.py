"""Run a study here or in a pool of processes. The rows are the same either way."""

import math
from collections.abc import Sequence
from contextlib import closing

from threadpoolctl import threadpool_limits

from mroc.progress import progress_bar
from mroc.study.cost import costs_of, seconds_for
from mroc.study.rows import Rows
from mroc.study.study import Scenario
from mroc.study.trial import try_scenarios
from mroc.study.workers import Task, in_workers, run_task

_TASK_SECONDS = 0.25


def seconds_each(scenarios: Sequence[Scenario]) -> list[float]:
    """For one iteration of each of a study's scenarios, which this tries."""
    with threadpool_limits(1):
        timed = list(try_scenarios(scenarios))
    once = dict.fromkeys(scenarios[0].study.results, 1)
    return [seconds_for(costs_of(x, own), once) for x, own in zip(scenarios, timed, strict=True)]


def run_scenarios(
    scenarios: Sequence[Scenario],
    workers: int,
    progress: bool,
    iterations: Sequence[Sequence[int]] = (),
) -> list[Rows]:
    """Each scenario's rows: all of them, or those of its `iterations`, in rising order."""
    study, tasks, seconds = scenarios[0].study, [], []
    for place, each in enumerate(seconds_each(scenarios)):
        wanted = iterations[place] if iterations else range(1, scenarios[place].iterations + 1)
        step = min(math.ceil(_TASK_SECONDS / each), math.ceil(len(wanted) / workers))
        for start in range(0, len(wanted), step):
            tasks.append(Task(place, wanted[start : start + step]))
            seconds.append(each * len(tasks[-1].iterations))

    if workers == 1:
        finished = ((place, run_task(task, scenarios)) for place, task in enumerate(tasks))
    else:
        finished = in_workers(scenarios, tasks, workers)
    done, bar = {}, progress_bar(study.name, sum(seconds), None if progress else False)
    with bar as advance, closing(finished), threadpool_limits(1):  # threads would round otherwise
        for place, rows in finished:
            done[place] = rows
            advance(seconds[place])

    found: list[Rows] = [{result: [] for result in study.results} for _ in scenarios]
    for place, task in enumerate(tasks):
        for result, part in done[place].items():
            found[task.scenario][result] += part
    return found
