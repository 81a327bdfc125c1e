"""Bernoulli outcomes as strings of bits: bit i of a draw is the outcome of row i.

Write a risk as p = (j + t) / 257, with j whole and 0 ≤ t ≤ 1. Eight fair coins give an outcome of
probability j / 256, for 256 rows at a time. Then each outcome, with probability 1 / 257, is drawn
again with probability t. In all, (256 / 257) · j / 256 + t / 257 = p: nothing is rounded.
"""

from typing import NamedTuple

import numpy as np

from mroc.data.sample import Floats, Integers
from mroc.numerics.null.compiler import called, inlined
from mroc.numerics.null.generator import (
    STREAM_WORDS,
    STREAMS,
    State,
    fill,
    random_bits,
    start_generators,
)
from mroc.numerics.null.ties import Ties, find_ties, put_events_last
from mroc.numerics.null.vectors import Words, load_256, multiply_wide, prefetch, store_256

_LANES = 64 * STREAM_WORDS  # outcomes in a step
COINS = 8
SPARE_WORDS = 256

# If a Poisson number of hits land uniformly, each outcome is hit independently of the others.
# At this many hits an outcome, the chance of at least one is 1 / 257.
REDRAW_RATE = np.log1p(2.0**-COINS)

_ONE = np.uint64(1)
_DIGITS = 1 << np.arange(COINS + 1, dtype=np.uint16)[:, None]
_Hit = tuple[np.uint64, np.uint64, np.uint64]  # a draw, a row and its new outcome


class Recipe(NamedTuple):
    """A sample's risks, prepared for drawing."""

    words: int  # in a draw; the spare rows at its end have risk 0
    digits: Words  # j, by step, digit and word
    remainder: Words  # t, in units of 2⁻⁶³
    ties: Ties | None


def make_recipe(risk: Floats, size: Integers) -> Recipe:
    scaled = risk.repeat(size) * (2**COINS + 1)
    words = 2 if len(scaled) <= 128 else -(-len(scaled) // _LANES) * STREAM_WORDS
    whole = np.zeros(64 * words, dtype=np.uint16)
    whole[: len(scaled)] = np.minimum(scaled, 2**COINS)
    remainder = ((scaled - whole[: len(scaled)]) * 2.0**63).astype(np.uint64)

    # Two short draws share a step.
    whole = np.concatenate((whole, whole)) if words < STREAM_WORDS else whole
    gray_code = (whole ^ (whole << 1)).reshape(-1, 1, _LANES)
    packed = np.packbits(gray_code & _DIGITS != 0, axis=-1, bitorder="little").view(np.uint64)

    return Recipe(words, packed, remainder, find_ties(size, words))


@called
def draw(recipe: Recipe, seeds: Words, hits: Integers, spare: Words, draws: Words) -> None:
    """Fill `STREAMS` batches of draws, end to end, each from its seed and its number of hits."""
    batch, most_hits = len(draws) // STREAMS, 0
    for stream in range(STREAMS):
        most_hits = max(most_hits, hits[stream])
    state = _toss_coins(recipe.digits, start_generators(seeds), draws)
    for done in range(0, most_hits, SPARE_WORDS):
        state = fill(spare, min(SPARE_WORDS, most_hits - done), state)
        for stream in range(STREAMS):
            uniforms = spare[stream, : max(hits[stream] - done, 0)]
            _redraw(recipe.remainder, uniforms, draws[stream * batch : (stream + 1) * batch])
    for stream in range(STREAMS):  # one batch fits in the first-level cache
        put_events_last(recipe.ties, draws[stream * batch : (stream + 1) * batch])


@inlined
def _toss_coins(digits: Words, state: State, draws: Words) -> State:
    batch_words, upcoming = draws.size // STREAMS, draws.size
    for step in range(len(digits)):
        code = digits[step]
        for word in range(step * STREAM_WORDS, batch_words, len(digits) * STREAM_WORDS):
            # A coin halves the probability and a digit of 1 complements it, so the digits of
            # j's Gray code lead from 0 or 1 to j / 256.
            outcomes = load_256(code, 0, 0)
            for digit in range(1, COINS + 1):
                coins, state = random_bits(state)
                outcomes = (outcomes & coins) ^ load_256(code, digit * STREAM_WORDS, 0)
            store_256(draws, word, batch_words, outcomes)
            for _ in range(STREAMS):  # the memory that the next call will fill
                prefetch(draws, upcoming)
                upcoming += STREAM_WORDS
    return state


@inlined
def _redraw(remainder: Words, uniforms: Words, draws: Words) -> None:
    # Four hits are located before any lands: many CPUs read nothing while a store's address is due.
    in_fours = len(uniforms) - len(uniforms) % 4
    for hit in range(0, in_fours, 4):
        first = _locate(uniforms[np.uint64(hit)], remainder, draws)
        second = _locate(uniforms[np.uint64(hit + 1)], remainder, draws)
        third = _locate(uniforms[np.uint64(hit + 2)], remainder, draws)
        fourth = _locate(uniforms[np.uint64(hit + 3)], remainder, draws)
        _land(first, draws)
        _land(second, draws)
        _land(third, draws)
        _land(fourth, draws)
    for hit in range(in_fours, len(uniforms)):
        _land(_locate(uniforms[np.uint64(hit)], remainder, draws), draws)


@inlined
def _locate(uniform: np.uint64, remainder: Words, draws: Words) -> _Hit:
    # u · count splits into a uniform index and a fresh uniform fraction.
    d, fraction = multiply_wide(uniform, len(draws))
    row, fraction = multiply_wide(fraction, len(remainder))
    return d, row, np.uint64(fraction >> _ONE < remainder[row])


@inlined
def _land(hit: _Hit, draws: Words) -> None:
    d, row, outcome = hit
    word, place = row >> np.uint64(6), row & np.uint64(63)
    draws[d, word] = draws[d, word] & ~(_ONE << place) | outcome << place
