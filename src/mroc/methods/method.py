"""What a test or a measure is: a function from a sample to results, and all else to know of it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from mroc.data.sample import RESAMPLES, Sample
from mroc.numerics.intervals import Estimate, Scale
from mroc.numerics.resampling import Statistic, resample_together, with_interval

Kind = Literal["test", "estimate"]


class Draws(NamedTuple):
    """What a method that simulates is given beside the sample."""

    n_draws: int
    rng: np.random.Generator
    workers: int = 1
    progress: bool | None = False  # None shows a bar only after two seconds


class Output(NamedTuple):
    """How one of a method's results is shown."""

    label: str
    meaning: str = ""
    spelling: Literal["plain", "percent", "small", "score"] = "plain"
    look: tuple[str, str] | None = None  # a colour and a marker; or else any that are free
    statistic: str = ""  # how to print a test's, if it is no chi-square on its df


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
    resampled: Statistic | None = None  # what it would bootstrap, with censoring
    has_formula: bool = True  # for its interval without censoring
    has_robust: bool = False  # a second formula, for a sample that `is_robust`
    scale: Scale = "plain"  # on which its estimates are near normal
    has_limit: bool = False  # a null distribution that needs no draws, without censoring
    # It is told of a batch of samples with their draws, and may do some work for all at once.
    ahead: Callable[[Sequence[Sample], Sequence[Any]], object] = lambda *_: None

    def simulates(self, is_censored: bool) -> bool:
        return self.takes_draws and (is_censored or not self.has_limit)

    def bootstraps(self, is_censored: bool) -> bool:
        return self.resampled is not None and (is_censored or not self.has_formula)

    def __call__(self, sample: Sample, draws: Draws | None) -> Mapping[str, Any]:
        """A `Result` or an `Estimate` for each output. A function with one returns it bare."""
        found = self.function(sample, draws) if self.takes_draws else self.function(sample)
        return found if len(self.outputs) > 1 else dict.fromkeys(self.outputs, found)


def closed_form(
    name: str,
    label: str,
    function: Callable[[Sample], Any],
    look: tuple[str, str] | None = None,
    statistic: str = "",
    **details: Any,
) -> Method:
    """A test that needs no simulation."""
    return Method(
        name, "test", {name: Output(label, look=look, statistic=statistic)}, function, **details
    )


def measure(
    name: str,
    output: Output,
    statistic: Callable[[Sample], float],
    interval: Callable[[Sample, float], Estimate] | None = None,
    scale: Scale = "plain",
    robust: Callable[[Sample, float], Estimate] | None = None,
    **details: Any,
) -> Method:
    """A number from a sample. Without a formula for its `interval`, the bootstrap gives one."""

    def function(sample: Sample) -> Estimate:
        formula = robust if robust and sample.is_robust else interval
        return with_interval(sample, statistic, formula, scale)

    details |= {"has_formula": bool(interval), "has_robust": bool(robust), "scale": scale}
    return estimate(name, output, function, resampled=statistic, **details)


def estimate(
    name: str, output: Output, function: Callable[[Sample], Estimate], **details: Any
) -> Method:
    """A measure that sees to its own interval, or has none."""
    method = replace(Method(name, "estimate", {name: output}, function, True), **details)

    def seconds(n: int, _: int, is_censored: bool) -> float:
        return (RESAMPLES if method.bootstraps(is_censored) else 2) * (1e-4 + 0.6e-7 * n)

    return method if "seconds" in details else replace(method, seconds=seconds)


def prepare(
    sample: Sample,
    methods: Iterable[Method],
    others: Sequence[Statistic] = (),
    progress: bool | None = False,
) -> None:
    """Bootstrap at once all that these methods will ask for, and any `others`."""
    own = [x.resampled for x in methods if x.resampled and x.bootstraps(sample.is_censored)]
    if own or others:
        resample_together(sample, [*own, *others], progress)
