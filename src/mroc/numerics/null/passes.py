"""The two passes over a round of draws: count each draw's events, then score by event count."""

from typing import NamedTuple

import numpy as np

from mroc.data.sample import Floats, Integers
from mroc.numerics.null.compiler import called, compiled, inlined
from mroc.numerics.null.generator import SEED_WORDS, STREAMS
from mroc.numerics.null.outcomes import Recipe, draw
from mroc.numerics.null.scoring import (
    SIDE_BY_SIDE,
    Staircase,
    Template,
    exact_distance,
    fast_distances,
    fill_template,
    round_template,
)
from mroc.numerics.null.tasks import Counts
from mroc.numerics.null.vectors import Words, count_ones, load_word, prefetch

_LOOK_AHEAD = 32  # draws
SPARE_PLACES = _LOOK_AHEAD + SIDE_BY_SIDE


class Round(NamedTuple):
    """Draws that are scored together. Each batch of them has its own seed."""

    batch: int  # draws in a batch
    seeds: Words
    hits: Integers
    kept: Words  # every draw's bits; empty if they are too many, and are drawn twice instead
    events: Counts  # N1, by draw in the first pass and sorted for the second
    order: Counts  # the draw at each sorted place, and zeros in the spare places
    ends: Counts  # by N1: where its places end, once they are sorted
    b: Floats  # by sorted place


class Workspace(NamedTuple):
    """One thread's buffers."""

    spare: Words
    seeds: Words  # these five have a row for each draw of a vector
    hits: Integers
    redrawn: Words
    rows: Counts  # of `redrawn`
    distances: Floats
    template: Template


@compiled
def count_events(recipe: Recipe, work: Workspace, draws: Round, start: int, stop: int) -> None:
    """Draw the vectors of batches from `start` to `stop`, and count N1."""
    size = STREAMS * draws.batch
    for vector in range(start, stop):
        first, batch = vector * size, vector * STREAMS
        bits = draws.kept[first : first + size] if len(draws.kept) else work.redrawn[:STREAMS]
        draw(recipe, draws.seeds[batch:], draws.hits[batch:], work.spare, bits)
        events = draws.events[first : first + size]
        if bits.shape[1] == 2:  # with constants, LLVM unrolls the loops
            _count(bits, events, 2, 2)
        elif bits.shape[1] == 4:
            _count(bits, events, 4, 4)
        else:
            _count(bits, events, bits.shape[1], 4)


@inlined
def _count(bits: Words, events: Counts, words: int, step: int) -> None:
    for d in range(len(events)):
        count = 0
        for word in range(0, words, step):
            for k in range(step):
                count += count_ones(load_word(bits, 8 * (d * words + word + k)))
        events[d] = count


@compiled
def sort_by_events(draws: Round) -> None:
    """A counting sort of `events`, which notes in `order` where each came from."""
    places = draws.ends
    for events in draws.events:
        places[np.uint32(events + 1)] += 1
    for events in range(1, len(places)):
        places[events] += places[events - 1]
    for d in range(len(draws.events)):
        place = places[np.uint32(draws.events[d])]
        places[np.uint32(draws.events[d])] = place + 1
        draws.order[np.uint32(place)] = d
    start = 0
    for events in range(len(places)):
        for place in range(start, places[events]):
            draws.events[np.uint64(place)] = events
        start = places[events]


@compiled
def score(
    recipe: Recipe | None,
    mroc: Staircase,
    observed: float,
    work: Workspace,
    draws: Round,
    start: int,
    stop: int,
) -> None:
    """Compute B for the places from `start` to `stop`; exactly, if it is near the observed B.

    The recipe is None if the draws were kept. Numba then leaves out all that would redraw them.
    """
    n = mroc.rows[-1]
    bits, rows = (draws.kept, draws.order) if len(draws.kept) else (work.redrawn, work.rows)
    last = start
    while last < stop:
        first, events = last, draws.events[last]
        last = min(draws.ends[events], stop)
        cells = float(events) * (n - events)
        if cells == 0:  # one class: no ROC curve
            draws.b[first:last] = np.nan
            continue
        fill_template(mroc, events, work.template.m)
        margin = round_template(work.template) + 1e-9 * cells  # with room for ties

        distances = draws.b[first:last]
        for i in range(0, len(distances), SIDE_BY_SIDE):
            at_hand = rows[_fetch(first + i, last, recipe, work, draws) :]
            if i + SIDE_BY_SIDE <= len(distances):
                fast_distances(bits, at_hand, work.template, distances[np.uint64(i) :])
            else:  # the places beyond may be another thread's
                fast_distances(bits, at_hand, work.template, work.distances)
                for k in range(len(distances) - i):
                    distances[i + k] = work.distances[k]
        for i in range(len(distances)):
            if abs(distances[i] - observed * cells) <= margin:
                row = rows[_fetch(first + i, first + i + 1, recipe, work, draws)]
                distances[i] = exact_distance(bits[row], work.template.m)
        for i in range(len(distances)):
            distances[i] /= cells


@inlined
def _fetch(
    place: int, last: int, recipe: Recipe | None, work: Workspace, draws: Round
) -> np.uint64:
    """Have a vector of draws at hand, from this place on. Return where their rows are listed."""
    if recipe is not None:
        _redraw(place, last, recipe, work, draws)
        return np.uint64(0)
    words = draws.kept.shape[1]
    for k in range(SIDE_BY_SIDE):
        upcoming = draws.order[np.uint64(place + k + _LOOK_AHEAD)] * words
        prefetch(draws.kept, upcoming)
        if words > 4:  # it lies in several lines of the cache
            word = upcoming + words - 1
            while word > upcoming:
                prefetch(draws.kept, word)
                word -= 8
    return np.uint64(place)


@called
def _redraw(place: int, last: int, recipe: Recipe, work: Workspace, draws: Round) -> None:
    for k in range(SIDE_BY_SIDE):
        d = draws.order[place + k]
        work.hits[k] = draws.hits[d]
        for word in range(SEED_WORDS):
            work.seeds[k, word] = draws.seeds[d, word]
    for k in range(0, min(SIDE_BY_SIDE, last - place), STREAMS):
        draw(recipe, work.seeds[k:], work.hits[k:], work.spare, work.redrawn[k : k + STREAMS])
