"""Keep a run's folder: whose it is, which config it records, and what in it is superseded."""

import os
import re
import time
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import get_args

from mroc import __version__
from mroc.config.config import Config
from mroc.config.loading import dump_config, load_recorded
from mroc.errors import InputError, counted, list_values, warn
from mroc.files import relative, write_text
from mroc.runs.outputs import all_files
from mroc.runs.plan import Plan
from mroc.settings import check
from mroc.store import written
from mroc.store.run import BLOCK_LISTS, SOURCE, source_of
from mroc.store.superseded import keep_distrusted, release_secured, retire, set_aside, supersede
from mroc.store.written import CONFIG, Entry, State
from mroc.study.plots.choices import Format

_BLOCK_FILE = re.compile(r"\d{6,}-\d{6,}\.[0-9a-f]{12}\.parquet")


def block_list(plan: Plan) -> Path:
    """A file that exists only while config.yaml records this very plan."""
    return plan.folder / BLOCK_LISTS / plan.digest


def check_owner(plan: Plan) -> None:
    """Two config files with one name must not share a folder by accident."""
    if not plan.source or block_list(plan).exists() or not (earlier := _recorded(plan.folder)):
        return
    if other := source_of(plan.folder):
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


def files_written(folder: Path) -> dict[str, Entry]:
    """Releases up to 1.2.0 kept no list, but their config tells."""
    if listed := written.entries(folder):
        return listed
    has_our_marks = (folder / BLOCK_LISTS).is_dir() or (folder / "logs/record_config.log").exists()
    if (has_our_marks or (folder / "run.json").exists()) and (earlier := _recorded(folder)):
        return dict.fromkeys(all_files(earlier, get_args(Format)), Entry("unknown"))
    return {}


def is_recorded(plan: Plan) -> bool:
    """Whether the folder has this plan's config, and no file that was changed since."""
    has_this_config = CONFIG in plan.written and plan.written[CONFIG].plan == plan.digest
    return has_this_config and block_list(plan).exists() and not _changed(plan)


def age_outdated(plan: Plan) -> None:
    """Snakemake goes by times. In a copy of the folder, an outdated table may look new."""
    recorded = block_list(plan).stat().st_mtime
    for path in (plan.folder / name for name in written.not_current(plan.folder, plan.written)):
        if path.stat().st_mtime >= recorded:
            os.utime(path, (recorded - 10, recorded - 10))


def _changed(plan: Plan) -> dict[str, State]:
    states = written.not_current(plan.folder, plan.written).items()
    return {name: state for name, state in states if state != "outdated"}


def record_config(plan: Plan, config_file: str | Path, list_file: str | Path) -> None:
    """Files that were changed, or that no rule would make again, leave the folder."""
    config, folder = check(Config, plan.settings), plan.folder
    listed, changed = plan.written | {CONFIG: Entry(plan.digest)}, _changed(plan)
    for name in {*changed, *(written.not_current(folder, listed).keys() - all_files(config))}:
        supersede(folder, name, is_edited=changed.get(name) == "edited")
    kept = {name: x for name, x in listed.items() if name == CONFIG or (folder / name).exists()}
    written.replace(folder, kept)
    for other in block_list(plan).parent.glob("*"):
        other.unlink()
    with written.listing(folder, [Path(config_file)]):
        write_text(config_file, recorded_text(config, plan))
    keep_distrusted(folder, plan.distrusted)
    if plan.source:
        write_text(folder / SOURCE, relative(plan.source, folder.resolve()))
    # Snakemake makes nothing again for an input that is newer, if its content is the same.
    heading = f"{plan.digest} {time.time()}" if plan.written else plan.digest
    write_text(list_file, "\n".join([heading, *plan.blocks]))


def recorded_text(config: Config, plan: Plan) -> str:
    heading = f"# The whole config of this run, written by mroc {__version__} (plan {plan.digest})."
    return f"{heading}\n{dump_config(config, plan.folder)}"


def other_blocks(folder: Path, current: Collection[str], study: str = "*") -> list[Path]:
    """The files in simulations/ whose names are not among the `current` blocks'."""
    top, names = folder / "simulations", set(current)
    return [
        path
        for path in top.glob(f"{study}/*/*.parquet")
        if _BLOCK_FILE.fullmatch(path.name)
        and path.relative_to(top).with_suffix("").as_posix() not in names
    ]


def note_on_edits(plan: Plan) -> list[str]:
    if not (edited := list(_changed(plan))):
        return []
    return [
        f"Changed since mroc wrote them, and so set aside in superseded/: {list_values(edited)}."
    ]


def note_on_other_blocks(plan: Plan) -> list[str]:
    if not (others := other_blocks(plan.folder, plan.blocks)):
        return []
    return [
        f"Stored rows that this config does not ask for ({counted(len(others), 'file')}) will move "
        f"to {plan.folder / 'superseded'}. Their own config takes them back, without simulating."
    ]


def tidy(folder: Path, current: Collection[str], study: str = "*") -> None:
    """Once every block is there, move the others to `superseded/`, where jobs still find them."""
    for path in other_blocks(folder, current, study):
        set_aside(folder, path)
    for partial in (folder / "simulations").glob(f"{study}/*/.*.partial"):
        partial.unlink()
    if study == "*":
        release_secured(folder)


def retire_spare_blocks(plan: Plan) -> None:
    """So that no later run reuses what deleting a run's outputs leaves behind."""
    tidy(plan.folder, plan.blocks)
    for path in list((plan.folder / "superseded/simulations").glob("*/*/*.parquet")):
        retire(plan.folder, path)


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
