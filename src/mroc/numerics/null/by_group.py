"""Null draws for a coarse score: a binomial count for each tie group, and B straight from those."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import betaincc

from mroc.data.sample import Floats, Integers, TieGroups
from mroc.numerics.null.compiler import compiled, inlined
from mroc.numerics.null.generator import STREAMS, fill, new_seeds, start_generators
from mroc.numerics.null.scoring import Staircase
from mroc.numerics.null.tasks import Counts, NullDraws, Runner
from mroc.numerics.null.vectors import Words

_BATCH = 256  # draws to a seed
_TASK_GROUPS = 2**22
_GUIDE_BITS = 10


class Binomials(NamedTuple):
    """Each group's distribution function, end to end, for drawing by inversion."""

    events: Integers
    cdf: Words  # in units of 2⁻⁶³
    guide: Integers  # by group and a uniform's leading bits: where to start looking


def suits(groups: TieGroups) -> bool:
    """A group here costs about as much as 50 rows drawn one by one."""
    return len(groups.size) <= min(groups.size.sum() // 50, 1000)


def draw_null(
    groups: TieGroups, mroc: Staircase, null: NullDraws, rng: np.random.Generator, run: Runner
) -> Iterator[float]:
    """Fill `null`, and yield the number of draws in each piece of work done."""
    binomials = _tabulate(groups.risk, groups.size)
    seeds = new_seeds(-(-len(null.b) // _BATCH), rng)

    def task(start: int, stop: int) -> None:
        uniforms = np.empty((STREAMS, _BATCH), np.uint64)
        counts = np.empty((STREAMS * _BATCH, len(groups.size)), dtype=np.int32)
        _draw_batches(binomials, mroc, seeds, uniforms, counts, null, start, stop)

    vectors = len(seeds) // STREAMS
    for drawn in run(task, vectors, _TASK_GROUPS // (STREAMS * _BATCH) // len(groups.size)):
        yield drawn / vectors * len(null.b)


def _tabulate(risk: Floats, size: Integers) -> Binomials:
    # By Bernstein's inequality, a count beyond this reach has a probability under 10⁻²¹.
    reach = 10 * np.sqrt(size * risk * (1 - risk)) + 35
    low = np.maximum(size * risk - reach, 0).astype(np.int64)
    high = np.minimum(size * risk + reach, size).astype(np.int64)
    cells = np.arange(2**_GUIDE_BITS, dtype=np.uint64) << np.uint64(63 - _GUIDE_BITS)
    events, cdf, guide, length = [], [], [], 0
    for g in range(len(size)):
        k = np.arange(low[g], high[g] + 1)
        at_most_k = np.append(betaincc(k[:-1] + 1, size[g] - k[:-1], risk[g]), 1)
        events.append(k)
        cdf.append((np.maximum.accumulate(at_most_k) * 2.0**63).astype(np.uint64))
        guide.append(length + cdf[-1].searchsorted(cells, side="right"))
        length += len(k)
    return Binomials(np.concatenate(events), np.concatenate(cdf), np.array(guide))


@compiled
def _draw_batches(
    binomials: Binomials,
    mroc: Staircase,
    seeds: Words,
    uniforms: Words,
    counts: Counts,
    null: NullDraws,
    start: int,
    stop: int,
) -> None:
    for vector in range(start, stop):
        state = start_generators(seeds[vector * STREAMS :])
        for group in range(counts.shape[1]):
            state = fill(uniforms, _BATCH, state)
            for stream in range(STREAMS):
                for d in range(_BATCH):
                    u = uniforms[stream, d] >> np.uint64(1)
                    entry = np.uint64(binomials.guide[group, u >> np.uint64(63 - _GUIDE_BITS)])
                    while binomials.cdf[entry] <= u:
                        entry += np.uint64(1)
                    counts[np.uint64(stream * _BATCH + d), group] = binomials.events[entry]
        first = vector * len(counts)
        for d in range(min(len(counts), len(null.b) - first)):
            events = 0
            for count in counts[d]:
                events += count
            null.events[first + d] = events
            null.b[first + d] = _area_between(counts[d], events, mroc)


@inlined
def _area_between(counts: Counts, events: int, mroc: Staircase) -> float:
    """∫|ROC(t) − mROC(t)| dt, by merging the two staircases."""
    non_events = mroc.rows[-1] - events
    if events == 0 or non_events == 0 or np.isnan(mroc.fpr[0] + mroc.tpr[0]):
        return np.nan
    fpr, tpr = mroc.fpr[1:], mroc.tpr  # a step's right end and its height
    area = t = 0.0
    count, step = 0, np.uint64(0)
    for group in range(len(counts)):
        height = count / events
        count += counts[group]
        t_end = (mroc.rows[group + 1] - count) / non_events
        while fpr[step] < t_end:
            area += (fpr[step] - t) * abs(height - tpr[step])
            t, step = fpr[step], step + np.uint64(1)
        area += (t_end - t) * abs(height - tpr[step])
        t = t_end
    return area
