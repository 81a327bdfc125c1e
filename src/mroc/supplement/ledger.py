"""What verifying has found of each file of a folder. No file can go unmentioned."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from packaging.version import Version

from mroc import __version__
from mroc.errors import InputError, counted

PAGES = "VERIFY.md", "requirements.txt", "data_files.json"  # which a supplement adds
DATA_LIST = PAGES[-1]  # the digest of each data file, and of each result that shows single patients


@dataclass
class Ledger:
    folder: Path
    made_again: set[str] = field(default_factory=set)
    summed: set[str] = field(default_factory=set)  # those that agree with a checksum
    reasons: dict[str, str] = field(default_factory=dict)  # why a file is not made again
    differences: dict[str, list[str]] = field(default_factory=dict)  # sentences, by file
    remarks: list[str] = field(default_factory=list)
    iterations: int = 0  # that were computed again

    def differs(self, name: str, how: str) -> None:
        sentence = f"{name}{'' if how.startswith(':') else ' '}{how.rstrip('.')}."
        if sentence not in self.differences.setdefault(name, []):
            self.differences[name].append(sentence)

    def compared(self, name: str, differences: Iterable[str], excuse: str = "") -> None:
        """With an `excuse`, a file that differs is not wrong, but only not checked."""
        if not (found := list(differences)):
            self.made_again.add(name)
        elif excuse:
            self.reasons[name] = excuse
        else:
            for difference in found:
                self.differs(name, f": {difference}")

    @contextmanager
    def trying(self, name: str, failure: str = "cannot be made again") -> Iterator[None]:
        """A damaged file can raise anything, and that is a finding like any other."""
        try:
            yield
        except Exception as error:
            words = str(error) if isinstance(error, InputError) else repr(error)
            self.differs(name, f"{failure}: {words.replace(f'{self.folder}/', '')[:400]}")

    @cached_property
    def versions(self) -> dict[str, str]:
        """Those of the run."""
        if (self.folder / "run.json").exists():
            with self.trying("run.json", "is damaged"):
                versions = json.loads((self.folder / "run.json").read_bytes())["versions"]
                Version(versions["mroc"])
                return dict(versions)
        return {"mroc": __version__}

    @property
    def other_release(self) -> str:
        """The excuse for what a release may word or compute in its own way."""
        release = self.versions["mroc"]
        return (
            "" if release == __version__ else f"mroc {release} made them, and this is {__version__}"
        )

    def accounts(self) -> Iterator[str]:
        names = [name for name in files_of_run(self.folder) if name not in self.differences]
        again = [name for name in names if name in self.made_again]
        summed = [x for x in names if x in self.summed - self.made_again - self.reasons.keys()]
        records = [x for x in names if x.endswith("/run.json") and not is_bookkeeping(x)]
        other_runs = [x.removesuffix("run.json") for x in records]
        unchecked: dict[str, list[str]] = {}
        for name in sorted({*names, *self.reasons} - {*again, *summed, *self.differences}):
            why = "bookkeeping" if is_bookkeeping(name) else "nothing tells what they should hold"
            if run := next((x for x in other_runs if name.startswith(x)), None):
                unchecked.setdefault("another run: verify its folder", []).append(run)
            else:
                unchecked.setdefault(self.reasons.get(name, why), []).append(name)
        yield f"Made again and equal: {counted(len(again), 'file')}."
        yield f"Only their checksums agree: {counted(len(summed), 'file')}{_named(summed)}."
        for why, own in unchecked.items():
            yield f"Not checked ({why}): {counted(len(own), 'file')}{_named(own)}."


def _named(names: list[str]) -> str:
    shown = [re.sub(r"^(logs|superseded|simulations|\.\w+)/.*", r"\1/", name) for name in names]
    return f", namely {', '.join(dict.fromkeys(shown))}" if names else ""


def files_of_run(folder: Path) -> list[str]:
    """Through links too, since simulations/ may be one; but not what a reader's Python leaves."""
    names = []
    for top, folders, files in os.walk(folder):
        links = [x for x in folders if Path(top, x).is_symlink() and x == "simulations"]
        files += [f"{x}/{name}" for x in links for name in files_of_run(Path(top, x))]
        folders[:] = [
            x for x in folders if x != "__pycache__" and not Path(top, x, "pyvenv.cfg").exists()
        ]
        names += [Path(top, name).relative_to(folder).as_posix() for name in files]
    return sorted(names)


def is_bookkeeping(name: str) -> bool:
    return name.startswith((".", "logs/", "superseded/")) or name == "SHA256SUMS"
