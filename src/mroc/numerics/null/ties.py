"""Order each tie group of a draw with its events last, so that its path is the lower staircase."""

from typing import NamedTuple

import numpy as np

from mroc.data.sample import Integers
from mroc.numerics.null.compiler import compiled, inlined
from mroc.numerics.null.vectors import (
    WORDS,
    Words,
    count_ones,
    load_word,
    load_words,
    repeat,
    store_word,
    store_words,
)

_ALL = ~np.uint64(0)


class Ties(NamedTuple):
    """The groups of two or more rows. A short one, the usual kind, fits in a 64-bit window."""

    short: Words  # for each of those: the byte where its window starts, and its bits in there
    long: Integers  # for each other group: its first row and its last


def find_ties(size: Integers, words: int) -> Ties | None:
    if size.max() == 1:
        return None  # so that Numba leaves out all the code below
    last, size = size.cumsum()[size > 1] - 1, size[size > 1]
    first = last + 1 - size
    short = size <= 57  # then it fits, wherever in a byte it starts
    windows = np.empty((short.sum(), 2), dtype=np.uint64)
    _share_windows(first[short], size[short], 8 * words - 8, windows)
    return Ties(windows, np.column_stack((first[~short], last[~short])))


@compiled
def _share_windows(first: Integers, size: Integers, last_byte: int, windows: Words) -> None:
    byte = 0
    for i in range(len(first)):
        if first[i] + size[i] > 8 * byte + 64:
            byte = min(first[i] // 8, last_byte)
        windows[i, 0] = byte
        windows[i, 1] = ~(_ALL << np.uint64(size[i])) << np.uint64(first[i] - 8 * byte)


@inlined
def put_events_last(ties: Ties | None, draws: Words) -> None:
    if ties is None:
        return
    last = 0
    while last < len(ties.short):
        first, byte = last, ties.short[last, 0]
        while last < len(ties.short) and ties.short[last, 0] == byte:
            last += 1
        _order_short_groups(np.int64(byte), ties.short[first:last], draws)
    for i in range(len(ties.long)):
        _order_long_group(ties.long[i, 0], ties.long[i, 1], draws)


@inlined
def _order_short_groups(byte: np.int64, groups: Words, draws: Words) -> None:
    """All the groups of one window: a vector of draws at a time, and then the rest one by one."""
    stride, in_vectors = 8 * draws.shape[1], len(draws) - len(draws) % WORDS
    tied = np.uint64(0)
    for i in range(len(groups)):
        tied |= groups[i, 1]
    # Set every tied bit, and then clear as many at the start of each group as it has non-events.
    for d in range(0, in_vectors, WORDS):
        bits = load_words(draws, d * stride + byte, stride)
        ordered = bits | tied
        for i in range(len(groups)):
            mask = repeat(groups[i, 1])
            ordered = ordered ^ (mask & (mask >> count_ones(bits & mask)))
        store_words(draws, d * stride + byte, stride, ordered)
    for d in range(in_vectors, len(draws)):
        bits = load_word(draws, d * stride + byte)
        ordered = bits | tied
        for i in range(len(groups)):
            mask = groups[i, 1]
            ordered = ordered ^ (mask & (mask >> np.uint64(count_ones(bits & mask))))
        store_word(draws, d * stride + byte, ordered)


@inlined
def _order_long_group(first: int, last: int, draws: Words) -> None:
    head, tail = np.uint64(first // 64), np.uint64(last // 64)
    head_mask, tail_mask = _ALL << np.uint64(first % 64), _ALL >> np.uint64(63 - last % 64)
    if head == tail:
        head_mask, tail_mask = np.uint64(0), head_mask & tail_mask
    for d in range(len(draws)):
        bits = draws[d]
        events = count_ones(bits[head] & head_mask) + count_ones(bits[tail] & tail_mask)
        for word in range(first // 64 + 1, last // 64):
            events += count_ones(bits[np.uint64(word)])
        first_event = last + 1 - events
        bits[head] = bits[head] & ~head_mask | head_mask & _from_row(first_event, first // 64)
        bits[tail] = bits[tail] & ~tail_mask | tail_mask & _from_row(first_event, last // 64)
        for word in range(first // 64 + 1, last // 64):
            bits[np.uint64(word)] = _from_row(first_event, word)


@inlined
def _from_row(row: int, word: int) -> np.uint64:
    """The bits of a word that stand for this row or a later one."""
    shift = min(max(row - 64 * word, 0), 64)
    return _ALL << np.uint64(shift // 2) << np.uint64(shift - shift // 2)  # 64 at once is undefined
