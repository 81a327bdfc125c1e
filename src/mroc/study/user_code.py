"""Load a user's function, and call it so that what it raises can be counted."""

import importlib
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.machinery import PathFinder
from pathlib import Path
from traceback import extract_tb, format_exception
from types import ModuleType
from typing import Any, Self, cast

from mroc.errors import InputError, collected_warnings, suggestion, uncollected_warnings
from mroc.study.streams import digest
from mroc.study.user_files import helper_modules, helpers_of


class UserCodeError(Exception):
    """A user's function raised, or returned something unusable, in one iteration."""

    @cached_property
    def traceback(self) -> str:
        """From the user's own code down."""
        if (cause := self.__cause__) is None or cause.__traceback__ is None:
            return str(self)
        return "".join(format_exception(type(cause), cause, cause.__traceback__.tb_next))

    @property
    def place(self) -> str:
        frames = extract_tb(getattr(self.__cause__, "__traceback__", None))[1:2]
        return "".join(f" (line {x.lineno} of {Path(x.filename).name})" for x in frames)


GIVEN = "python:"  # stands in a config for a function that came as an object, and has no file


@dataclass(frozen=True)
class UserFunction:
    name: str
    path: Path | None = None
    given: Callable[..., Any] | None = None

    @classmethod
    def at(cls, location: str, default_name: str) -> Self:
        """From `file.py` or `file.py:function`."""
        if location.startswith(GIVEN):
            return cls(location.removeprefix(GIVEN))
        file, _, name = location.partition(".py:")
        return cls(name or default_name, Path(f"{file}.py" if name else file))

    @property
    def is_lost(self) -> bool:
        """Whether it came to `run_study` as an object, and a saved folder has only its name."""
        return self.path is None and self.given is None

    def load(self) -> Callable[..., Any]:
        if self.given is not None:
            return self.given
        if self.path is None:
            raise InputError(
                f"{self.name} was given to run_study, so no file holds it. Save it in one, and "
                f"name it as file.py:{self.name}."
            )
        if not self.path.is_file():
            raise InputError(f"there is no file {self.path}. Paths start from the config's folder.")
        helpers = _refresh_helpers(self.path)
        module, file = _import(self.path, self.path.read_bytes(), helpers), self.path.name
        if not callable(function := getattr(module, self.name, None)):
            own = [
                k for k, v in vars(module).items() if getattr(v, "__module__", 0) == module.__name__
            ]
            hint = suggestion(self.name, own) if own else ""
            raise InputError(
                f"{file} has no function {self.name!r}. Define it, or name another as "
                f"{file}:function. {hint}"
            )
        return cast(Callable[..., Any], function)


@contextmanager
def silenced(runs_users_code: bool = True) -> Iterator[list[str]]:
    """Gather our warnings, and drop those of the user's code.

    Python's filters belong to the whole process, so they are touched only if there is such code.
    """
    theirs = warnings.catch_warnings(action="ignore") if runs_users_code else nullcontext()
    with theirs, collected_warnings() as ours:
        yield ours


def call(function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
    try:
        with uncollected_warnings():
            return function(*arguments, **keywords)
    except (Exception, SystemExit) as error:
        raise UserCodeError(f"{type(error).__name__}: {error}") from error


_folders: list[str] = []  # of users' files, at the end of sys.path
_imported: dict[str, int] = {}  # for each helper, a hash of the sources that it was imported from


def _refresh_helpers(path: Path) -> tuple[int, ...]:
    """Let a file import its neighbours as they are now, and give the hashes of those."""
    sys.path[:] = [folder for folder in sys.path if folder not in _folders]
    modules = helper_modules(path)
    for name, files in modules.items():
        origin = getattr(PathFinder.find_spec(name), "origin", None)
        own = path.with_name(f"{name}.py"), path.with_name(name) / "__init__.py"
        if name in sys.stdlib_module_names or (origin and Path(origin).resolve() not in own):
            raise InputError(
                f"{path.name} imports {name!r}, which is both a file beside it and an installed "
                f"module. Rename {min(files)}."
            )
        sources = files.union(*(helpers_of(file, path.parent) for file in files))
        if _imported.get(name) != (now := hash(frozenset((x, x.read_bytes()) for x in sources))):
            for stale in [x for x in sys.modules if x.partition(".")[0] == name]:
                del sys.modules[stale]
            _imported[name] = now
            importlib.invalidate_caches()
    if (folder := str(path.parent)) not in sys.path:
        _folders[:] = [folder, *(other for other in _folders if other != folder)]
    sys.path += _folders
    return tuple(_imported[name] for name in modules)


@cache
def _import(path: Path, source: bytes, helpers: tuple[int, ...]) -> ModuleType:
    module = ModuleType(f"mroc_custom_{digest(str(path))[:8]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    # From the source, since cached bytecode can miss an edit made within a second.
    setting, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        exec(compile(source, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{path} fails on import: {type(error).__name__}: {error}") from error
    finally:
        sys.dont_write_bytecode = setting
    return module
