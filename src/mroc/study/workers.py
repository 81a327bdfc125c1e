"""A pool of processes, which is refused where it would not give the rows that one process gives."""

import io
import signal
import time
from collections.abc import Generator, Sequence
from concurrent.futures import as_completed
from functools import cache, lru_cache
from typing import Any, NamedTuple

import cloudpickle
import numpy as np
from threadpoolctl import threadpool_limits

from mroc.errors import InputError
from mroc.study.rows import Rows
from mroc.study.simulate import simulate
from mroc.study.study import Scenario
from mroc.study.trial import OWN_RNG

_PROBE_SECONDS = 0.5
_CACHED = type(cache(len))

_worker: dict[str, Any] = {}  # in a worker: its `scenarios` and `probes`, or an `error`


class Task(NamedTuple):
    scenario: int
    iterations: Sequence[int]


def run_task(task: Task, scenarios: Sequence[Scenario]) -> Rows:
    scenario = scenarios[task.scenario]
    return simulate(scenario, dict.fromkeys(scenario.study.results, task.iterations))


def in_workers(
    scenarios: Sequence[Scenario], tasks: list[Task], workers: int
) -> Generator[tuple[int, Rows], None, None]:
    """Each task's place and rows, as it is finished."""
    from loky import BrokenProcessPool, ProcessPoolExecutor

    probes, here = _probe_here(scenarios)
    is_repeatable = _agree(here, [run_task(task, scenarios) for task in probes])
    start = _pickled((scenarios[0].study, [x.values for x in scenarios])), probes, np.geterr()
    pool = ProcessPoolExecutor(min(workers, len(tasks)), initializer=_start, initargs=start)
    probed: list[list[Rows]] = []
    try:
        futures = {pool.submit(_run_in_worker, task): place for place, task in enumerate(tasks)}
        for future in as_completed(futures):
            rows, there, noted = future.result()
            for name, file in scenarios[0].study.files.items():
                file.recorder.take_in(*noted[name])
            if there is not None:
                _check_probe(there, here if is_repeatable else None, probed)
                probed.append(there)
            yield futures[future], rows
    except BrokenProcessPool as error:
        raise InputError(
            "a worker process died, as when memory runs out or compiled code crashes. Use fewer "
            "workers, or workers=1 to see the cause."
        ) from error
    finally:
        pool.shutdown(kill_workers=True)


def _probe_here(scenarios: Sequence[Scenario]) -> tuple[list[Task], list[Rows]]:
    """A few iterations of scenarios from all over the study, if it has any code of the user's."""
    probes: list[Task] = []
    found, end = [], time.monotonic() + _PROBE_SECONDS
    for place in np.random.default_rng(0).permutation(len(scenarios)).tolist():
        if not scenarios[0].study.functions or (probes and time.monotonic() > end):
            break
        probes.append(Task(place, [1, 2]))
        found.append(run_task(probes[-1], scenarios))
    return probes, found


def _check_probe(there: list[Rows], here: list[Rows] | None, others: list[list[Rows]]) -> None:
    if here is not None and not _agree(there, here):
        raise InputError(
            "your functions give other results in another process. That imports your modules "
            "afresh, and so misses what was changed in them since, such as a constant. Give such "
            "a value in the grid, or use workers=1."
        )
    if here is None and any(_agree(there, other) for other in others):
        raise InputError(
            "your functions have a random generator of their own. Each worker would get a copy of "
            f"it, and so repeat the others' iterations. {OWN_RNG} Or use workers=1."
        )


def _agree(one: list[Rows], other: list[Rows]) -> bool:
    first, second = (
        [
            value
            for rows in probe
            for found in rows.values()
            for row in found
            for value in row.values
        ]
        for probe in (one, other)
    )
    return len(first) == len(second) and np.allclose(first, second, 1e-9, 0, equal_nan=True)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, thing: Any) -> Any:
        """A cached function goes by its name, which in a script or notebook no worker can find."""
        if isinstance(thing, _CACHED) and (
            thing.__module__ == "__main__" or "<locals>" in thing.__qualname__
        ):
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        return super().reducer_override(thing)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


def _pickled(thing: Any) -> bytes:
    try:
        _Pickler(file := io.BytesIO()).dump(thing)
    except Exception as error:
        raise InputError(_cannot_be_sent(error)) from None
    return file.getvalue()


def _cannot_be_sent(error: Exception) -> str:
    return (
        f"one of your functions cannot be sent to other processes ({error}). Open files and "
        "connections inside it, and keep helpers in a file that you import; or use workers=1."
    )


def _start(pickled: bytes, probes: list[Task], float_errors: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which ends the pool
    np.seterr(**float_errors)
    try:
        study, points = cloudpickle.loads(pickled)
    except Exception as error:
        _worker["error"] = _cannot_be_sent(error)
        return
    threadpool_limits(1)
    _worker.update(scenarios=[Scenario(study, values) for values in points], probes=probes)


def _run_in_worker(task: Task) -> tuple[Rows, list[Rows] | None, dict[str, Any]]:
    """The rows, with a worker's first task those of its probe, and what its recorders noted."""
    if "error" in _worker:
        raise InputError(_worker["error"])
    scenarios, probes = _worker["scenarios"], _worker.pop("probes", None)
    probe = [run_task(x, scenarios) for x in probes] if probes else None
    rows, files = run_task(task, scenarios), scenarios[0].study.files.items()
    return rows, probe, {name: (x.recorder.inputs(), x.recorder.written()) for name, x in files}
