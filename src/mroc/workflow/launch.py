"""What the workflow does around its jobs: plan, record the config, lock, and tidy up."""

import fcntl
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mroc.config.keys import Config
from mroc.config.loading import dump_config, load_config
from mroc.errors import InputError, located
from mroc.files import write_text
from mroc.runs import fingerprints
from mroc.runs.block import Block
from mroc.runs.outputs import FigureSpec, figures_of
from mroc.runs.plan import plan_blocks
from mroc.simulation.scenario import digest


@dataclass(frozen=True)
class Plan:
    config: Config
    folder: Path
    blocks: dict[str, Block]
    figures: dict[str, FigureSpec]
    fingerprint: str  # of all that tables and figures depend on

    @property
    def stamp(self) -> Path:
        """A file that exists only while config.yaml records this very plan."""
        return self.folder / ".plan" / self.fingerprint


def make_plan(files: Sequence[str | Path], overrides: Mapping[str, Any]) -> Plan:
    config = load_config(files, overrides)
    folder = Path("results", config.name)
    with located(f"config {config.name}"):
        figures = figures_of(config)
        blocks = {block.name: block for block in plan_blocks(config)}
        cohorts = None
        if config.case_study:
            from mroc.paper.cohorts import prepare  # loads pandas

            cohorts = [cohort.digest() for cohort in prepare(config.case_study)]
    code = fingerprints.of_package("**/*.py")
    fingerprint = digest(dump_config(config, folder), list(blocks), cohorts, code)[:16]
    return Plan(config, folder, blocks, figures, fingerprint)


def record_config(plan: Plan) -> None:
    for stamp in plan.stamp.parent.glob("*"):
        stamp.unlink()
    heading = f"# The whole config of this run, written by mroc (plan {plan.fingerprint}).\n"
    write_text(plan.folder / "config.yaml", heading + dump_config(plan.config, plan.folder))
    write_text(plan.stamp, plan.fingerprint)


def lock(folder: Path) -> None:
    """Keep a second run out of the folder. The system frees the lock however this one ends."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        fcntl.flock(
            os.open(folder / ".lock", os.O_CREAT | os.O_RDWR), fcntl.LOCK_EX | fcntl.LOCK_NB
        )
    except BlockingIOError:
        raise InputError(
            f"another run is writing to {folder}. Wait, or set another `name`."
        ) from None
    except OSError:
        pass  # some shared file systems have no locks


def set_aside(folder: Path, current: Iterable[str | Path]) -> None:
    """Move what the config no longer asks for to `superseded/`, from where jobs can reuse it."""
    keep = set(map(Path, current))
    for partial in folder.rglob(".*.partial"):
        partial.unlink()
    for part in "simulations", "tables", "figures":
        for path in sorted((folder / part).rglob("*"), reverse=True):
            if path.is_dir():
                if not any(path.iterdir()):
                    path.rmdir()
            elif path not in keep:
                target = folder / "superseded" / path.relative_to(folder)
                target.parent.mkdir(parents=True, exist_ok=True)
                path.replace(target)
