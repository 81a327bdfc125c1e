"""What a run's folder already holds for a block, and why any of it cannot be used."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from mroc.errors import InputError, counted, list_values
from mroc.methods.table import BY_RESULT
from mroc.store import digests, mended
from mroc.store.blocks import Block
from mroc.store.parquet import read_columns, read_metadata, versions
from mroc.store.superseded import PLACES
from mroc.study.rows import Row, from_table
from mroc.study.streams import digest
from mroc.study.study import GENERATOR

_CENSORING = "the horizon or the censoring groups changed"
_INSTALLED_BY_PIP = (
    "they come from an edited mroc, or from 1.1.0 as installed by pip, which did not record which "
    "revision of each method made them"
)


class Stored(NamedTuple):
    """The files that start at a block's first iteration, each with its metadata."""

    block: Block
    files: dict[Path, dict[str, Any]]
    joinable: dict[Path, dict[str, Any]]  # those whose rows surely come from the same samples

    @classmethod
    def find(cls, folder: Path, block: Block, only_in: str = "") -> Self:
        files = {}
        places = [top / place for top in (folder, *block.lenders) for place in PLACES]
        for place in [folder / only_in] if only_in else places:
            for path in (place / block.name).parent.glob(f"{block.first:06}-*.parquet"):
                with suppress(InputError):  # an unreadable file only costs the time to simulate
                    files[path] = read_metadata(path)
        by_libraries: dict[str, dict[Path, dict[str, Any]]] = {}
        for path, about in files.items():
            by_libraries.setdefault(samplers(about["versions"]), {})[path] = about
        for alike in by_libraries.values():
            if not any((stored := cls(block, files, alike)).missing_iterations().values()):
                return stored
        return cls(block, files, by_libraries.get(samplers(versions()), {}))

    def lender_of(self, path: Path | None) -> Path | None:
        return next((x for x in self.block.lenders if path and path.is_relative_to(x)), None)

    @property
    def own_files(self) -> dict[Path, dict[str, Any]]:
        return {path: about for path, about in self.files.items() if not self.lender_of(path)}

    def best(self, result: str) -> tuple[Path | None, int]:
        """The file with the most iterations of a result that still hold, and their number."""
        valid = [self.block.results[result], *self._former_digest(result)]
        counts = {
            path: min(about["iterations"], len(self.block.iterations))
            for path, about in self.joinable.items()
            if about["key"] == self.block.key and about["tests"].get(result) in valid
        }
        return max(counts.items(), key=lambda item: item[1], default=(None, 0))

    def missing_iterations(self) -> dict[str, int]:
        return {x: len(self.block.iterations) - self.best(x)[1] for x in self.block.results}

    def rows(self, result: str) -> list[Row]:
        path, count = self.best(result)
        with suppress(InputError):
            if path:
                kind, about = self.block.study.kind(result), self.files[path]
                rows = from_table(read_columns(path), result, kind, about.get("warnings", {}))
                return rows[: count * len(rows) // about["iterations"]]
        return []

    def why_repeated(self, result: str) -> str | None:
        """None unless the result is stored, and must yet be computed again."""
        having = [path for path, about in self.own_files.items() if result in about["tests"]]
        if not having or self.best(result)[1]:
            return None
        if Stored(self.block, self.files, self.files).best(result)[1]:
            return (
                "they were made with another NumPy or SciPy, which may draw other samples, so new "
                "results cannot stand beside them"
            )
        about = self.files[max(having, key=lambda path: path.stat().st_mtime)]
        study, code = self.block.study, about.get("user_code", {})
        if about["seed"] != study.seed:
            return "the seed changed"
        if about["key"] != self.block.key:
            if digest(about["scenario"]) == digest(self.block.scenario.generator.definition):
                return "same_seed_across changed"
            return "a predictor, a formula or a data file changed"
        if not self._has_known_revisions(about):
            censoring = f"{_CENSORING}, or " if study.horizon else ""
            return f"{censoring}{_INSTALLED_BY_PIP}"
        if code.get(digests.USES) != self.block.user_code.get(digests.USES):
            return "a file under `uses` changed"
        if code.get(GENERATOR) != self.block.user_code.get(GENERATOR):
            return "the generator's code changed"
        if marks := mended.REASONS.keys() & (self.block.user_code.keys() ^ code.keys()):
            return mended.REASONS[min(marks)]
        if result in study.custom:
            is_edited = code.get(result) != self.block.user_code[result]
            return "its code, or a file that it imports, changed" if is_edited else _CENSORING
        simulates = BY_RESULT[result].simulates(study.horizon is not None)
        if simulates and about["null_draws"] != study.null_draws:
            return "null_draws changed"
        return BY_RESULT[result].change or "a function of yours had this name"

    def _has_known_revisions(self, about: dict[str, Any]) -> bool:
        """Whether some revision of a built-in method gives the digest that the file has for it."""
        code = about.get("user_code", {})
        study = replace(self.block.study, null_draws=about["null_draws"], custom={})
        built_in = [x for x in about["tests"] if x in BY_RESULT and x not in code]
        return not built_in or any(
            about["tests"][result] == digests.of_result(study, result, code, revision + 1)
            for result in built_in
            for revision in range(BY_RESULT[result].revision)
        )

    def _former_digest(self, result: str) -> list[str]:
        """Release 1.0.0 did not watch a custom test's helpers. Its rows hold until we see them."""
        having = [about for about in self.files.values() if result in about["tests"]]
        function = self.block.study.custom.get(result)
        if not (having and function) or any("user_code" in about for about in having):
            return []
        return [digests.of_user_function(function, with_helpers=False)]


def samplers(made_with: Mapping[str, str]) -> str:
    """The libraries that draw the samples. Their smallest releases leave the draws alone."""
    numpy, scipy = (".".join(made_with[x].split(".")[:2]) for x in ("numpy", "scipy"))
    return f"NumPy {numpy} and SciPy {scipy}"


def other_libraries(folder: Path, blocks: Iterable[Block]) -> list[str]:
    """A line if the blocks that are reused were made with other libraries than these."""
    found = set()
    for block in blocks:
        with suppress(InputError, OSError):
            found.add(samplers(read_metadata(block.path(folder))["versions"]))
    if not (others := sorted(found - {samplers(versions())})):
        return []
    return [
        f"Reusing results made with {others[0]}; this is {samplers(versions())}. They stay valid, "
        "but a fresh run might draw other samples."
    ]


def borrowings(folder: Path, blocks: Iterable[Block]) -> list[str]:
    """A line for each extended config's run from which rows will be copied."""
    scenarios: dict[Path, set[str]] = {}
    for block in (block for block in blocks if block.lenders):
        stored = Stored.find(folder, block)
        for lender in filter(None, (stored.lender_of(stored.best(x)[0]) for x in block.results)):
            scenarios.setdefault(lender, set()).add(block.place)
    return [
        f"Reusing the stored rows of {lender} in {counted(len(places), 'scenario')}. That folder "
        "is left as it is."
        for lender, places in scenarios.items()
    ]


def repeats(folder: Path, blocks: Iterable[Block]) -> list[str]:
    """A line for each reason why stored work will be done again."""
    found: dict[str, tuple[dict[str, None], set[str]]] = {}
    for block in blocks:
        stored = Stored.find(folder, block)
        for result in block.results:
            if reason := stored.why_repeated(result):
                results, scenarios = found.setdefault(reason, ({}, set()))
                results[result] = None
                scenarios.add(block.place)
    return [
        f"Repeating {list_values(list(results))} in {counted(len(scenarios), 'scenario')}: "
        f"{reason}."
        for reason, (results, scenarios) in found.items()
    ]
