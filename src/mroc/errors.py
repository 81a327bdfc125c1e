"""What users are told: the error for bad input, the warning, and helpers to word them."""

import shlex
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from typing import Any, Literal

_NOT_THE_USERS = "mroc", "functools", "contextlib", "pydantic"

Spelling = Literal["python", "command", "config"]
_SPELLING: ContextVar[Spelling] = ContextVar("spelling", default="python")
_NOTES: ContextVar[list[str] | None] = ContextVar("notes", default=None)


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the cure.

    Any other exception is a bug in mroc, and keeps its traceback.

    Examples
    --------
    >>> import mroc
    >>> try:
    ...     mroc.mroc_curve([])
    ... except mroc.InputError as error:
    ...     print(error)
    p has 0 rows. Give from 1 to 10,000,000 rows.
    """


class MrocWarning(UserWarning):
    """A result is undefined or needs care, for a reason that lies in the data.

    Examples
    --------
    >>> import warnings
    >>> import mroc
    >>> with warnings.catch_warnings(action="ignore", category=mroc.MrocWarning):
    ...     mroc.roc_curve([0, 0], [0.2, 0.4]).auc
    nan
    """


def warn(message: str) -> None:
    """Add to the notes that are being gathered; or else warn, at the line of the user's code."""
    if (notes := _NOTES.get()) is not None:
        notes += [] if message in notes else [message]
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_THE_USERS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, MrocWarning, stacklevel=level)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather our warnings' distinct messages instead of giving them. Each thread has its own."""
    messages: list[str] = []
    with _setting(_NOTES, messages):
        yield messages


def uncollected_warnings() -> AbstractContextManager[None]:
    """For users' code, to which our warnings are warnings like any other."""
    return _setting(_NOTES, None)


@contextmanager
def _setting(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def repeated_warnings() -> Iterator[list[str]]:
    """Keep a list of our warnings, and still give them."""
    try:
        with collected_warnings() as messages:
            yield messages
    finally:
        for message in messages:
            warn(message)


@contextmanager
def printed_warnings() -> Iterator[list[str]]:
    """For commands: print our warnings without Python's file and line, however the block ends."""
    with collected_warnings() as messages:
        try:
            yield messages
        finally:
            for message in messages:
                print(f"Warning: {message}", file=sys.stderr, flush=True)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Say where an error arose."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}" if place else str(error)) from None


@contextmanager
def spelt_for(caller: Spelling) -> Iterator[None]:
    """Have `option` spell options as this kind of caller writes them."""
    with _setting(_SPELLING, caller):
        yield


def spelling() -> Spelling:
    return _SPELLING.get()


def option(name: str, value: Any = None) -> str:
    """Such as horizon=5 in Python, --horizon 5 for a command, and horizon: 5 in a config."""
    if _SPELLING.get() == "command":
        flag = f"--{name.replace('_', '-')}"
        return flag if value is None or value is True else f"{flag} {shlex.quote(str(value))}"
    if value is None:
        return f"`{name}`"
    if _SPELLING.get() == "config":
        return f"`{name}: {'true' if value is True else value}`"
    return f"{name}={value!r}"


def list_values(values: Any, most: int = 8) -> str:
    shown = [f"{x:g}" if isinstance(x, float) else f"{x!s:.60}" for x in values[:most]]
    return ", ".join(shown) + (f" and {len(values) - most:,} more" if len(values) > most else "")


def suggestion(name: str, known: Iterable[str], most: int = 30) -> str:
    """The nearest known name, if one is near, and the list to choose from."""
    names = list(known)
    by_folded = {known_name.casefold(): known_name for known_name in names}
    nearest = get_close_matches(name[:200].casefold(), by_folded, n=1, cutoff=0.5)
    guess = f"Did you mean {by_folded[nearest[0]]!r}? " if nearest else ""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return f"{guess}Choose from: {', '.join(names[:most])}{rest}."


def check_known(names: Iterable[str], known: Sequence[str], key: str) -> None:
    if unknown := set(names) - set(known):
        name = min(unknown)
        raise InputError(f"{key} uses the unknown name {name!r}. {suggestion(name, known)}")


def counted(count: float, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def per_column(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} in {name}" for name, count in counts.items() if count)
