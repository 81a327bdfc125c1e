"""A user's file of Python."""

import importlib
import inspect
import sys
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import wraps
from importlib import metadata
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from mroc.errors import InputError
from mroc.study import outlines
from mroc.study.helpers import Surroundings
from mroc.study.recording import Content, content_of
from mroc.study.streams import digest
from mroc.study.user_file import UserFile

# A new NumPy or SciPy has a rule of its own, and so have our methods.
_WATCHED_OTHERWISE = {"mroc", "numpy", "scipy"}


class PythonFile(UserFile):
    language = "Python"

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        try:
            self._tree = outlines.parsed(source := path.read_bytes())
        except (SyntaxError, ValueError) as error:
            raise InputError(f"{path} is not valid Python: {error}") from None
        importlib.invalidate_caches()
        self._check_imports()
        self._module = ModuleType(f"mroc_custom_{digest(str(path))[:8]}")
        self._module.__file__ = str(path)
        self._surroundings = Surroundings(self._module, self.recorder)
        try:
            with self._surroundings:
                exec(compile(source, path, "exec", dont_inherit=True), vars(self._module))
        except (Exception, SystemExit) as error:
            raise InputError(f"{path} fails on import: {type(error).__name__}: {error}") from error

    def function(self, name: str) -> Callable[..., Any]:
        if not callable(function := getattr(self._module, name, None)):
            module = self._module.__name__
            own = [
                k for k, x in vars(self._module).items() if getattr(x, "__module__", 0) == module
            ]
            raise self.lacks(name, own)

        @wraps(function, updated=())
        def recorded(*arguments: Any, **keywords: Any) -> Any:
            with self._surroundings:
                return function(*arguments, **keywords)

        return recorded

    def content_of(self, path: Path) -> Content:
        return content_of(path)

    def packages(self) -> Iterable[str]:
        helpers = self._trees(self.recorder.inputs())
        names = outlines.imported_names([self._tree, *helpers]) - _WATCHED_OTHERWISE
        return [name for name in names - sys.stdlib_module_names if self.version(name)]

    def version(self, package: str) -> str:
        """Empty for a helper, and for what is not installed."""
        with suppress(metadata.PackageNotFoundError):
            return metadata.version(package)
        with suppress(Exception):  # its package has another name, as sklearn's has
            spec = PathFinder.find_spec(package)
            if spec and spec.origin and not self.recorder.is_users(Path(spec.origin)):
                return str(importlib.import_module(package).__version__)
        return ""

    def words_in(self, path: Path) -> dict[str, set[str]]:
        return next(map(outlines.words_in, self._trees([path])), {})

    def looks_names_up(self, is_main: bool) -> set[str]:
        return outlines.LOOKS_NAMES_UP | (set() if is_main else outlines.LOOKS_INTO_MODULES)

    @staticmethod
    def check_generator(function: Callable[..., Any], name: str, values: Collection[str]) -> None:
        try:
            inspect.signature(function).bind(None, **dict.fromkeys(values))
        except TypeError as error:
            raise InputError(
                f"the generator cannot take the scenario ({error}). Define it as "
                f"{name}(rng, *, {', '.join(values)})."
            ) from None

    @staticmethod
    def _trees(paths: Iterable[Path]) -> list[Any]:
        trees = []
        for path in (path for path in paths if path.suffix == ".py"):
            with suppress(OSError, SyntaxError, ValueError):
                trees.append(outlines.parsed(path.read_bytes()))
        return trees

    def _check_imports(self) -> None:
        """An installed module would silently take the place of a helper of its name."""
        for name in sorted(outlines.imported_names([self._tree])):
            own = self.path.with_name(f"{name}.py"), self.path.with_name(name) / "__init__.py"
            if helper := next(filter(Path.is_file, own), None):
                origin = getattr(PathFinder.find_spec(name), "origin", None)
                if name in sys.stdlib_module_names or (
                    origin and Path(origin).resolve() not in own
                ):
                    raise InputError(
                        f"{self.path.name} imports {name!r}, which is both a file beside it and an "
                        f"installed module. Rename {helper}."
                    )
