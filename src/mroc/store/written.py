"""The list of the files that runs wrote in a folder. No other file there is ever touched.

A line holds the digest of the plan that the file was made from, and its path. Blocks are not
listed, since their names tell them from any file of a user's.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path

from mroc.errors import InputError, list_values
from mroc.files import write_text

LIST = ".written"


def plans_by_file(folder: Path) -> dict[str, str]:
    if not (folder / LIST).is_file():
        return {}
    lines = (folder / LIST).read_text(encoding="utf-8").splitlines()
    return {name: plan for plan, _, name in (line.partition(" ") for line in lines) if name}


def replace(folder: Path, plans: Mapping[str, str]) -> None:
    write_text(folder / LIST, "".join(f"{plan} {name}\n" for name, plan in plans.items()))


def add(folder: Path, paths: Iterable[Path]) -> None:
    """As made from the recorded config. Jobs that run at once can each append in safety."""
    names = [x.relative_to(folder).as_posix() for x in paths if x.is_relative_to(folder)]
    if plan := plans_by_file(folder).get("config.yaml"):
        with (folder / LIST).open("a", encoding="utf-8") as file:
            file.write("".join(f"{plan} {name}\n" for name in names))


def check_free(folder: Path, names: Iterable[str], ours: Iterable[str], cure: str) -> None:
    if taken := sorted(name for name in set(names) - set(ours) if (folder / name).exists()):
        raise InputError(
            f"{folder} holds {list_values(taken)}, which mroc did not write and would overwrite. "
            f"Move your files away, or {cure}."
        )
