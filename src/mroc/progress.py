"""A bar on standard error for whatever takes over two seconds.

`shown` is True for a bar at once, None for one after that delay, and False for none.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")
DELAY = 2  # seconds


@contextmanager
def progress_bar(
    what: str, total: float, shown: bool | None = None
) -> Iterator[Callable[[float], object]]:
    """Gives the function that is told of each piece of the `total`."""
    if shown is False:
        yield lambda _: None
        return
    from tqdm import tqdm  # a job that shows no bar need not load it

    with tqdm(
        desc=what,
        total=total * (1 + 1e-9),  # room for the rounding of fractions
        bar_format="{desc} {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left",
        leave=False,
        delay=0 if shown else DELAY,
        smoothing=0,
    ) as bar:
        yield bar.update


def with_progress(
    items: Iterable[T], what: str, shown: bool | None = None, total: int | None = None
) -> Iterable[T]:
    """For items that each take about as long. Their bar always waits for the delay."""
    if shown is False:
        return items
    from tqdm import tqdm

    return tqdm(items, what, total, leave=False, delay=DELAY)
