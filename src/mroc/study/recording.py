"""Note each file that a user's code reads, as a compiler notes the headers that it opens."""

import os
import site
import sys
import sysconfig
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from platformdirs import user_cache_dir, user_config_dir

from mroc.files import sha256
from mroc.study.outlines import Outline, outline, parsed

Content = Outline | str | None  # of code, of data, or of a file that is not there

_WRITING = os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_APPEND
_NEVER_INPUTS = {"site-packages", "dist-packages", "__pycache__", ".snakemake"}


class Recorder:
    """What the code in one file has read, for as long as that file stays loaded.

    It never forgets, since the code may keep what it once read and use it in any later call.
    """

    def __init__(self, folder: Path, content: Callable[[Path], Content]) -> None:
        self.folder, self._content = folder, content
        self.started = 0.0  # the present call
        self._read: dict[Path, Content] = {}  # each file as it was when first opened
        self._written: set[Path] = set()
        self._updated: set[Path] = set()  # opened for reading and writing at once
        self._sharing = {self}

    def note(self, path: Path, flags: int = os.O_RDONLY) -> None:
        if flags & _WRITING:
            self._written.add(path)
        elif path not in self._read and path not in self._written and self.is_users(path):
            if path.exists() and not path.is_file():
                return
            # A file that is younger than the call was made for it, as by another program.
            if path.exists() and self.started < path.stat().st_mtime <= time.time():
                self._written.add(path)
            self._read[path] = self._content(path)
            self._updated |= {path} if flags & os.O_RDWR else set()

    def take_in(self, read: dict[Path, Content], written: set[Path]) -> None:
        """What another process noted. A file that the two saw differently matches nothing."""
        self._written |= written
        for path, content in read.items():
            self._read[path] = content if self._read.get(path, content) == content else "changed"

    def share_with(self, other: "Recorder") -> None:
        """Files that have a helper in common may each use what the other read through it."""
        for member in (group := self._sharing | other._sharing):
            member._sharing = group

    def written(self) -> set[Path]:
        """The code's own logs and caches, which are no inputs."""
        changed = {x for x in self._updated if self._content(x) != self._read[x]}
        return changed.union(*(member._written for member in self._sharing))

    def inputs(self) -> dict[Path, Content]:
        read = {path: x for member in self._sharing for path, x in member._read.items()}
        return {path: read[path] for path in sorted(read.keys() - self.written())}

    def is_users(self, path: Path) -> bool:
        """As against a file of Python's, of a package's, of the system's or of ours."""
        return _holds_users_files(path.parent, self.folder)


@lru_cache(maxsize=4096)
def _holds_users_files(folder: Path, own: Path) -> bool:
    """The user's `own` folder does, wherever it lies."""
    if folder != own and (folder.name in _NEVER_INPUTS or folder in _libraries()):
        return False
    return folder in (own, folder.parent) or _holds_users_files(folder.parent, own)


def content_of(path: Path) -> Content:
    with suppress(OSError):
        if path.suffix == ".py":
            with suppress(SyntaxError, ValueError):
                return outline(parsed(path.read_bytes()))
        return sha256(path)
    return None


_listening: list[Recorder | None] = [None]


def listen(recorder: Recorder | None) -> Recorder | None:
    """Let this recorder hear what is opened from now on. Gives the one that it replaces."""
    _install_hook()
    earlier, _listening[0] = _listening[0], recorder
    return earlier


@cache  # a hook can never be removed, so there is one, and only once a user's code is loaded
def _install_hook() -> None:
    sys.addaudithook(_hear)


def _hear(event: str, details: tuple[Any, ...]) -> None:
    if (recorder := _listening[0]) is None or event not in ("open", "os.rename", "sqlite3.connect"):
        return
    listen(None)  # or it would hear itself
    try:
        with suppress(OSError, TypeError, ValueError):  # such as a descriptor in place of a name
            name = os.fsdecode(details[event == "os.rename"])
            if event == "os.rename":
                recorder.note(_absolute(name), _WRITING)
            elif event == "sqlite3.connect":
                name = unquote(urlsplit(name).path) if name.startswith("file:") else name
                recorder.note(_absolute(name), os.O_RDWR)
            elif sys._getframe(1).f_globals.get("__name__") != "tokenize":  # for a traceback
                source = source_from_cache(name) if name.endswith(".pyc") else name
                recorder.note(_absolute(source), details[2])
    finally:
        listen(recorder)


def _absolute(name: str) -> Path:
    return Path(os.path.abspath(name))  # noqa: PTH100 (a link stays, since it may be pointed anew)


@cache
def _libraries() -> set[Path]:
    folders = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders += [*site.getsitepackages(), user_cache_dir(), user_config_dir("matplotlib")]
    folders += [
        f"{top}/{x}" for top in (sys.prefix, sys.base_prefix, "/usr") for x in ("lib", "share")
    ]
    folders += ["/proc", "/sys", "/etc", "/var/cache", os.environ.get("NUMBA_CACHE_DIR", "/proc")]
    ours = Path(__file__).parents[1]
    return {*map(Path, folders), ours, ours.with_name("snakemake_logger_plugin_mroc")}
