"""What a run's folder already holds for a block, and why any of it cannot be used."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, Self

from mroc.errors import InputError
from mroc.methods.table import BY_RESULT
from mroc.store import digests
from mroc.store.block import Block
from mroc.store.blocks import GENERATOR
from mroc.store.parquet import read_metadata

# A second name for each finished file, which outlives Snakemake's clean-up of a failed group.
FINISHED = ".finished"
_PLACES = "simulations", "superseded/simulations", FINISHED


class Stored(NamedTuple):
    """The files that start at a block's first iteration, each with its metadata."""

    block: Block
    files: dict[Path, dict[str, Any]]

    @classmethod
    def find(cls, folder: Path, block: Block, places: Sequence[str] = _PLACES) -> Self:
        files = {}
        for place in places:
            for path in (folder / place / block.name).parent.glob(f"{block.first:06}-*.parquet"):
                with suppress(InputError):  # an unreadable file only costs the time to simulate
                    files[path] = read_metadata(path)
        return cls(block, files)

    def best(self, result: str) -> tuple[Path | None, int]:
        """The file with the most iterations of a result that still hold, and their number."""
        valid = [self.block.results[result], *self._former_digest(result)]
        counts = {
            path: min(about["rows"], len(self.block.iterations))
            for path, about in self.files.items()
            if about["key"] == self.block.key and about["tests"].get(result) in valid
        }
        return max(counts.items(), key=lambda item: item[1], default=(None, 0))

    def missing_iterations(self) -> dict[str, int]:
        return {x: len(self.block.iterations) - self.best(x)[1] for x in self.block.results}

    def why_repeated(self, result: str) -> str | None:
        """None unless the result is stored, and must yet be computed again."""
        block, having = self.block, [x for x in self.files if result in self.files[x]["tests"]]
        if not having or self.best(result)[1]:
            return None
        about = self.files[max(having, key=lambda path: path.stat().st_mtime)]
        code = about.get("user_code", {})
        if about["seed"] != block.seed:
            return "the seed changed"
        if about["key"] != block.key:
            return "a predictor, a formula or a data file changed"
        if code.get(GENERATOR) != block.user_code.get(GENERATOR):
            return "the generator's code changed"
        if block.is_custom(result) and code.get(result) != block.user_code[result]:
            return "its code, or a file that it imports, changed"
        if not block.is_custom(result):
            method = BY_RESULT[result]
            if method.takes_draws and about["null_draws"] != block.null_draws:
                return "null_draws changed"
            if method.revision > 1:
                return method.change
        return "the horizon, the censoring groups or the method changed"

    def _former_digest(self, result: str) -> list[str]:
        """Release 1.0.0 did not watch a custom test's helpers. Its rows hold until we see them."""
        having = [about for about in self.files.values() if result in about["tests"]]
        if not (having and self.block.is_custom(result)) or any("user_code" in x for x in having):
            return []
        return [digests.of_user_function(self.block.user_function(result), with_helpers=False)]
