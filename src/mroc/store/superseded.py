"""Where a run's files go when no config asks for them any more. No rows are ever deleted."""

import filecmp
import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from mroc.files import atomic, write_text

# A second name for each finished block, which outlives Snakemake's clean-up of a failed job.
FINISHED = ".finished"
PLACES = "simulations", "superseded/simulations", FINISHED  # where jobs look for rows
DISTRUSTED = "superseded/failed_replays.txt"


def set_aside(folder: Path, path: Path) -> None:
    """Jobs still find a block there, and reuse it."""
    _keep(path, folder / "superseded" / path.relative_to(folder))


def supersede(folder: Path, name: str, is_edited: bool) -> None:
    """A table or figure. Only the last is kept of those that can be made again, but every edit."""
    if is_edited:
        _keep(folder / name, folder / "superseded/edited" / name)
    else:
        move(folder / name, folder / "superseded" / name)


def retire(folder: Path, block_file: Path) -> None:
    """Jobs do not look there."""
    _keep(block_file, folder.joinpath("superseded", "replaced", *block_file.parts[-3:]))


def distrusted_in(folders: Iterable[Path]) -> dict[str, list[str]]:
    """By a block's name, its results that have failed a replay."""
    found: dict[str, list[str]] = {}
    for path in filter(Path.is_file, (folder / DISTRUSTED for folder in folders)):
        for line in path.read_text(encoding="utf-8", errors="replace").splitlines():
            result, _, name = line.partition(" ")
            found.setdefault(name, []).append(result)
    return found


def keep_distrusted(folder: Path, results: Mapping[str, Iterable[str]]) -> None:
    """A later replay might look only at other scenarios, and so take the stale rows back."""
    if lines := sorted({f"{result} {name}\n" for name in results for result in results[name]}):
        write_text(folder / DISTRUSTED, "".join(lines))


def secure(folder: Path, block_file: Path) -> None:
    """Give a stored block its second name, before Snakemake can take the first away."""
    if block_file.is_file():
        duplicate(block_file, folder.joinpath(FINISHED, *block_file.parts[-3:]))


def release_secured(folder: Path) -> None:
    """Drop the second names. A block that has no other is set aside."""
    for path in list((folder / FINISHED).rglob("*.parquet")):
        current, aside = (folder.joinpath(place, *path.parts[-3:]) for place in PLACES[:2])
        if not current.exists():
            _keep(path, aside)
    shutil.rmtree(folder / FINISHED, ignore_errors=True)


def duplicate(path: Path, target: Path) -> None:
    with atomic(target) as partial:
        try:
            partial.hardlink_to(path)
        except OSError:  # it lies on another disk, or the file system has no links
            shutil.copy2(path, partial)


def move(path: Path, target: Path) -> None:
    if path.exists():
        duplicate(path, target)
        path.unlink()
        with suppress(OSError):  # its folders go too, if that left them empty
            os.removedirs(path.parent)


def _keep(path: Path, target: Path) -> None:
    """A different file that is there already stays too, under a numbered name."""
    if path.exists() and target.exists() and not filecmp.cmp(path, target, shallow=False):
        names = (target.with_suffix(f".{number}{target.suffix}") for number in count(1))
        target.rename(next(name for name in names if not name.exists()))
    move(path, target)
