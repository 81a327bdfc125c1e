"""Numba's compiler, with a disk cache that cannot go stale."""

import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.registry import cpu_target

from mroc.numerics.null.width import BITS

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without reference counts (_nrt) in its inner loops.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}

_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_CPU = repr(cpu_target.target_context.codegen().magic_tuple())
_CODE = b"".join(path.read_bytes() for path in _SOURCES)
_DIGEST = hashlib.sha256(_CODE + _CPU.encode()).hexdigest()[:12]


def compiled(function: Function) -> Function:
    """Compile a function that Python calls."""
    # Numba misses an edit to a callee in another file. It names its cache files after the
    # function, so a name that depends on the whole kernel makes any edit a cache miss. With the
    # CPU in it too, nodes of different kinds never write to one index file.
    function.__qualname__ += f"_{_DIGEST}_{BITS}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder is writable: compile in each process
        return cast(Function, numba.njit(**_OPTIONS)(function))


@contextmanager
def one_compiler_at_a_time(kernel: str) -> Iterator[bool]:
    """Say whether the cache is cold for this CPU, and if so keep other processes waiting.

    Jobs that start together would otherwise all compile, and race to write the same files.
    """
    marker = _marker(kernel)
    if marker is None or marker.exists():
        yield False
        return
    with ExitStack() as stack:
        with suppress(OSError, ImportError):  # Windows and some shared file systems have no locks
            import fcntl

            fcntl.flock(stack.enter_context(marker.with_suffix(".lock").open("w")), fcntl.LOCK_EX)
        yield True
        marker.touch()


def _marker(kernel: str) -> Path | None:
    """The file that says that a kernel is in the cache, or None if there is no cache."""
    folder = cast(Any, compiled(_nothing)).stats.cache_path
    edits = [path.stat().st_mtime for path in _SOURCES]
    state = repr((_CPU, BITS, numba.__version__, sys.version, edits))
    name = f"{kernel}-{hashlib.sha256(state.encode()).hexdigest()[:12]}.ready"
    return Path(folder, name) if folder else None


def _nothing() -> None:
    """Compiled only to learn where Numba caches this folder."""


def inlined(function: Function) -> Function:
    """Compile a function into its compiled callers."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))
