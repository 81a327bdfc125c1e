"""What a run's folder already holds for a block: which rows it takes, and under which name."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, product
from pathlib import Path

from mroc.errors import InputError, counted, list_values
from mroc.store import mended, staleness
from mroc.store.blocks import Block, Source
from mroc.store.parquet import About, DamagedError, read_metadata, versions
from mroc.store.superseded import PLACES
from mroc.study.streams import digest

Distrusted = Mapping[str, Collection[str]]  # by a block's name, its results that failed a replay

_FAILED_EARLIER = "a replay gave other numbers in an earlier run"
_OTHER_LIBRARIES = (
    "they were made with another NumPy or SciPy, which may draw other samples, so new results "
    "cannot stand beside them"
)


class Stored:
    """The files that start at a block's first iteration, the current ones first.

    The `lenders` are the folders of extended configs' runs, which are only read.
    """

    def __init__(self, block: Block, folder: Path, lenders: Sequence[Path] = ()) -> None:
        self.block, self._folder, self._lenders = block, folder, lenders
        self.files: dict[Path, About] = {}
        self._damaged: list[Path] = []
        self._stale: dict[tuple[Path, str], str | None] = {}  # why, for each file's each result
        for top, place in product([folder, *lenders], PLACES):
            for path in sorted((top / place / block.place).glob(f"{block.first:06}-*.parquet")):
                try:
                    self.files[path] = read_metadata(path)
                except InputError as error:  # only a current file of a newer mroc is in the way
                    if self._is_current(path) and not isinstance(error, DamagedError):
                        raise
                    self._damaged.append(path)

    def judge(self, distrusted: Distrusted) -> None:
        block, scenario = self.block, self.block.scenario
        marks = block.user_code.keys() & mended.REASONS.keys()
        for path, about in self.files.items():
            samples = staleness.why_other_samples(scenario, marks, about)
            for result in about["tests"].keys() & block.results.keys():
                why = samples or staleness.why_other_result(scenario, result, about)
                if result in distrusted.get(self.name_of(path), ()):
                    why = why or _FAILED_EARLIER
                self._stale[path, result] = why
        for (path, result), why in self._stale.items():
            if not why and result in block.study.custom and self._is_outdone(path, result):
                self._stale[path, result] = "its helpers were not watched"

    def _is_outdone(self, path: Path, result: str) -> bool:
        """Release 1.0.0 did not watch a custom test's helpers. Its rows hold until we see them."""
        later = [x for x in self.files.values() if "user_code" in x and result in x["tests"]]
        return bool(later) and "user_code" not in self.files[path]

    def distrust(self, result: str, why: str) -> Iterator[str]:
        """Take no file's rows of this result. Gives the names of those that seemed to hold."""
        for path in self.files:
            if self._holds(path, result):
                self._stale[path, result] = why
                yield self.name_of(path)

    def sources(self) -> dict[str, Source]:
        """Rows from different NumPys are never joined. Those of one are used if they are whole."""
        by_libraries: dict[str, list[Path]] = {}
        for path, about in self.files.items():
            by_libraries.setdefault(samplers(about["versions"]), []).append(path)
        for paths in by_libraries.values():
            sources = self._best_among(paths)
            if not any(replace(self.block, sources=sources).missing_iterations().values()):
                return sources
        return self._best_among(by_libraries.get(samplers(versions()), []))

    def _best_among(self, paths: Sequence[Path]) -> dict[str, Source]:
        most, found = len(self.block.iterations), {}
        for result in self.block.results:
            valid = [path for path in paths if self._holds(path, result)]
            sources = [Source(path, min(self.files[path]["iterations"], most)) for path in valid]
            if sources:
                found[result] = max(sources, key=lambda source: source.iterations)
        return found

    def settled(self, taken: Collection[str] = ()) -> Block:
        """The block with its sources. A file of its name, if there is one, is just what it asks."""
        if exact := next(filter(self._is_exact, filter(self._is_current, self.files)), None):
            tag = exact.stem.partition(".")[2]
            return replace(self.block, tag=tag, sources=self._best_among([exact]))
        others = [x for x in [*self.files, *self._damaged] if not self._is_exact(x)]
        names = {self.name_of(x) for x in others if not self._lender_of(x)}
        tags = (digest(self.block.tag, salt)[:12] if salt else self.block.tag for salt in count())
        blocks = (replace(self.block, tag=tag) for tag in tags)
        block = next(x for x in blocks if x.name not in names and x.name not in taken)
        return replace(block, sources=self.sources())

    def _is_exact(self, path: Path) -> bool:
        block, about = self.block, self.files.get(path)
        return (
            about is not None
            and bool(re.fullmatch(rf"{block.first:06}-{block.last:06}\.[0-9a-f]{{12}}", path.stem))
            and about["iterations"] == len(block.iterations)
            and about["tests"].keys() == block.results.keys()
            and all(self._holds(path, result) for result in block.results)
            and about["text"] & block.values.keys() == set(block.study.scenarios.text_names)
            and ("user_code" in about or not block.study.functions)
        )

    def _holds(self, path: Path, result: str) -> bool:
        return self._stale.get((path, result), "it lacks the result") is None

    def repeated(self) -> Iterator[tuple[str, str]]:
        """Each result that is stored here and must yet be computed again, with the reason."""
        sources = self.sources()
        own = [x for x in self.files if not self._lender_of(x)]
        for result in (x for x in self.block.results if x not in sources):
            reasons = [f"{path} is damaged" for path in self._damaged if self._is_current(path)]
            having = [path for path in own if (path, result) in self._stale]
            reasons += [self._stale[path, result] or _OTHER_LIBRARIES for path in having]
            yield from ((result, why) for why in reasons[:1])

    def lenders(self) -> set[Path]:
        return {x for source in self.sources().values() if (x := self._lender_of(source.file))}

    def _is_current(self, path: Path) -> bool:
        return path.is_relative_to(self._folder / "simulations")

    def _lender_of(self, path: Path) -> Path | None:
        return next((lender for lender in self._lenders if path.is_relative_to(lender)), None)

    def name_of(self, path: Path) -> str:
        return f"{self.block.place}/{path.stem}"


def samplers(made_with: Mapping[str, str]) -> str:
    """The libraries that draw the samples. Their smallest releases leave the draws alone."""
    numpy, scipy = (".".join(made_with[x].split(".")[:2]) for x in ("numpy", "scipy"))
    return f"NumPy {numpy} and SciPy {scipy}"


def notes_on(stored: Iterable[Stored]) -> list[str]:
    """A line for each run that lends rows, each reason to repeat work, and other libraries."""
    lent: dict[Path, set[str]] = {}
    repeated: dict[str, tuple[dict[str, None], set[str]]] = {}
    libraries = set()
    for one in stored:
        for lender in one.lenders():
            lent.setdefault(lender, set()).add(one.block.place)
        for result, why in one.repeated():
            results, places = repeated.setdefault(why, ({}, set()))
            results[result] = None
            places.add(one.block.place)
        libraries |= {samplers(one.files[x.file]["versions"]) for x in one.sources().values()}
    lines = [
        f"Reusing the stored rows of {lender} in {counted(len(places), 'scenario')}. That folder "
        "is left as it is."
        for lender, places in lent.items()
    ]
    for why, (results, places) in repeated.items():
        where = counted(len(places), "scenario") + ("" if len(places) > 1 else f" ({min(places)})")
        lines.append(f"Repeating {list_values(list(results))} in {where}: {why}.")
    return lines + [
        f"Reusing results made with {other}; this is {samplers(versions())}. They stay valid, but "
        "a fresh run might draw other samples."
        for other in sorted(libraries - {samplers(versions())})[:1]
    ]
