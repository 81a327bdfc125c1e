"""What every test and estimate is: a name, labels, and a function from a sample to results."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from mroc.data.sample import Sample

Kind = Literal["test", "estimate"]


class Draws(NamedTuple):
    """What a method that simulates is given beside the sample."""

    n_draws: int
    rng: np.random.Generator
    workers: int = 1
    progress: bool = False


@dataclass(frozen=True)
class Method:
    name: str  # its random numbers derive from this
    kind: Kind
    labels: Mapping[str, str]  # of its results, by the names that configs and tables use
    function: Callable[..., Any]
    takes_censored: bool = False
    takes_draws: bool = False  # then `function(sample, draws)`, and else `function(sample)`
    revision: int = 1  # raise it when the results change, so that stored ones are computed again
    change: str = ""  # what the latest revision changed, which a run that repeats it prints

    def __call__(self, sample: Sample, draws: Draws | None) -> Mapping[str, Any]:
        """A `Result` or an `Estimate` for each label. A function with one returns it bare."""
        found = self.function(sample, draws) if self.takes_draws else self.function(sample)
        return found if len(self.labels) > 1 else dict.fromkeys(self.labels, found)


def closed_form(name: str, label: str, function: Callable[[Sample], Any]) -> Method:
    return Method(name, "test", {name: label}, function)


def measure(name: str, label: str, function: Callable[[Sample], Any]) -> Method:
    return Method(name, "estimate", {name: label}, function, takes_censored=True)
