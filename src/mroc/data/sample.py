"""Outcomes and predicted risks, and their tie groups."""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec, Self, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

P = ParamSpec("P")
T = TypeVar("T")

MAX_ROWS = 10_000_000
MAX_DRAWS = 100_000_000
RESAMPLES = 300
INTERVALS = "classical", "robust"
NO_SUBGROUP = "(missing)"  # the subgroup of the rows that have none


class TieGroups(NamedTuple):
    """One entry for each distinct risk, highest first. No statistic depends on more than this."""

    risk: Floats
    logit: Floats
    size: NDArray[Any]  # counts, or sums of weights
    events: NDArray[Any]

    def lowest_first(self) -> "TieGroups":
        return TieGroups(self.risk[::-1], self.logit[::-1], self.size[::-1], self.events[::-1])


@dataclass(frozen=True, eq=False)
class Sample:
    """Subjects' outcomes and predicted risks: what a custom test or estimate is given.

    Attributes
    ----------
    outcome : ndarray of int
        1 for an event and 0 for none.
    risk, logit : ndarray of float
        The predicted risks and their logits. Both are kept, because a risk can round to 0 or 1
        while its logit is still finite.
    columns : mapping of str to ndarray
        In a study: the predictors, the derived columns and `true_risk`.
    scenario : mapping of str to number or str
        In a study: the scenario's values.
    n, events : int
        The numbers of subjects and of events.

    Examples
    --------
    >>> risk = np.array([0.2, 0.7])
    >>> Sample(np.array([0, 1]), risk, np.log(risk / (1 - risk))).events
    1
    """

    outcome: Integers
    risk: Floats
    logit: Floats
    columns: Mapping[str, NDArray[Any]] = field(default_factory=dict, repr=False)
    scenario: Mapping[str, Any] = field(default_factory=dict)
    resamples: int = field(default=RESAMPLES, kw_only=True, repr=False)  # for bootstrap intervals
    is_robust: bool = field(default=False, kw_only=True, repr=False)  # which formulas for intervals

    @cached_property
    def _shared(self) -> dict[Any, Any]:
        return {}

    @property
    def n(self) -> int:
        return len(self.outcome)

    @cached_property
    def events(self) -> int:
        return int(self.outcome.sum())

    @property
    def is_impossible(self) -> NDArray[np.bool_]:
        """Whether the model gives probability 0 to each subject's outcome."""
        return np.asarray(self.logit == np.where(self.outcome, -np.inf, np.inf))

    @cached_property
    def impossible_rows(self) -> int:
        return int(np.count_nonzero(self.is_impossible))

    def by_falling_risk(self) -> Any:
        """An index that puts the rows in that order."""
        if not (_ever_falls(self.risk) or _ever_falls(self.logit)):
            return slice(None, None, -1)  # as in a resample
        order = self.risk.argsort()
        if _ever_falls(self.logit[order]):  # equal risks that their logits can tell apart
            order = np.lexsort((self.logit, self.risk))
        return order[::-1]

    @cached_property
    def groups(self) -> TieGroups:
        order = self.by_falling_risk()
        risk, logit = self.risk[order], self.logit[order]
        is_first = np.ones(self.n + 1, dtype=bool)
        is_first[1:-1] = (risk[1:] != risk[:-1]) | (logit[1:] != logit[:-1])
        (edges,) = is_first.nonzero()
        first = edges[:-1]
        events = np.add.reduceat(self.outcome[order], first)
        return TieGroups(risk[first], logit[first], edges[1:] - first, events)

    @property
    def is_censored(self) -> bool:
        """Whether some outcome is unknown. That needs a `CensoredSample`."""
        return False

    @property
    def weighted(self) -> TieGroups:
        """The tie groups as the outcomes show them: with censoring, in sums of weights."""
        return self.groups

    @cached_property
    def expected_events(self) -> float:
        return float((self.groups.size * self.groups.risk).sum())

    def take(self, rows: NDArray[Any]) -> Self:
        """A copy that holds these rows."""
        arrays = {f.name: getattr(self, f.name) for f in fields(self)}
        taken = {name: x[rows] for name, x in arrays.items() if isinstance(x, np.ndarray)}
        columns = {name: column[rows] for name, column in self.columns.items()}
        return replace(self, **taken, columns=columns, scenario=dict(self.scenario))

    def with_intervals(self, kind: str) -> Self:
        """A copy that keeps what has been computed, since none of that is an interval."""
        other = copy(self)
        object.__setattr__(other, "is_robust", kind == "robust")
        return other

    def quantile_breaks(self, count: int) -> Floats:
        """The upper ends of up to `count` groups of risk, of about equal size."""
        groups = self.groups.lowest_first()
        if len(distinct := _distinct(groups.risk)) <= count:
            return distinct
        # Type-7 quantiles, placed by whole-number arithmetic so that rounding moves no subject.
        ordered = groups.risk.repeat(groups.size)
        below, part = np.divmod(np.arange(count + 1) * (self.n - 1), count)
        low, high = ordered[below], ordered[below + (part > 0)]
        return _distinct(low + (high - low) * (part / count))[1:]  # the lowest is in the first


def _ever_falls(values: Floats) -> bool:
    return bool(np.count_nonzero(values[1:] < values[:-1]))  # any() goes through Python


def _distinct(ordered: Floats) -> Floats:
    return np.concatenate((ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]))


def shared(function: Callable[Concatenate[Sample, P], T]) -> Callable[Concatenate[Sample, P], T]:
    """Keep the result with the sample, for its other measures. It goes when the sample does."""

    @wraps(function)
    def once(sample: Sample, /, *others: P.args, **named: P.kwargs) -> T:
        if (key := (function.__qualname__, *others, *named.items())) not in sample._shared:
            sample._shared[key] = function(sample, *others, **named)
        return cast(T, sample._shared[key])

    return once
