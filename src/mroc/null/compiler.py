"""Numba's compiler, with a disk cache that cannot go stale."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without reference counts (_nrt) in its inner loops.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}

_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:12]


def compiled(function: Function) -> Function:
    """Compile a function that Python calls."""
    # Numba misses an edit to a callee in another file. It names its cache files after the
    # function, so a name that depends on the whole kernel makes any edit a cache miss.
    function.__qualname__ += f"_{_DIGEST}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder is writable: compile in each process
        return cast(Function, numba.njit(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Compile a function into its compiled callers."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))
