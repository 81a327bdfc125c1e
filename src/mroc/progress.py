"""A bar on standard error for whatever takes over two seconds."""

import time
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import Any, TypeVar

T = TypeVar("T")
DELAY = 2  # seconds


def progress_bar(
    what: str, total: float, shown: bool | None = None
) -> AbstractContextManager[Callable[[float], None]]:
    """Gives a function to tell of each piece done. True shows it at once, and False never."""
    if shown is None or shown:
        return _once_due(what, total, time.monotonic() + (0 if shown else DELAY))
    return nullcontext(lambda _: None)


@contextmanager
def _once_due(what: str, total: float, due: float) -> Iterator[Callable[[float], None]]:
    """The bar is made no sooner, since that would add a tenth to the time of a small test."""
    done, bar = 0.0, None

    def advance(piece: float) -> None:
        nonlocal done, bar
        done += piece
        if bar is not None:
            bar.update(piece)
        elif time.monotonic() >= due:
            bar = stack.enter_context(_bar(what, total, done))

    with ExitStack() as stack:
        advance(0)
        yield advance


def with_progress(
    items: Iterable[T], what: str, shown: bool | None = None, total: int = 0
) -> Iterator[T]:
    """For items that each take about as long. Their bar always waits for the delay."""
    total = len(items) if isinstance(items, Sized) else total
    with progress_bar(what, total, False if shown is False else None) as advance:
        for item in items:
            yield item
            advance(1)


def _bar(what: str, total: float, done: float) -> Any:
    from tqdm import tqdm

    return tqdm(
        desc=what,
        total=total * (1 + 1e-9),  # room for the rounding of fractions
        initial=done,
        bar_format="{desc} {percentage:3.0f}%|{bar}| {remaining} left",
        leave=False,
        smoothing=0,
    )
