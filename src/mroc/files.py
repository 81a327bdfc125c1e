"""The files that come with the package, and writing that leaves no half-written file."""

import hashlib
import json
import math
import os
import re
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path, PurePath, PurePosixPath, PureWindowsPath
from typing import Any

from mroc.errors import InputError

_PACKAGE = Path(__file__).parent

# A wheel carries the Snakefile and the configs; a checkout has them at its top.
BUNDLE = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parents[1]
SNAKEFILE = str(BUNDLE / "Snakefile")


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """Give a hidden path to write to, and move it into place once it is safely on disk."""
    path = Path(os.path.realpath(path))  # so that a link still leads to the file
    check_name(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def check_name(path: PurePath) -> None:
    """Windows takes some names for devices, whatever their suffix."""
    for part in path.parts if isinstance(path, PureWindowsPath) else ():
        if re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", part, re.IGNORECASE):
            raise InputError(f"Windows reserves the name {part!r}, in {path}. Choose another.")


def relative(path: str | PurePath, folder: PurePath) -> str:
    """With slashes, which every system reads. On Windows, no such path leads to another drive."""
    target = type(folder)(path)
    if target.anchor.lower() != folder.anchor.lower():
        return target.as_posix()
    top = next(x for x in (folder, *folder.parents) if target.is_relative_to(x))
    steps_up = [".."] * (len(folder.parts) - len(top.parts))
    return PurePosixPath(*steps_up, *target.relative_to(top).parts).as_posix()


def files_in(path: Path) -> list[Path]:
    """A folder's files, or the file itself."""
    return sorted(file for file in (path, *path.rglob("*")) if file.is_file())


def sha256(path: Path) -> str:
    """Remembered for as long as the file looks untouched, since planning asks for each block."""
    state = path.stat()
    if time.time() - max(state.st_mtime, state.st_ctime) < 3:  # a clock can miss a quick edit
        return _sha256.__wrapped__(path)
    return _sha256(path, state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns)


@lru_cache(maxsize=1000)
def _sha256(path: Path, *state: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def to_json(value: Any, indent: int | None = None) -> str:
    """JSON has no NaN and no infinity, so they become null."""

    def finite(item: Any) -> Any:
        if isinstance(item, dict):
            return {key: finite(part) for key, part in item.items()}
        if isinstance(item, list | tuple):
            return [finite(part) for part in item]
        return None if isinstance(item, float) and not math.isfinite(item) else item

    return json.dumps(finite(value), indent=indent)


def copy_new(source: Path, target: Path) -> Path:
    """Copy a file, but never over one that differs from it."""
    if target.exists() and target.read_bytes() != source.read_bytes():
        raise InputError(f"{target} already exists. Move it away, or choose another folder.")
    with atomic(target) as partial:
        partial.write_bytes(source.read_bytes())
    return target


def write_text(path: str | Path, text: str) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")  # the same bytes on Windows
