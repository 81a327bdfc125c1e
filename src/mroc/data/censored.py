"""Samples with follow-up times, and the weights that stand in for the censored subjects."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray
from scipy.special import logit

from mroc.data.sample import Floats, Integers, Sample, TieGroups

CENSORED, EVENT, COMPETING = 0, 1, 2
MAX_CENSORING_GROUPS = 100
AUTO = "auto"


class Censoring(NamedTuple):
    """G, the Kaplan-Meier curve of censoring before the horizon."""

    times: Floats
    survival: Floats  # 1, and then G after each of the times

    def before(self, u: Floats) -> Floats:
        """G(u−)."""
        return self.survival[self.times.searchsorted(u, side="left")]


@dataclass(frozen=True, eq=False, kw_only=True)
class CensoredSample(Sample):
    """A `Sample` whose risks are those of an event by `horizon`.

    `outcome` is 1 for an event seen by the horizon, and 0 for every other subject.

    Attributes
    ----------
    time : ndarray of float
        The time to the event, to a competing event, or to censoring.
    status : ndarray of int
        0 (censored), 1 (the event) or 2 (a competing event).
    horizon : float
    unknown : ndarray of bool
        Whether the subject was censored before the horizon.
    weight : ndarray of float
        1 / G(u−) for u = min(time, horizon), or 0 if the outcome is unknown.

    Examples
    --------
    >>> risk = np.full(3, 0.5)
    >>> times = {"time": np.array([1.0, 2, 9]), "status": np.array([0, 1, 0]), "horizon": 5}
    >>> CensoredSample(np.array([0, 1, 0]), risk, 0 * risk, **times).weight
    array([0. , 1.5, 1.5])
    """

    time: Floats
    status: Integers
    horizon: float
    censoring_groups: int = 1
    has_automatic_groups: bool = False  # which a resample keeps, and a subgroup chooses anew
    # Where models share their weights: the risks that make the groups, and order the resamples.
    first_risk: Floats | None = field(default=None, repr=False)

    @cached_property
    def unknown(self) -> NDArray[np.bool_]:
        return np.asarray((self.status == CENSORED) & (self.time < self.horizon))

    @cached_property
    def u(self) -> Floats:
        return np.minimum(self.time, self.horizon)

    @property
    def is_censored(self) -> bool:
        return bool(self.unknown.any())

    @property
    def is_impossible(self) -> NDArray[np.bool_]:
        return super().is_impossible & ~self.unknown

    @cached_property
    def strata(self) -> list[Integers]:
        """The rows of each censoring group, highest risks first."""
        if self.censoring_groups == 1:
            return [np.arange(self.n)]
        first = self.first_risk
        ranked = self if first is None else Sample(self.outcome, first, logit(first))
        group = ranked.quantile_breaks(self.censoring_groups).searchsorted(ranked.risk, side="left")
        return [np.flatnonzero(group == index) for index in np.unique(group)[::-1]]

    @cached_property
    def censoring(self) -> list[Censoring]:
        return [kaplan_meier(self.u[rows], self.unknown[rows]) for rows in self.strata]

    @cached_property
    def weight(self) -> Floats:
        weight = np.zeros(self.n)
        for rows, curve in zip(self.strata, self.censoring, strict=True):
            known = rows[~self.unknown[rows]]
            known = known[self.u[known].argsort()]  # which makes the search five times as fast
            weight[known] = 1 / curve.before(self.u[known])
        return weight

    @cached_property
    def weighted(self) -> TieGroups:
        if not self.is_censored:
            return self.groups
        size, order = self.groups.size, self.by_falling_risk()
        first, signed = (
            size.cumsum() - size,
            np.where(self.outcome, self.weight, -self.weight)[order],
        )
        if (signed == signed[first].repeat(size)).all():  # the tied rows are copies of one
            events, non_events = (np.maximum(x * size, 0) for x in (signed[first], -signed[first]))
        else:  # sorted by weight too, so that no sum's rounding depends on the order of the rows
            order = np.lexsort((self.outcome, self.weight, self.logit, self.risk))[::-1]
            events, non_events = (
                np.add.reduceat((self.weight * (self.outcome == y))[order], first) for y in (1, 0)
            )
        return self.groups._replace(size=events + non_events, events=events)


def most_automatic_groups(n: int) -> int:
    return max(k for k in range(1, MAX_CENSORING_GROUPS + 1) if k**3 <= max(n, 1))


def with_automatic_groups(sample: CensoredSample) -> CensoredSample:
    """As many as ∛n allows, if follow-up reaches the horizon in each."""
    for count in range(most_automatic_groups(sample.n), 0, -1):
        sample = replace(sample, censoring_groups=count, has_automatic_groups=True)
        if all(curve.survival[-1] > 0 for curve in sample.censoring):
            break
    return sample


def regrouped(sample: Sample) -> Sample:
    """For a sample that has other rows, or other risks to group by, than its groups were for."""
    is_automatic = isinstance(sample, CensoredSample) and sample.has_automatic_groups
    return with_automatic_groups(cast(CensoredSample, sample)) if is_automatic else sample


def kaplan_meier(u: Floats, unknown: NDArray[np.bool_]) -> Censoring:
    """At tied times, subjects with an event of either kind leave first."""
    times, censored = np.unique(u[unknown], return_counts=True)
    later = len(u) - np.sort(u).searchsorted(times, side="right")
    return Censoring(times, np.concatenate(([1.0], (later / (later + censored)).cumprod())))


def trend(sample: CensoredSample, leaves: NDArray[np.bool_]) -> float:
    """The z of a log-rank test for a trend over the fifths of risk, in who `leaves` when."""
    excess, variance = _log_rank(sample, leaves)
    return float(excess / np.sqrt(variance)) if variance > 1e-9 else 0.0


def trend_within_groups(sample: CensoredSample) -> float:
    """As `trend`, of censoring, over the fifths of each censoring group."""
    parts = [_log_rank(sample.take(rows), sample.unknown[rows]) for rows in sample.strata]
    excess, variance = np.sum(parts, axis=0)
    return float(excess / np.sqrt(variance)) if variance > 1e-9 else 0.0


def _log_rank(sample: CensoredSample, leaves: NDArray[np.bool_]) -> tuple[float, float]:
    score = sample.quantile_breaks(5).searchsorted(sample.risk, side="left").astype(float)
    order = np.lexsort((leaves, sample.u))  # at tied times, the others leave first
    u, leaves, score = sample.u[order], leaves[order], score[order]
    _, first, leaving = np.unique(u[leaves], return_index=True, return_counts=True)
    start = np.flatnonzero(leaves)[first]  # those at risk are this row and all later ones
    at_risk = sample.n - start
    mean, square = (x[::-1].cumsum()[::-1][start] / at_risk for x in (score, score**2))
    variance = leaving * (square - mean**2) @ ((at_risk - leaving) / np.maximum(at_risk - 1, 1))
    return float(score[leaves].sum() - leaving @ mean), float(variance)


def weights_of(sample: Sample) -> Floats:
    return sample.weight if isinstance(sample, CensoredSample) else np.ones(sample.n)
