"""The list of the files that runs wrote in a folder. No other file there is ever touched.

A line holds the digest of the plan that a file was made for, a colon, the file's checksum, and its
path. After a second colon, a figure has how it was drawn. The last line for a path counts.
Releases up to 1.3.0 kept no checksums. Blocks are not
listed: their names tell them from any file of a user's, and each holds its own checksum.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, NamedTuple
from urllib.parse import quote, unquote

from mroc.errors import InputError, list_values
from mroc.files import sha256, write_text

LIST = ".written"
CONFIG = "config.yaml"
NO_PLAN = "none"  # for a file that is being written, or whose rows are about to be replaced

State = Literal["current", "outdated", "edited", "damaged", "missing", "not ours"]


class Entry(NamedTuple):
    plan: str
    checksum: str = ""
    how: str = ""


def entries(folder: Path) -> dict[str, Entry]:
    if not (folder / LIST).is_file():
        return {}
    lines = (folder / LIST).read_text(encoding="utf-8", errors="replace").splitlines()
    parts = (line.partition(" ") for line in lines)
    return {
        name: Entry(*map(unquote, made.split(":")[:3]))
        for made, _, name in parts
        if _is_inside(name)
    }


def state(folder: Path, name: str, listed: Mapping[str, Entry]) -> State:
    """Whether a file is as the folder's config made it. Its time has no say in this."""
    if not (path := folder / name).is_file():
        return "missing"
    if name not in listed:
        return "not ours"
    plan, checksum, _ = listed[name]
    if checksum and checksum != sha256(path):
        return "damaged" if path.suffix == ".parquet" or not path.stat().st_size else "edited"
    is_for_config = CONFIG in listed and plan == listed[CONFIG].plan
    return "current" if is_for_config else "outdated"


def not_current(folder: Path, listed: Mapping[str, Entry]) -> dict[str, State]:
    states = {name: state(folder, name, listed) for name in listed}
    return {name: x for name, x in states.items() if x not in ("current", "missing")}


def expired(listed: Mapping[str, Entry]) -> dict[str, Entry]:
    return {
        name: x._replace(plan="replaced" if name == CONFIG else NO_PLAN)
        for name, x in listed.items()
    }


def replace(folder: Path, listed: Mapping[str, Entry]) -> None:
    write_text(folder / LIST, as_text(listed))


@contextmanager
def listing(folder: Path, paths: Iterable[Path], how: str = "") -> Iterator[None]:
    """List the files that are written meanwhile, as made from the recorded config.

    They are claimed first, or a run that is killed would take them for the user's.
    """
    names = [x.relative_to(folder).as_posix() for x in paths if x.is_relative_to(folder)]
    if config := entries(folder).get(CONFIG):
        new = [name for name in names if name != CONFIG and not (folder / name).exists()]
        _append(folder, dict.fromkeys(new, Entry(NO_PLAN)))
    yield
    if config:
        _append(folder, {name: Entry(config.plan, sha256(folder / name), how) for name in names})


def check_free(folder: Path, names: Iterable[str], ours: Iterable[str], cure: str) -> None:
    if taken := sorted(name for name in set(names) - set(ours) if (folder / name).exists()):
        raise InputError(
            f"{folder} holds {list_values(taken)}, which mroc did not write and would overwrite. "
            f"Move your files away, or {cure}."
        )


def _append(folder: Path, listed: Mapping[str, Entry]) -> None:
    """Jobs that run at once can each do this in safety."""
    with (folder / LIST).open("ab") as file:
        file.write(as_text(listed).encode())


def as_text(listed: Mapping[str, Entry]) -> str:
    return "".join(f"{':'.join(map(quote, entry))} {name}\n" for name, entry in listed.items())


def _is_inside(name: str) -> bool:
    return bool(name) and name.isprintable() and not (Path(name).anchor or ".." in Path(name).parts)
