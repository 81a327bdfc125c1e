"""Keep a run's folder: whose it is, which config it records, and what in it is superseded."""

import os
import re
import shutil
from contextlib import suppress
from functools import cache
from pathlib import Path

from mroc import __version__
from mroc.config.config import Config
from mroc.config.loading import dump_config, load_recorded
from mroc.errors import InputError, list_values, warn
from mroc.files import write_text
from mroc.settings import check
from mroc.store.blocks import FINISHED
from mroc.store.run import BLOCK_LISTS
from mroc.workflow.outputs import tables_and_figures
from mroc.workflow.plan import Plan

_SOURCE = ".source"  # names the config file that the folder was named after
_BLOCK_FILE = re.compile(r"\d{6,}-\d{6,}\.[0-9a-f]{12}\.parquet")


def block_list(plan: Plan) -> Path:
    """A file that exists only while config.yaml records this very plan."""
    return plan.folder / BLOCK_LISTS / plan.digest


def check_owner(plan: Plan) -> None:
    """Two config files with one name must not share a folder by accident."""
    if not plan.source or block_list(plan).exists() or not (earlier := _recorded(plan.folder)):
        return
    if (record := plan.folder / _SOURCE).exists():
        other = (plan.folder / record.read_text(encoding="utf-8")).resolve()
        if other == Path(plan.source) or not other.exists():
            return
        held = f"the results of {other}"
    elif earlier.studies and not earlier.studies.keys() & plan.settings.get("studies", {}):
        held = f"other studies ({list_values(list(earlier.studies))})"
    else:
        return
    raise InputError(
        f"{plan.folder} holds {held}. Add a line `name: NEW_NAME` to {plan.source}; or, to replace "
        f"them, `name: {plan.folder.name}`."
    )


def record_config(plan: Plan) -> None:
    config, folder = check(Config, plan.settings), plan.folder
    if earlier := _recorded(folder):
        for name in set(tables_and_figures(earlier)) - set(tables_and_figures(config)):
            set_aside(folder, folder / name)
    for other in block_list(plan).parent.glob("*"):
        other.unlink()
    heading = (
        f"# The whole config of this run, written by mroc {__version__} (plan {plan.digest}).\n"
    )
    write_text(folder / "config.yaml", heading + dump_config(config, folder))
    if plan.source:
        write_text(folder / _SOURCE, os.path.relpath(plan.source, folder.resolve()))
    write_text(block_list(plan), "\n".join([plan.digest, *plan.blocks]))


def tidy(plan: Plan) -> None:
    """Once every block is there, move the others to `superseded/`, where jobs still find them."""
    current = {block.path(plan.folder) for block in plan.blocks.values()}
    for path in (plan.folder / "simulations").glob("*/*/*.parquet"):
        if path not in current and _BLOCK_FILE.fullmatch(path.name):
            set_aside(plan.folder, path)
    for partial in (plan.folder / "simulations").rglob(".*.partial"):
        partial.unlink()
    shutil.rmtree(plan.folder / FINISHED, ignore_errors=True)


@cache  # a process would wait for its own lock
def lock(folder: Path) -> None:
    """Keep a second run out of the folder. The system frees the lock however this one ends."""
    import fcntl  # Windows has none, and needs none to save a study

    folder.mkdir(parents=True, exist_ok=True)
    try:
        fcntl.flock(
            os.open(folder / ".lock", os.O_CREAT | os.O_RDWR), fcntl.LOCK_EX | fcntl.LOCK_NB
        )
    except BlockingIOError:
        raise InputError(
            f"another run is writing to {folder}. Wait, or set another `name`."
        ) from None
    except OSError as error:
        warn(
            f"{folder} cannot be locked on this file system ({error.strerror}), so nothing keeps a "
            "second run out of it. Start only one at a time."
        )


def _recorded(folder: Path) -> Config | None:
    try:
        return load_recorded(folder / "config.yaml")
    except InputError:  # there is none, or it was edited beyond reading
        return None


def set_aside(folder: Path, path: Path) -> None:
    if path.exists():
        target = folder / "superseded" / path.relative_to(folder)
        target.parent.mkdir(parents=True, exist_ok=True)
        path.replace(target)
        with suppress(OSError):  # its folders go too, if that left them empty
            os.removedirs(path.parent)
