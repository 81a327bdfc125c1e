"""Share a long job out among threads, in pieces short enough for Python to notice Ctrl-C."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mroc.data.sample import Floats

Counts = NDArray[np.int32]
Task = Callable[[int, int], None]
Runner = Callable[[Task, int, int], Iterator[int]]


class NullDraws(NamedTuple):
    """What the tasks fill in: N1 and B of each draw. B is NaN where a draw has one class."""

    events: Counts
    b: Floats


@contextmanager
def runner(workers: int) -> Iterator[Runner]:
    """Give a function that runs a task from 0 to a total in steps, and yields each one's length."""
    pool = ThreadPoolExecutor(workers) if workers > 1 else None

    def run(task: Task, total: int, step: int) -> Iterator[int]:
        def run_step(start: int) -> int:
            stop = min(start + step, total)
            task(start, stop)
            return stop - start

        starts = range(0, total, step)
        return pool.map(run_step, starts) if pool else map(run_step, starts)

    try:
        yield run
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
