"""A user's function as a `Method`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mroc.data.columns import unmasked
from mroc.data.sample import Sample
from mroc.methods.method import Draws, Kind, Method, Output
from mroc.methods.results import Result
from mroc.numerics.intervals import Estimate, Z
from mroc.study.user_code import UserFunction, call
from mroc.study.user_errors import UserCodeError


@dataclass(frozen=True, repr=False)
class WithError(Estimate):
    se: float = np.nan


def user_method(name: str, kind: Kind, source: UserFunction) -> Method:
    function, convert = source.load(), _as_result if kind == "test" else _as_estimate

    def ahead(samples: Sequence[Sample], draws: Sequence[Draws]) -> None:
        if source.file:
            with suppress(UserCodeError):  # each call will meet it again, and count it
                call(source.file.ahead, source.name, samples, [x.rng for x in draws])

    def apply(sample: Sample, draws: Draws) -> Result | Estimate:
        # Its own copy, so that nothing it does can reach another method.
        return convert(call(function, sample.take(np.arange(sample.n)), draws.rng))

    return Method(
        f"custom {name}",
        kind,
        {name: Output(name)},
        apply,
        takes_censored=True,
        takes_draws=True,
        ahead=ahead,
    )


def _as_result(returned: Any) -> Result:
    pvalue = getattr(returned, "pvalue", returned)
    if len(numbers := _numbers(pvalue)) != 1 or not 0 <= numbers[0] <= 1:
        raise UserCodeError(f"returned {pvalue!s:.60}, not a p-value from 0 to 1")
    statistic = _numbers(getattr(returned, "statistic", np.nan))
    return Result(statistic[0] if len(statistic) == 1 else np.nan, numbers[0])


def _as_estimate(returned: Any) -> Estimate:
    if isinstance(returned, Estimate):
        return replace(returned, **{k: unmasked(x) for k, x in vars(returned).items()})
    if hasattr(returned, "pvalue"):
        raise UserCodeError(
            "returned a test's result, whose p-value is no standard error. Return its .statistic"
        )
    match _numbers(returned, "biuf"):
        case [estimate] if np.isfinite(estimate):
            return Estimate(estimate)
        case [estimate, se] if np.isfinite(estimate):
            if se < 0 or np.isinf(se):
                raise UserCodeError(f"returned the standard error {se:g}, which cannot be one")
            return WithError(estimate, estimate - Z * se, estimate + Z * se, se=se)
        case [estimate, low, high] if np.isfinite(estimate) and not low > high:
            return Estimate(estimate, low, high)
    raise UserCodeError(
        f"returned {returned!s:.60}, not a finite number, (estimate, standard error) or "
        "(estimate, low, high)"
    )


def _numbers(returned: Any, kinds: str = "iuf") -> list[float]:
    """A masked one is undefined, though NumPy would take what lies under the mask."""
    parts = returned if isinstance(returned, tuple | list) else [returned]
    try:
        array = np.asarray([unmasked(x) for x in parts])
    except ValueError:  # parts of unequal length
        return []
    return array.astype(float).ravel().tolist() if array.dtype.kind in kinds else []
