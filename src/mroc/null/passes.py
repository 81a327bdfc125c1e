"""The two passes over a round of draws: count each draw's events, then score by event count."""

from typing import NamedTuple

import numpy as np

from mroc.null.compiler import compiled, inlined
from mroc.null.outcomes import Recipe, draw
from mroc.null.scoring import (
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

_LOOK_AHEAD = 8  # draws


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
    two_draws: Words
    template: Template


@compiled
def count_events(recipe: Recipe, work: Workspace, draws: Round, start: int, stop: int) -> None:
    """Draw the batches from `start` to `stop`, and count N1."""
    for batch in range(start, stop):
        first = batch * draws.batch
        bits = draws.kept[first : first + draws.batch] if len(draws.kept) else work.two_draws[:1]
        draw(recipe, draws.seeds[batch], draws.hits[batch], work.spare, bits)
        events = draws.events[first : first + len(bits)]
        events[:] = 0
        for word in range(0, bits.shape[1], 2):
            for d in range(len(events)):
                block = bits[d, np.uint64(word) :]
                events[d] += count_ones(block[0]) + count_ones(block[1])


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
    bits = draws.kept if len(draws.kept) else work.two_draws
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

        distances = draws.b[first:last]
        for i in range(0, len(distances), 2):
            j = min(i + 1, len(distances) - 1)
            one = _fetch(first + i, recipe, work, draws)
            other = _fetch(first + j, recipe, work, draws)
            distances[i], distances[j] = fast_distances(bits, one, other, work.template)
        for i in range(len(distances)):
            if abs(distances[i] - observed * cells) <= margin:
                d = _fetch(first + i, recipe, work, draws)
                distances[i] = exact_distance(bits[d], work.template.m)
        for i in range(len(distances)):
            distances[i] /= cells


@inlined
def _fetch(place: int, recipe: Recipe, work: Workspace, draws: Round) -> int:
    """Have a draw's bits at hand, and say in which row of `kept` or `two_draws` they are."""
    d = np.uint32(draws.order[np.uint64(place)])
    if len(draws.kept) == 0:
        row = place % 2
        draw(recipe, draws.seeds[d], draws.hits[d], work.spare, work.two_draws[row : row + 1])
        return row
    upcoming = draws.order[np.uint64(min(place + _LOOK_AHEAD, len(draws.order) - 1))]
    words = draws.kept.shape[1]
    for line in range(words // 8 + 1):
        prefetch(draws.kept, upcoming * words + 8 * line)
    return int(np.int64(d))
