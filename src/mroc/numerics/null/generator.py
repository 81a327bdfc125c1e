"""Random bits. A stream is four SFC64 generators side by side (NumPy has one as `random.SFC64`).

A vector holds several streams, each with its own seed, so its width changes no stream's bits.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mroc.numerics.null.compiler import inlined
from mroc.numerics.null.vectors import Vector, Words, load_256, store_256
from mroc.numerics.null.width import BITS

STREAM_WORDS = 4  # that a stream gives at each step
STREAMS = BITS // 256  # in a vector
SEED_WORDS = 3 * STREAM_WORDS

_ONE = np.uint64(1)

State = tuple[Vector, Vector, Vector, np.uint64]


def new_seeds(count: int, rng: np.random.Generator) -> Words:
    return whole_vectors(rng.integers(2**64, size=(count, SEED_WORDS), dtype=np.uint64))


def whole_vectors(by_stream: NDArray[Any]) -> NDArray[Any]:
    """Add idle streams, to fill the last vector."""
    idle = np.zeros((-len(by_stream) % STREAMS, *by_stream.shape[1:]), by_stream.dtype)
    return np.concatenate((by_stream, idle)) if len(idle) else by_stream


@inlined
def start_generators(seeds: Words) -> State:
    """From the first `STREAMS` rows of `seeds`."""
    a = load_256(seeds, 0, SEED_WORDS)
    b = load_256(seeds, STREAM_WORDS, SEED_WORDS)
    return a, b, load_256(seeds, 2 * STREAM_WORDS, SEED_WORDS), _ONE


@inlined
def random_bits(state: State) -> tuple[Vector, State]:
    a, b, c, counter = state
    bits = a + b + counter
    return bits, (b ^ (b >> 11), c + (c << 3), ((c << 24) | (c >> 40)) + bits, counter + _ONE)


@inlined
def fill(words: Words, count: int, state: State) -> State:
    """Start each stream's row of `words` with `count` words, rounded up to whole steps."""
    for word in range(0, count, STREAM_WORDS):
        bits, state = random_bits(state)
        store_256(words, word, words.shape[1], bits)
    return state
