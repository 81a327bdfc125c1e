"""Import a user's helpers from their source, and so that each file's record names its own.

Python keeps one module of each name, and tells nobody when it hands out one that it has. So a
file's helpers stand in `sys.modules` only while its code runs, and every first import comes here.
"""

import os
import sys
import threading
import time
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

from mroc.study.recording import Recorder, listen

_ONE_AT_A_TIME = threading.RLock()
_shared: dict[tuple[str, Path], tuple[ModuleType, Recorder]] = {}  # each helper, with its loader's
_folders: list[str] = []  # of all the files that are loaded


def forget_helpers() -> None:
    _shared.clear()
    _folders.clear()


class Surroundings:
    """Entered for each call of a file's code. It is also the finder of that code's imports."""

    def __init__(self, main: ModuleType, recorder: Recorder) -> None:
        self._recorder, self._modules = recorder, {main.__name__: main}
        self._names = {main.__name__, *self._sessions_own()}
        _folders.insert(0, str(recorder.folder))
        self._path = [*sys.path, *_folders]
        self._outer: list[tuple[Any, ...]] = []

    def __enter__(self) -> None:
        _ONE_AT_A_TIME.acquire()
        self._recorder.started = time.time()
        hidden = self._swap(self._modules)
        self._outer.append((hidden, sys.path, sys.dont_write_bytecode, listen(self._recorder)))
        # Cached bytecode can miss an edit that is made within a second.
        sys.path, sys.meta_path, sys.dont_write_bytecode = self._path, [self, *sys.meta_path], True

    def __exit__(self, *_: object) -> None:
        hidden, path, bytecode, listener = self._outer.pop()
        listen(listener)
        self._modules, self._path = self._swap(hidden), sys.path
        finders = [finder for finder in sys.meta_path if finder is not self]
        sys.path, sys.meta_path, sys.dont_write_bytecode = path, finders, bytecode
        _ONE_AT_A_TIME.release()

    def _swap(self, modules: dict[str, ModuleType]) -> dict[str, ModuleType]:
        taken = {name: sys.modules.pop(name) for name in self._names if name in sys.modules}
        sys.modules.update(modules)
        return taken

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        finders = (x for x in sys.meta_path if not isinstance(x, Surroundings))
        spec = next(filter(None, (x.find_spec(name, path, target) for x in finders)), None)
        if spec is None:
            return None
        places = [spec.origin] if spec.has_location else spec.submodule_search_locations or []
        if places and all(self._recorder.is_users(Path(str(x)).absolute()) for x in places):
            if not spec.has_location:  # a folder without an __init__.py
                self._names.add(name)
            elif str(spec.origin).endswith(".py"):
                self._names.add(name)
                spec.loader = _Loader(name, str(spec.origin), self._recorder)
            else:  # compiled, and so loaded only once
                self._recorder.note(Path(str(spec.origin)).absolute())
        return spec

    def _sessions_own(self) -> list[str]:
        """A notebook may have imported a helper before it was edited."""
        modules = list(sys.modules.items())
        files = {k: str(getattr(x, "__dict__", {}).get("__file__") or "") for k, x in modules}
        is_users = {
            folder: self._recorder.is_users(Path(folder, "x"))
            for folder in {file.rpartition(os.sep)[0] for file in files.values() if file}
        }
        own = {k: x for k, x in files.items() if x and is_users[x.rpartition(os.sep)[0]]}
        tops = {name.partition(".")[0] for name in own} - {"__main__", "__mp_main__"}
        tops -= {name.partition(".")[0] for name, file in own.items() if not file.endswith(".py")}
        return [name for name in files if name.partition(".")[0] in tops]


class _Loader(SourceFileLoader):
    def __init__(self, name: str, path: str, recorder: Recorder) -> None:
        super().__init__(name, path)
        self._key, self._recorder = (name, Path(path).absolute()), recorder

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return _shared[self._key][0] if self._key in _shared else None

    def exec_module(self, module: ModuleType) -> None:
        if self._key in _shared:
            self._recorder.share_with(_shared[self._key][1])
        else:
            exec(
                compile(self.get_data(self.path), self.path, "exec", dont_inherit=True),
                vars(module),
            )
            _shared[self._key] = module, self._recorder
