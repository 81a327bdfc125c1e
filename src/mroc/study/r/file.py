"""A user's file of R."""

import os
import re
import time
import warnings
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mroc.data.censored import CensoredSample
from mroc.data.sample import Sample
from mroc.errors import InputError
from mroc.methods.results import Result
from mroc.study.arguments import Switch
from mroc.study.r.process import RProcess
from mroc.study.r.wire import Frame
from mroc.study.recording import Content, content_of
from mroc.study.streams import digest
from mroc.study.user_errors import StoppedError, UserCodeError
from mroc.study.user_file import UserFile

_MERSENNE_TWISTER = [10403, 624]  # R's default kinds, and the place at which it makes new numbers
_PARTS_OF_R = {"base", "compiler", "datasets", "graphics", "grDevices", "grid", "methods", "stats"}
_PARTS_OF_R |= {"parallel", "splines", "stats4", "tcltk", "tools", "utils"}
_LOOKS_NAMES_UP = {
    "get",
    "get0",
    "mget",
    "exists",
    "do.call",
    "match.fun",
    "call",
    "as.name",
    "eval",
}
_LOOKS_NAMES_UP |= {"as.symbol", "parse", "str2lang", "globalenv", ".GlobalEnv", "environment"}
_PACKAGE = "the R package "


class RWarning(UserWarning):
    pass


class RFile(UserFile):
    language = "R"

    def __init__(self, path: Path) -> None:
        self._r, self._namespaces = RProcess(path.parent), set[str]()
        self._statements: dict[bytes, dict[str, str]] = {}
        self._versions: dict[str, str] = {}
        self._early: dict[np.random.Generator, dict[str, Any]] = {}  # answers, by each call's rng
        self._is_loaded = False
        super().__init__(path)
        self._functions = self._load()  # each with its arguments

    def _load(self) -> dict[str, list[str]]:
        answer = self._ask(f"while loading {self.path.name}", "load", path=str(self.path))
        if "error" in answer:
            self.rest()
            cure = f' In R, run: install.packages("{x}")' if (x := answer["missing"]) else ""
            raise InputError(f"{self.path} fails to load. {answer['error']}{cure}")
        self._is_loaded = True
        return dict(answer["value"])

    def rest(self) -> None:
        self._r.close()

    def function(self, name: str) -> Callable[..., Any]:
        if name not in self._functions:
            raise self.lacks(name, sorted(self._functions))
        return _Function(self, name, self._functions[name])

    @staticmethod
    def check_generator(function: Any, name: str, values: Collection[str]) -> None:
        if "..." not in function.arguments and (lacking := set(values) - set(function.arguments)):
            raise InputError(
                f"the generator cannot take the scenario (it has no argument {min(lacking)}). "
                f"Define it as {name} <- function({', '.join(values)})."
            )

    def ahead(self, name: str, samples: Sequence[Sample], rngs: Sequence[Any]) -> None:
        given = [_of_sample(sample, self._functions[name]) for sample in samples]
        self._early.update(zip(rngs, self._answers("apply", name, given, rngs), strict=True))

    def generate(self, name: str, values: Mapping[str, Any], rng: np.random.Generator) -> Any:
        [answer] = self._answers("generate", name, [_as_doubles(values)], [rng])
        return _value_of(answer)

    def apply(self, name: str, sample: Sample, rng: np.random.Generator) -> Any:
        if rng not in self._early:
            self.ahead(name, [sample], [rng])
        return _value_of(self._early.pop(rng))

    def _answers(
        self, task: str, name: str, given: Sequence[dict[str, Any]], rngs: Sequence[Any]
    ) -> list[dict[str, Any]]:
        if not (self._r.close.alive and self._is_loaded):
            if change := self.change_since(self.record(name), set()):
                raise StoppedError(f"{change} since the study began. Run it again.")
            self._load()
        calls = [
            {"name": name, "arguments": arguments, "seed": _seed_from(rng)}
            for arguments, rng in zip(given, rngs, strict=True)
        ]
        return self._ask_all(f"in the function {name} of {self.path.name}", task, calls)

    def _ask(self, doing: str, task: str, **arguments: Any) -> dict[str, Any]:
        return self._ask_all(doing, task, [arguments])[0]

    def _ask_all(self, doing: str, task: str, calls: list[dict[str, Any]]) -> list[dict[str, Any]]:
        if not self._r.close.alive:
            self._r, self._is_loaded = RProcess(self.path.parent), False
        self.recorder.started = time.time()
        reply = self._r.ask(doing, {"task": task, "calls": calls})
        self._namespaces |= set(reply.get("namespaces", [])) - _PARTS_OF_R
        for path, mode in reply.get("opened", []):
            flags = os.O_WRONLY if mode[:1] in ("w", "a") else os.O_RDONLY
            self.recorder.note(Path(os.path.normpath(path)), flags)
        return list(reply["answers"])

    def content_of(self, path: Path) -> Content:
        parts = self._parts_of(path)
        return {name: digest(code)[:16] for name, code in parts.items()} or content_of(path)

    def words_in(self, path: Path) -> dict[str, set[str]]:
        return {k: {*re.findall(r"[\w.]+", code)} for k, code in self._parts_of(path).items()}

    def looks_names_up(self, is_main: bool) -> set[str]:
        return _LOOKS_NAMES_UP

    def _parts_of(self, path: Path) -> dict[str, str]:
        """The code of each function that is defined once, and under "" all the rest.

        A name with a dot may be that of a method, which R calls without anyone naming it.
        """
        if path.suffix.lower() != ".r" or not path.is_file():
            return {}
        if (source := path.read_bytes()) not in self._statements:
            answer = self._ask(f"while reading {path.name}", "outline", path=str(path))
            statements = answer.get("value", [])
            counts = Counter(name for name, _ in statements)
            own = {k: x for k, x in statements if counts[k] == 1 and re.fullmatch(r"\w+", k)}
            rest = "\n".join(f"{name} {code}" for name, code in statements if name not in own)
            self._statements[source] = {} if "error" in answer else {"": rest} | own
        return self._statements[source]

    def packages(self) -> Iterable[str]:
        return ["R", *(_PACKAGE + name for name in self._namespaces)]

    def version(self, package: str) -> str:
        if package not in self._versions:
            answer = self._ask("at its start", "version", package=package.removeprefix(_PACKAGE))
            self._versions[package] = answer["value"]
        return self._versions[package]


@dataclass(frozen=True)
class _Function:
    """Called as one in Python is: `(sample, rng)` for a test or estimate, or `(rng, **values)`."""

    file: RFile
    name: str
    arguments: list[str]

    def __call__(self, /, *given: Any, **values: Any) -> Any:
        if len(given) == 1:
            found = self.file.generate(self.name, values, *given)
        else:
            found = self.file.apply(self.name, *given)
        is_a_test = isinstance(found, dict) and found.keys() == {"p.value", "statistic"}
        value = found["p.value"] if is_a_test else found
        if value is None or (isinstance(value, float) and np.isnan(value)):
            raise UserCodeError("returned NA or NULL")
        return Result(found["statistic"], value) if is_a_test else found


def _seed_from(rng: np.random.Generator) -> Any:
    words = rng.integers(1 - 2**31, 2**31, 624)
    return np.concatenate((_MERSENNE_TWISTER, words)).astype(np.int32)


def _value_of(answer: dict[str, Any]) -> Any:
    if "warning" in answer:
        warnings.warn(answer["warning"], RWarning, stacklevel=1)
    if "error" in answer:
        error = UserCodeError(answer["error"])
        error.traceback = f"{answer['calls']}\n{error}"
        raise error
    return answer["value"]


def _of_sample(sample: Sample, arguments: Collection[str]) -> dict[str, Any]:
    """What a function with these `arguments` is given."""
    names, horizon = ["outcome", "risk", "logit"], None
    if isinstance(sample, CensoredSample):
        names, horizon = [*names, "time", "status", "unknown", "weight"], float(sample.horizon)
    ours = {name: getattr(sample, name) for name in names}
    optional = {"scenario": _as_doubles(sample.scenario), "horizon": horizon}
    data = Frame({**ours, **sample.columns, **ours})
    return {".data": data} | {k: x for k, x in optional.items() if k in arguments}


def _as_doubles(values: Any) -> dict[str, Any]:
    """As an integer, n * n would overflow."""
    return {
        name: bool(x) if isinstance(x, Switch) else str(x) if isinstance(x, str) else float(x)
        for name, x in values.items()
    }
