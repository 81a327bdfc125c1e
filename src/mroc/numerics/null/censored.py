"""Null draws for a censored sample. Each rebuilds the study, and estimates the weights again."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mroc.data.censored import CensoredSample
from mroc.data.sample import Floats
from mroc.numerics.curves import Curve
from mroc.numerics.null.compiler import compiled, inlined
from mroc.numerics.null.generator import STREAM_WORDS, STREAMS, fill, new_seeds, start_generators
from mroc.numerics.null.study_cells import CellTables, tabulate_cells
from mroc.numerics.null.tasks import runner
from mroc.numerics.null.vectors import Words, count_ones

# These two decide which random numbers a draw gets, so changing one changes seeded results.
_TASK_SUBJECTS = 2**23  # about 0.1 s
_BATCH_SUBJECTS = 2**11  # to a seed

_ONE = np.uint64(1)
_BITS_OF_1 = np.float64(1).view(np.uint64)  # with 52 random digits, a float from 1 to 2


class Subjects(NamedTuple):
    """One uniform gives the outcome, and rescaled within its part, the cell."""

    risk: Floats  # by row: in censoring groups, and within each by falling risk
    row: NDArray[np.uint32]  # this and the next, by falling risk
    last_tied: NDArray[np.uint32]  # the last place with the same risk


class Integrated(NamedTuple):
    """The mROC's staircase, with its integral up to each vertex."""

    fpr: Floats  # with infinity after the last
    tpr: Floats
    integral: Floats
    guide: NDArray[np.uint32]  # the last vertex at or before each of some evenly spaced rates


class Buffers(NamedTuple):
    words: Words  # random, by stream: a batch of draws each
    fate: NDArray[np.uint32]  # by row: 2 · cell + outcome
    fraction: NDArray[np.int32]  # by row of a stretch that fits the cache
    by_cell: NDArray[np.int32]  # the subjects in each cell
    as_non_event: Floats  # the weight of each fate. That of an event is the entry before its own.
    non_events: Floats  # by falling risk: their running sum of weights
    is_event: Words  # a bit for each place there, if it is a known event's
    step_end: Floats  # these two, by step of the ROC curve
    step_height: Floats


def censored_null(
    sample: CensoredSample,
    mroc: Curve,
    n_draws: int,
    rng: np.random.Generator,
    workers: int = 1,
    advance: Callable[[float], object] = lambda _: None,
) -> tuple[Floats, Floats]:
    """Each draw's weighted number of events, and its B, which is NaN if it knows one class only."""
    n, tables = sample.n, tabulate_cells(sample)
    subjects, staircase = _subjects(sample), _integrate(mroc)
    task_draws, batch = max(_TASK_SUBJECTS // n, 1), max(_BATCH_SUBJECTS // n, 1)
    seed = int(rng.integers(2**63))
    events, b = np.empty(n_draws), np.empty(n_draws)

    def task(start: int, stop: int) -> None:
        seeds = new_seeds(math.ceil((stop - start) / batch), np.random.default_rng([seed, start]))
        work = Buffers(
            words=np.empty((STREAMS, batch * n + STREAM_WORDS), np.uint64),
            fate=np.empty(n, np.uint32),
            fraction=np.empty(1024, np.int32),
            by_cell=np.empty(tables.cells[-1], np.int32),
            as_non_event=np.zeros(2 * tables.cells[-1]),
            non_events=np.empty(n),
            is_event=np.empty(-(-n // 64), np.uint64),
            step_end=np.zeros(n + 2),
            step_height=np.zeros(n + 2),
        )
        _draw(subjects, tables, staircase, work, seeds, events[start:stop], b[start:stop])

    with runner(workers) as run:
        for done in run(task, n_draws, task_draws):
            advance(done)
    return events, b if mroc.is_defined else np.full(n_draws, np.nan)


def _subjects(sample: CensoredSample) -> Subjects:
    p = sample.groups.risk.repeat(sample.groups.size)
    last_tied = (sample.groups.size.cumsum() - 1).repeat(sample.groups.size).astype(np.uint32)
    group = np.empty(sample.n, dtype=int)
    for place, rows in enumerate(sample.strata):
        group[rows] = place
    in_groups = group[np.lexsort((group, -sample.logit, -sample.risk))].argsort(kind="stable")
    return Subjects(p[in_groups], in_groups.argsort().astype(np.uint32), last_tied)


def _integrate(mroc: Curve) -> Integrated:
    fpr, tpr = np.nan_to_num(mroc.fpr), np.nan_to_num(mroc.tpr)
    rates = 2 ** (len(fpr).bit_length() + (len(fpr) < 5000))  # so that scaling by it is exact
    guide = fpr.searchsorted(np.arange(rates + 1) / rates, side="right") - 1
    integral = np.r_[0, (tpr[:-1] * np.diff(fpr)).cumsum()]
    return Integrated(np.r_[fpr, np.inf], tpr, integral, guide.astype(np.uint32))


@compiled
def _draw(
    subjects: Subjects,
    tables: CellTables,
    mroc: Integrated,
    work: Buffers,
    seeds: Words,
    events: Floats,
    b: Floats,
) -> None:
    n = len(work.fate)
    batch = (work.words.shape[1] - STREAM_WORDS) // n
    for d in range(len(events)):
        stream, start = d // batch % STREAMS, d % batch * n
        if stream == start == 0:
            fill(work.words, batch * n, start_generators(seeds[d // batch :]))
        work.by_cell[:] = 0
        for group in range(len(tables.rows) - 1):
            _draw_group(subjects, tables, group, work.words[stream, start:], work)
            _weigh_group(tables, group, work)
        steps, events[d], non_events = _roc_steps(subjects, work)
        has_both = events[d] > 0 and non_events > 0
        b[d] = _area_between(mroc, work, steps, events[d], non_events) if has_both else np.nan


@inlined
def _draw_group(
    subjects: Subjects, tables: CellTables, group: int, words: Words, work: Buffers
) -> None:
    first, cells = tables.cells[group], np.int32(tables.cells[group + 1] - tables.cells[group])
    for start in range(tables.rows[group], tables.rows[group + 1], len(work.fraction)):
        rows = slice(start, min(start + len(work.fraction), tables.rows[group + 1]))
        bits, p = words[rows], subjects.risk[rows]
        fate = work.fate[rows]
        # Two loops, since LLVM can vectorise the first, and so makes no branch of the outcome.
        for row in range(len(p)):
            u = np.uint64(bits[row] >> np.uint64(12) | _BITS_OF_1).view(np.float64) - 1
            y = u < p[row]
            place = cells * (u if y else u - p[row]) / (p[row] if y else 1 - p[row])
            whole = min(np.int32(place), np.int32(cells - 1))
            fate[row] = 2 * (first + whole) + y
            work.fraction[row] = np.int32(min(place - whole, 1 - 2.0**-31) * 2.0**31)
        for row in range(len(p)):
            own, cut, alias = fate[row] >> 1, tables.alias[fate[row], 0], tables.alias[fate[row], 1]
            stands = (work.fraction[row] - cut) >> 63  # all ones or none, again for no branch
            cell = np.uint64(alias + ((own - alias) & stands))
            fate[row] = cell << _ONE | fate[row] & _ONE
            work.by_cell[cell] += 1


@inlined
def _weigh_group(tables: CellTables, group: int, work: Buffers) -> None:
    """1 / G by Kaplan and Meier's product, for the known cells. The others keep the weight 0."""
    at_risk, weight = tables.rows[group + 1] - tables.rows[group], 1.0
    for cell in range(tables.cells[group], tables.cells[group + 1], 2):
        left = at_risk - work.by_cell[np.uint64(cell)]
        weight *= at_risk / max(left, 1)
        work.as_non_event[np.uint64(2 * cell + 2)] = weight
        at_risk = left - work.by_cell[np.uint64(cell + 1)]


@inlined
def _roc_steps(subjects: Subjects, work: Buffers) -> tuple[int, float, float]:
    """The lower staircase, in sums of weights. Step k runs from end k to end k + 1, at height k."""
    n, non_events = len(work.fate), 0.0
    for word in range(len(work.is_event)):  # no branch and no store's address depends on a draw
        bits = np.uint64(0)
        for place in range(np.uint64(64 * word), np.uint64(min(64 * word + 64, n))):
            fate = work.fate[subjects.row[place]]
            non_events += work.as_non_event[fate]
            work.non_events[place] = non_events
            is_known_event = np.uint64(fate & fate >> 1 & 1)  # odd cells are known
            bits |= is_known_event << (place & np.uint64(63))
        work.is_event[word] = bits
    events, count = 0.0, np.uint64(0)
    for word, bits in enumerate(work.is_event):
        while bits:
            event = np.uint64(64 * word + count_ones(~bits & bits - _ONE))
            events += work.as_non_event[work.fate[subjects.row[event]] - _ONE]
            bits, count = bits & bits - _ONE, count + _ONE
            work.step_end[count] = work.non_events[subjects.last_tied[event]]
            work.step_height[count] = events
    work.step_end[count + _ONE] = non_events
    return np.int64(count) + 1, events, non_events  # type: ignore[return-value]


@inlined
def _area_between(
    mroc: Integrated, work: Buffers, steps: int, events: float, non_events: float
) -> float:
    """∫|ROC − mROC|, a step at a time, from the mROC's integral at the step's ends."""
    x_scale, y_scale = 1 / non_events, 1 / events
    area = t = integral = 0.0
    vertex = np.uint64(mroc.guide[0])
    for step in range(steps):
        t_end = min(work.step_end[step + 1] * x_scale, 1.0)
        height = work.step_height[step] * y_scale
        end = np.uint64(mroc.guide[np.uint64(np.int64(t_end * (len(mroc.guide) - 1)))])
        end += np.uint64(mroc.fpr[end + _ONE] <= t_end)
        while mroc.fpr[end + _ONE] <= t_end:
            end += _ONE
        integral_end = mroc.integral[end] + mroc.tpr[end] * (t_end - mroc.fpr[end])
        if (height - mroc.tpr[vertex]) * (mroc.tpr[end] - height) > 0:  # they cross: split there
            while mroc.tpr[vertex] < height:
                vertex += _ONE
            area += height * (mroc.fpr[vertex] - t) - (mroc.integral[vertex] - integral)
            t, integral = mroc.fpr[vertex], mroc.integral[vertex]
        area += abs(height * (t_end - t) - (integral_end - integral))
        t, integral, vertex = t_end, integral_end, end
    return area
