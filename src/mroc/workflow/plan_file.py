"""The plan of a run, as it was when the run began. Its jobs read this, never the live config."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from mroc.files import write_text
from mroc.store.block import Block

AFRESH = "MROC_AFRESH"  # set in the jobs' environment when simulations are forced


@dataclass(frozen=True)
class Plan:
    folder: Path
    settings: dict[str, Any]  # the checked config
    source: str | None  # the config file, if it gave the run its name
    blocks: dict[str, Block]
    fingerprint: str  # of all that tables and figures depend on

    @property
    def file(self) -> Path:
        return Path(".snakemake", "mroc", f"plan-{self.fingerprint}.json")

    def save(self) -> None:
        blocks = [vars(block) for block in self.blocks.values()]
        write_text(
            self.file, json.dumps(vars(self) | {"folder": str(self.folder), "blocks": blocks})
        )

    @classmethod
    def load(cls, file: Path) -> Self:
        saved = json.loads(file.read_text(encoding="utf-8"))
        blocks = {block.name: block for block in (Block(**values) for values in saved["blocks"])}
        return cls(**saved | {"folder": Path(saved["folder"]), "blocks": blocks})
