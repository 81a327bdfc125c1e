"""Order each tie group of a draw with its events last, so that its path is the lower staircase."""

from typing import NamedTuple

import numpy as np

from mroc.null.compiler import inlined
from mroc.null.vectors import Words, count_ones
from mroc.sample import Integers

_ALL = ~np.uint64(0)


class Ties(NamedTuple):
    """The groups of two or more rows. Those inside one 64-bit word, the usual kind, go faster."""

    masks: Words  # the bits of each short group
    words: Integers  # for each word with short groups: its number, and its range in `masks`
    long: Integers  # for each other group: its first row and its last


def find_ties(size: Integers) -> Ties:
    last, size = size.cumsum()[size > 1] - 1, size[size > 1]
    first = last + 1 - size
    short = (first // 64 == last // 64) & (size < 64)
    masks = ~(_ALL << size[short].astype(np.uint64)) << (first[short] % 64).astype(np.uint64)
    word = first[short] // 64
    edges = np.flatnonzero(np.diff(word, prepend=-1, append=-1))
    words = np.column_stack((word[edges[:-1]], edges[:-1], edges[1:]))
    return Ties(masks, words, np.column_stack((first[~short], last[~short])))


@inlined
def put_events_last(ties: Ties, draws: Words) -> None:
    for i in range(len(ties.words)):
        word, masks = np.uint64(ties.words[i, 0]), ties.masks[ties.words[i, 1] : ties.words[i, 2]]
        _order_short_groups(word, masks, draws)
    for i in range(len(ties.long)):
        _order_long_group(ties.long[i, 0], ties.long[i, 1], draws)


@inlined
def _order_short_groups(word: np.uint64, masks: Words, draws: Words) -> None:
    tied = np.uint64(0)
    for mask in masks:
        tied |= mask
    for d in range(len(draws)):
        bits, non_events = draws[d, word], np.uint64(0)
        for mask in masks:
            non_events |= mask & (mask >> np.uint64(count_ones(bits & mask)))
        draws[d, word] = (bits | tied) ^ non_events


@inlined
def _order_long_group(first: int, last: int, draws: Words) -> None:
    head, tail = np.uint64(first // 64), np.uint64(last // 64)
    head_mask, tail_mask = _ALL << np.uint64(first % 64), _ALL >> np.uint64(63 - last % 64)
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
