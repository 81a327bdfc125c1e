"""Load a user's function, and call it so that what it raises can be counted."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from mroc.errors import InputError, collected_warnings, uncollected_warnings
from mroc.study.helpers import forget_helpers
from mroc.study.python_file import PythonFile
from mroc.study.r.file import RFile
from mroc.study.user_errors import StoppedError, UserCodeError
from mroc.study.user_file import UserFile

GIVEN = "python:"  # stands in a config for a function that came as an object, and has no file
_KINDS: dict[str, type[UserFile]] = {".py": PythonFile, ".r": RFile}
CODE_SUFFIXES = tuple(_KINDS)


def split_location(location: str) -> tuple[str, str]:
    """The file, and the function's name if one follows it."""
    found = re.fullmatch(
        rf"(.*?(?:{'|'.join(map(re.escape, CODE_SUFFIXES))})):(.+)", location, re.I
    )
    return (found[1], found[2]) if found else (location, "")


@dataclass(frozen=True)
class UserFunction:
    name: str
    path: Path | None = None
    given: Callable[..., Any] | None = None

    @classmethod
    def at(cls, location: str, default_name: str) -> Self:
        """From `file.py` or `file.py:function`, or the same with .R."""
        if location.startswith(GIVEN):
            return cls(location.removeprefix(GIVEN))
        file, name = split_location(location)
        return cls(name or default_name, Path(file))

    @property
    def kind(self) -> type[UserFile]:
        return _KINDS.get(self.path.suffix.lower() if self.path else "", PythonFile)

    @property
    def is_lost(self) -> bool:
        """Whether it came to `run_study` as an object, and a saved folder has only its name."""
        return self.path is None and self.given is None

    def load(self) -> Callable[..., Any]:
        if self.given is not None:
            return self.given
        if self.file is None:
            raise InputError(
                f"{self.name} was given to run_study, so no file holds it. Save it in one, and "
                f"name it as file.py:{self.name}."
            )
        return self.file.function(self.name)

    @cached_property
    def file(self) -> UserFile | None:
        """Loaded, as it was when first asked for. A study keeps the code with which it began."""
        if self.path is None:
            return None
        if not self.path.is_file():
            raise InputError(f"there is no file {self.path}. Paths start from the config's folder.")
        if self.path not in _loaded:
            _loaded[self.path] = self.kind(self.path)
        return _loaded[self.path]

    def __getstate__(self) -> dict[str, Any]:
        """Another process loads the file for itself."""
        return {key: value for key, value in vars(self).items() if key != "file"}


_loaded: dict[Path, UserFile] = {}


def load_afresh() -> None:
    """From now on, take users' files as a new process would. Each piece of work begins so."""
    for file in _loaded.values():
        file.rest()
    _loaded.clear()
    forget_helpers()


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
    except (UserCodeError, StoppedError):
        raise
    except (Exception, SystemExit) as error:
        raise UserCodeError(f"{type(error).__name__}: {error}") from error
