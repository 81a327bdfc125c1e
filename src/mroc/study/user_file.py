"""A user's file of code, loaded, and the record of all that it has used."""

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path
from typing import Any, ClassVar, TypedDict

from mroc.data.sample import Sample
from mroc.errors import InputError, suggestion
from mroc.files import relative
from mroc.study.recording import Content, Recorder

MAIN = ""  # stands in a record for the file itself, which may be renamed
_LARGEST_SEARCHED = 10**7  # bytes of a data file, for the names of functions


class Record(TypedDict):
    """Stored rows of a user's function are reused only while this holds."""

    function: str
    files: dict[str, Content]  # by their paths from the folder of the function's file
    packages: dict[str, str]  # their versions


class UserFile(ABC):
    """There is one kind for each language."""

    language: ClassVar[str]

    def __init__(self, path: Path) -> None:
        self.path, self.recorder = path, Recorder(path.parent, self.content_of)
        self.content = self.content_of(path)

    @abstractmethod
    def function(self, name: str) -> Callable[..., Any]:
        """The recorder hears all that its calls read."""

    @abstractmethod
    def content_of(self, path: Path) -> Content: ...

    @abstractmethod
    def packages(self) -> Iterable[str]:
        """Those that the code has used so far."""

    @abstractmethod
    def version(self, package: str) -> str: ...

    @abstractmethod
    def words_in(self, path: Path) -> dict[str, set[str]]:
        """Those of each part of a file's outline. A file of data has none."""

    @abstractmethod
    def looks_names_up(self, is_main: bool) -> set[str]:
        """The words with which code can reach a function without naming it."""

    @staticmethod
    @abstractmethod
    def check_generator(function: Callable[..., Any], name: str, values: Collection[str]) -> None:
        """Refuse one that cannot take a scenario with values of these names."""

    def ahead(self, name: str, samples: Sequence[Sample], rngs: Sequence[Any]) -> None:  # noqa: B027
        """These calls of a test or an estimate come next. It may pay to make them all at once."""

    def rest(self) -> None:  # noqa: B027 (most kinds hold nothing)
        """Give up what is held between calls. A later call takes it up again."""

    def record(self, function: str) -> Record:
        inputs = self.recorder.inputs().items()
        files = {
            relative(path, self.path.parent): content
            for path, content in inputs
            if path != self.path
        }
        versions = {name: self.version(name) for name in sorted(self.packages())}
        return Record(function=function, files={MAIN: self.content} | files, packages=versions)

    def change_since(self, record: Record, words: set[str]) -> str | None:
        """What no longer holds. The `words` come from outside, and may name a function."""
        for name, then in record["files"].items():
            path = self.path_of(name)
            now = self.content_of(path)
            if now == then or path in self.recorder.written() or self._lies_elsewhere(name, then):
                continue
            if self._matters(name, now, record, words):
                return f"{name or path.name} {'is gone' if now is None else 'changed'}"
        for package, then in record["packages"].items():
            if (now := self.version(package)) != then:
                return f"{package} changed from version {then} to {now or 'none'}"
        return None

    def _matters(self, name: str, now: Content, record: Record, words: set[str]) -> bool:
        """An edit to a function cannot, if its name appears nowhere else."""
        then, looking_up = record["files"][name], self.looks_names_up(name == MAIN)
        if not (isinstance(then, dict) and isinstance(now, dict)) or then[""] != now[""]:
            return True
        words = words | {"", record["function"]}
        parts: list[tuple[str, set[str]]] = []
        for path in filter(Path.is_file, map(self.path_of, record["files"])):
            parts += (own := self.words_in(path)).items()
            if not own and path.stat().st_size < _LARGEST_SEARCHED:
                text = path.read_bytes().decode(errors="replace")
                words |= set(re.findall(r"[^\W\d]\w*", text)) - looking_up
        while more := set().union(*(own for part, own in parts if part in words)) - words:
            words |= more
        edited = {key for key in then.keys() | now.keys() if then.get(key) != now.get(key)}
        return bool(words & (edited | looking_up))

    def lacks(self, name: str, functions: list[str]) -> InputError:
        hint = suggestion(name, functions) if functions else ""
        return InputError(
            f"{self.path.name} has no function {name!r}. Define it, or name another as "
            f"{self.path.name}:function. {hint}"
        )

    def path_of(self, name: str) -> Path:
        return self.path if name == MAIN else Path(os.path.normpath(self.path.parent / name))

    def _lies_elsewhere(self, name: str, then: Content) -> bool:
        """A file outside the project stays where it was when the project moves."""
        if not name.startswith("..") or self.path_of(name).exists():
            return False
        inputs = self.recorder.inputs().items()
        return any(path.name == Path(name).name and content == then for path, content in inputs)


def joined(first: Record, second: Record) -> Record:
    """For rows that come from two runs. The first prevails."""
    files, packages = second["files"] | first["files"], second["packages"] | first["packages"]
    return Record(function=first["function"], files=files, packages=packages)
