"""Order each tie group of a draw with its events last, so that its path is the lower staircase."""

from typing import NamedTuple

import numpy as np

from mroc.null.compiler import inlined
from mroc.null.vectors import WORDS, Words, count_ones, load_64, repeat, store_64
from mroc.sample import Integers

_ALL = ~np.uint64(0)


class Ties(NamedTuple):
    """The groups of two or more rows. Those inside one 64-bit word, the usual kind, go faster."""

    short: Words  # for each of those: its word, and its bits in that word
    long: Integers  # for each other group: its first row and its last


def find_ties(size: Integers) -> Ties:
    last, size = size.cumsum()[size > 1] - 1, size[size > 1]
    first = last + 1 - size
    short = (first // 64 == last // 64) & (size < 64)
    masks = ~(_ALL << size[short].astype(np.uint64)) << (first[short] % 64).astype(np.uint64)
    words = (first[short] // 64).astype(np.uint64)
    return Ties(np.column_stack((words, masks)), np.column_stack((first[~short], last[~short])))


@inlined
def put_events_last(ties: Ties, draws: Words) -> None:
    last = 0
    while last < len(ties.short):
        first, word = last, ties.short[last, 0]
        while last < len(ties.short) and ties.short[last, 0] == word:
            last += 1
        _order_short_groups(word, ties.short[first:last], draws)
    for i in range(len(ties.long)):
        _order_long_group(ties.long[i, 0], ties.long[i, 1], draws)


@inlined
def _order_short_groups(word: np.uint64, groups: Words, draws: Words) -> None:
    """All the groups of one word: a vector of draws at a time, and then the rest one by one."""
    words, in_vectors = draws.shape[1], len(draws) - len(draws) % WORDS
    for d in range(0, in_vectors, WORDS):
        index = d * words + np.int64(word)
        ordered = bits = load_64(draws, index, words)
        for i in range(len(groups)):
            mask = repeat(groups[i, 1])
            ordered = (ordered | mask) ^ (mask & (mask >> count_ones(bits & mask)))
        store_64(draws, index, words, ordered)
    for d in range(in_vectors, len(draws)):
        ordered = bits = draws[d, word]
        for i in range(len(groups)):
            mask = groups[i, 1]
            ordered = (ordered | mask) ^ (mask & (mask >> np.uint64(count_ones(bits & mask))))
        draws[d, word] = ordered


@inlined
def _order_long_group(first: int, last: int, draws: Words) -> None:
    head, tail = np.uint64(first // 64), np.uint64(last // 64)
    head_mask, tail_mask = _ALL << np.uint64(first % 64), _ALL >> np.uint64(63 - last % 64)
    if head + 1 == tail and last - first < 63:  # a short group, across two words
        offset, mask = np.uint64(first % 64), ~(_ALL << np.uint64(last + 1 - first))
        for d in range(len(draws)):
            low, high = draws[d, head], draws[d, tail]
            non_events = mask >> np.uint64(count_ones(low & head_mask | high & tail_mask))
            draws[d, head] = (low | head_mask) ^ non_events << offset
            draws[d, tail] = (high | tail_mask) ^ non_events >> np.uint64(64) - offset
        return
    if head == tail:  # the group is a whole word
        head_mask = np.uint64(0)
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
