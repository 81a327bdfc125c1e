"""Numba's compiler, with a disk cache that cannot go stale and that processes can share."""

import hashlib
import logging
import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.registry import cpu_target

from mroc.errors import InputError
from mroc.numerics.null.width import BITS

if numba.config.DISABLE_JIT:
    raise InputError(
        "The mROC test is compiled, and cannot run with NUMBA_DISABLE_JIT. Unset that variable. To "
        "debug a compiled function of your own, call its .py_func."
    )

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without reference counts (_nrt) in its inner loops.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

_DAMAGED = OSError, EOFError, pickle.UnpicklingError  # what a full disk leaves of a file

_CPU = repr(cpu_target.target_context.codegen().magic_tuple())
_CODE = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_DIGEST = hashlib.sha256(_CODE + _CPU.encode()).hexdigest()[:12]


def compiled(function: Function) -> Function:
    """Compile a function that Python calls."""
    # Numba misses an edit to a callee in another file. It names its cache files after the
    # function, so a name that depends on the whole kernel makes any edit a cache miss. With the
    # CPU in it too, nodes of different kinds never write to one index file.
    function.__qualname__ += f"_{_DIGEST}_{BITS}"
    dispatcher = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # no folder is writable: compile in each process
        dispatcher._cache = stored = _Cache(function)
        load_or_compile = dispatcher.compile

        def in_turn(signature: Any) -> Any:
            with stored.locked_unless_it_has(signature):
                return load_or_compile(signature)

        dispatcher.compile = in_turn
    return cast(Function, dispatcher)


# Python must never call these two kinds. They lack the wrapper for that, which would take longer
# to compile than they do.


def inlined(function: Function) -> Function:
    """Compile a function into its compiled callers."""
    return cast(
        Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    )


def called(function: Function) -> Function:
    """Compile a function for its compiled callers, which is too large to repeat in each."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


class _Cache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        """Without first importing all that Numba can compile: a third of a job's start-up."""
        with suppress(*_DAMAGED):
            return self._load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a cache over its quota only costs compiling again
            if not self._index():
                self._cache_file.flush()  # Numba would stumble over a damaged index
            super().save_overload(signature, compiled)

    def _index(self) -> Any:
        with suppress(*_DAMAGED):
            return self._cache_file._load_index()
        return {}

    @contextmanager
    def locked_unless_it_has(self, signature: Any) -> Iterator[None]:
        """Jobs that start together would otherwise all compile, and race to write one file."""
        key = self._index_key(signature, cpu_target.target_context.codegen())
        with ExitStack() as stack:
            if key not in self._index():
                with suppress(OSError, ImportError):  # Windows and some file systems have no locks
                    import fcntl

                    lock = Path(self.cache_path, f"{_DIGEST}.lock")
                    fcntl.flock(stack.enter_context(lock.open("w")), fcntl.LOCK_EX)
                if key not in self._index():
                    _say_compiling(Path(self.cache_path, f"{_DIGEST}.said"))
            yield


@cache
def _say_compiling(record: Path) -> None:
    """Once for jobs that start together, of which each compiles another function."""
    with suppress(OSError):
        if record.exists() and time.time() - record.stat().st_mtime < 300:
            return
        record.touch()
    logging.getLogger("mroc").warning("Compiling the mROC test for this CPU. Later runs skip this.")
