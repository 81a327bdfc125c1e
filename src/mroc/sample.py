"""Outcomes and predicted risks, and their tie groups."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

MAX_ROWS = 10_000_000
MAX_DRAWS = 100_000_000


class TieGroups(NamedTuple):
    """One entry for each distinct risk, highest first. No statistic depends on more than this."""

    risk: Floats
    logit: Floats
    size: Integers
    events: Integers

    def lowest_first(self) -> "TieGroups":
        return TieGroups(self.risk[::-1], self.logit[::-1], self.size[::-1], self.events[::-1])


@dataclass(frozen=True, eq=False)
class Sample:
    """Outcomes (0 or 1), predicted risks and their logits, one row a subject.

    The logits are kept because a risk can round to 0 or 1 while its logit is still finite.
    """

    outcome: Integers
    risk: Floats
    logit: Floats

    @property
    def n(self) -> int:
        return len(self.outcome)

    @cached_property
    def events(self) -> int:
        return int(self.outcome.sum())

    @cached_property
    def impossible_rows(self) -> int:
        """The number of outcomes to which the model gives probability 0."""
        return int(np.count_nonzero(self.logit == np.where(self.outcome, -np.inf, np.inf)))

    @cached_property
    def groups(self) -> TieGroups:
        order = self.risk.argsort()[::-1]
        risk, logit = self.risk[order], self.logit[order]
        if (logit[1:] > logit[:-1]).any():  # equal risks that their logits can tell apart
            order = np.lexsort((self.logit, self.risk))[::-1]
            logit = self.logit[order]
        is_first = np.ones(self.n + 1, dtype=bool)
        is_first[1:-1] = (risk[1:] != risk[:-1]) | (logit[1:] != logit[:-1])
        edges = np.flatnonzero(is_first)
        first = edges[:-1]
        events = np.add.reduceat(self.outcome[order], first)
        return TieGroups(risk[first], logit[first], edges[1:] - first, events)
