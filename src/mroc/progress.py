"""A bar on standard error for whatever takes over two seconds."""

from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")
DELAY = 2  # seconds


def with_progress(
    items: Iterable[T], what: str, shown: bool | None = None, total: int | None = None
) -> Iterable[T]:
    """Only False hides it."""
    if shown is False:
        return items
    from tqdm import tqdm

    return tqdm(items, what, total, leave=False, delay=DELAY)
