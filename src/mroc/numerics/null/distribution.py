"""The null distribution of N1 and B, by whichever way is faster for the sample."""

from collections.abc import Callable

import numpy as np

from mroc.data.sample import TieGroups
from mroc.numerics.curves import Curve
from mroc.numerics.null import by_group, by_row
from mroc.numerics.null.scoring import Staircase
from mroc.numerics.null.tasks import NullDraws, runner

# Having once freed a block this large, glibc keeps smaller ones for reuse. Otherwise each test
# would fetch its buffers from the system afresh: at n = 100, it took 1.7 times as long. No page
# is touched.
np.empty(30 * 2**20, dtype=np.uint8)


def null_distribution(
    groups: TieGroups,
    mroc: Curve,
    observed_b: float,
    n_draws: int,
    rng: np.random.Generator,
    workers: int = 1,
    advance: Callable[[float], object] = lambda _: None,
) -> NullDraws:
    """Draw outcomes from the risks. `advance` is told of each piece of work done, in draws.

    B has double precision wherever the fast score's error could change its rank against
    `observed_b`.
    """
    staircase = Staircase(mroc.fpr, mroc.tpr, np.concatenate(([0], groups.size.cumsum())))
    null = NullDraws(np.empty(n_draws, dtype=np.int32), np.empty(n_draws))
    with runner(workers) as run:
        if by_group.suits(groups):
            pieces = by_group.draw_null(groups, staircase, null, rng, run)
        else:
            pieces = by_row.draw_null(groups, staircase, observed_b, null, rng, run)
        for piece in pieces:
            advance(piece)
    return null
