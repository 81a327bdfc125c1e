"""The plan of a run, as it was when the run began. Its jobs read this, never the live config."""

import pickle
import time
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, cast

from mroc.files import atomic
from mroc.store.blocks import Block
from mroc.store.written import Entry
from mroc.study.cost import Costs, seconds_for, slowness
from mroc.study.streams import digest

START_UP = 1.3  # a job's, in seconds on the reference core
_MONTH = 30 * 24 * 3600


@dataclass(frozen=True)
class Plan:
    folder: Path
    settings: dict[str, Any]  # the checked config
    source: str | None  # the config file, if it gave the run its name
    blocks: dict[str, Block]
    digest: str  # of all that tables and figures depend on
    costs: dict[str, Costs] = field(default_factory=dict)  # by each scenario's place
    written: dict[str, Entry] = field(default_factory=dict)  # what earlier runs wrote in the folder
    distrusted: dict[str, list[str]] = field(default_factory=dict)  # results that failed a replay
    notes: list[str] = field(default_factory=list)  # what becomes of the stored rows, and why

    @property
    def file(self) -> Path:
        return Path(
            ".snakemake", "mroc", f"plan-{digest(str(self.folder))[:8]}-{self.digest}.pickle"
        )

    def seconds(self, block: Block, afresh: bool = True) -> float:
        """For a block's job: the whole of it, or only what is not stored."""
        iterations = dict.fromkeys(block.results, len(block.iterations))
        if not afresh:
            iterations = block.missing_iterations()
        return START_UP * slowness() + seconds_for(self.costs[block.place], iterations)

    def blocks_in(self, study: str, scenario: str) -> list[str]:
        return self._by_scenario[f"{study}/{scenario}"]

    @cached_property
    def _by_scenario(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for place, _, block in (name.rpartition("/") for name in self.blocks):
            found.setdefault(place, []).append(block)
        return found

    def missing_blocks(self) -> list[Block]:
        return [block for block in self.blocks.values() if not block.path(self.folder).exists()]

    def save(self) -> None:
        with atomic(self.file) as partial:
            partial.write_bytes(pickle.dumps(self))

    def remove_earlier(self) -> None:
        """This folder's other plans, and any that have lain for longer than a job would wait."""
        own = self.file.name.rpartition("-")[0]
        for path in set(self.file.parent.glob("plan-*")) - {self.file}:
            with suppress(OSError):
                if path.name.startswith(own) or time.time() - path.stat().st_ctime > _MONTH:
                    path.unlink()


def load_plan(file: str | Path) -> Plan:
    return cast(Plan, pickle.loads(Path(file).read_bytes()))
