"""The two passes over a round of draws: count each draw's events, then score by event count."""

from typing import NamedTuple

import numpy as np

from mroc.null.compiler import compiled, inlined
from mroc.null.generator import SEED_WORDS, STREAMS
from mroc.null.outcomes import Recipe, draw
from mroc.null.scoring import (
    SIDE_BY_SIDE,
    UNIT,
    Staircase,
    Template,
    exact_distance,
    fast_distances,
    fill_template,
    round_template,
)
from mroc.null.tasks import Counts
from mroc.null.vectors import Words, count_ones, prefetch
from mroc.sample import Floats, Integers

_LOOK_AHEAD = 16  # draws


class Round(NamedTuple):
    """Draws that are scored together. Each batch of them has its own seed."""

    batch: int  # draws in a batch
    seeds: Words
    hits: Integers
    kept: Words  # every draw's bits; empty if they are too many, and are drawn twice instead
    events: Counts  # N1, by draw in the first pass and sorted for the second
    order: Counts  # the draw at each sorted place
    b: Floats  # by sorted place


class Workspace(NamedTuple):
    """One thread's buffers."""

    spare: Words
    seeds: Words  # these five have a row for each draw of a vector
    hits: Integers
    redrawn: Words
    starts: Integers  # where in `kept` or `redrawn` the draw's bits are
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
        if bits.shape[1] == 2:
            _count(bits, events, 2)  # with a constant, LLVM counts several draws at once
        else:
            _count(bits, events, bits.shape[1])


@inlined
def _count(bits: Words, events: Counts, words: int) -> None:
    for d in range(len(events)):
        count = 0
        for word in range(0, words, 2):
            count += count_ones(bits[d, np.uint64(word)]) + count_ones(bits[d, np.uint64(word + 1)])
        events[d] = count


@compiled
def sort_by_events(draws: Round, places: Counts) -> None:
    """A counting sort of `events`, which notes in `order` where each came from."""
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
        draws.events[start : places[events]] = events
        start = places[events]


@compiled
def score(
    recipe: Recipe,
    mroc: Staircase,
    observed: float,
    work: Workspace,
    draws: Round,
    start: int,
    stop: int,
) -> None:
    """Compute B for the places from `start` to `stop`; exactly, if it is near the observed B."""
    n = mroc.rows[-1]
    bits = draws.kept if len(draws.kept) else work.redrawn
    last = start
    while last < stop:
        first, events = last, draws.events[last]
        while last < stop and draws.events[np.uint64(last)] == events:
            last += 1
        cells = float(events) * (n - events)
        if cells == 0:  # one class: no ROC curve
            draws.b[first:last] = np.nan
            continue
        fill_template(mroc, events, work.template.m)
        margin = round_template(work.template) + 1e-9 * cells  # with room for ties

        target, words = observed * cells, bits.shape[1]
        for place in range(first, last, SIDE_BY_SIDE):
            _fetch(place, last, recipe, work, draws)
            fast_distances(bits, work.starts, work.template, work.distances)
            for k in range(min(SIDE_BY_SIDE, last - place)):
                distance = work.distances[k] / UNIT
                if abs(distance - target) <= margin:
                    distance = exact_distance(bits[work.starts[k] // words], work.template.m)
                draws.b[np.uint64(place + k)] = distance
        distances = draws.b[first:last]
        for i in range(len(distances)):
            distances[i] /= cells


@inlined
def _fetch(place: int, last: int, recipe: Recipe, work: Workspace, draws: Round) -> None:
    """Have a vector of draws at hand, from this place on. Short of draws, repeat the last."""
    for k in range(SIDE_BY_SIDE):
        d = np.uint32(draws.order[np.uint64(min(place + k, last - 1))])
        if len(draws.kept):
            work.starts[k] = d * recipe.words
            upcoming = draws.order[np.uint64(min(place + k + _LOOK_AHEAD, len(draws.order) - 1))]
            for line in range(recipe.words // 8 + 1):
                prefetch(draws.kept, upcoming * recipe.words + 8 * line)
        else:
            work.starts[k], work.hits[k] = k * recipe.words, draws.hits[d]
            for word in range(SEED_WORDS):
                work.seeds[k, word] = draws.seeds[d, word]
    for k in range(0, 0 if len(draws.kept) else min(SIDE_BY_SIDE, last - place), STREAMS):
        draw(recipe, work.seeds[k:], work.hits[k:], work.spare, work.redrawn[k : k + STREAMS])
