"""What a test or a measure is: a function from a sample to results, and all else to know of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np

from mroc.data.sample import Sample
from mroc.numerics.intervals import Estimate, Scale
from mroc.numerics.resampling import with_interval

Kind = Literal["test", "estimate"]


class Draws(NamedTuple):
    """What a method that simulates is given beside the sample."""

    n_draws: int
    rng: np.random.Generator
    workers: int = 1
    progress: bool = False


class Output(NamedTuple):
    """How one of a method's results is shown."""

    label: str
    meaning: str = ""
    spelling: Literal["plain", "percent", "small", "score"] = "plain"
    look: tuple[str, str] | None = None  # a colour and a marker; or else any that are free


@dataclass(frozen=True)
class Method:
    name: str  # its random numbers derive from this
    kind: Kind
    outputs: Mapping[str, Output]  # by the names that configs and tables use
    function: Callable[..., Any]
    takes_censored: bool = False
    takes_draws: bool = False  # then `function(sample, draws)`, and else `function(sample)`
    default_in: tuple[Literal["study", "validate"], ...] = ("validate",)
    revision: int = 1  # raise it when the results change, so that stored ones are computed again
    change: str = ""  # what the latest revision changed, which a run that repeats it prints
    # Its time on the reference core, from n, the number of null draws, and any censoring.
    seconds: Callable[[int, int, bool], float] = lambda n, *_: 2e-4 + 1e-7 * n

    def __call__(self, sample: Sample, draws: Draws | None) -> Mapping[str, Any]:
        """A `Result` or an `Estimate` for each output. A function with one returns it bare."""
        found = self.function(sample, draws) if self.takes_draws else self.function(sample)
        return found if len(self.outputs) > 1 else dict.fromkeys(self.outputs, found)


def closed_form(
    name: str,
    label: str,
    function: Callable[[Sample], Any],
    look: tuple[str, str] | None = None,
    **details: Any,
) -> Method:
    """A test that needs no simulation."""
    return Method(name, "test", {name: Output(label, look=look)}, function, **details)


def measure(
    name: str,
    output: Output,
    statistic: Callable[[Sample], float | Estimate],
    interval: Callable[[Sample, float], Estimate] | None = None,
    scale: Scale = "plain",
    **details: Any,
) -> Method:
    """A number from a sample. Without a formula for its `interval`, the bootstrap gives one."""

    def seconds(n: int, _: int, is_censored: bool) -> float:
        return (300 if is_censored else 2) * (1.5e-4 + 1.5e-7 * n)

    function = partial(with_interval, statistic=statistic, formula=interval, scale=scale)
    method = Method(
        name, "estimate", {name: output}, function, takes_censored=True, seconds=seconds
    )
    return replace(method, **details)
