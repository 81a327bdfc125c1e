"""Where a run's files go when no config asks for them any more. Nothing is deleted."""

import os
from contextlib import suppress
from pathlib import Path


def set_aside(folder: Path, path: Path) -> None:
    """Jobs still find a block there, and reuse it."""
    move(path, folder / "superseded" / path.relative_to(folder))


def retire(folder: Path, block_file: Path) -> None:
    """Jobs do not look there."""
    move(block_file, folder.joinpath("superseded", "replaced", *block_file.parts[-3:]))


def move(path: Path, target: Path) -> None:
    if path.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        path.replace(target)
        with suppress(OSError):  # its folders go too, if that left them empty
            os.removedirs(path.parent)
