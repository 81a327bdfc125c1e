"""Random bits, from four SFC64 generators side by side (NumPy has one as `random.SFC64`)."""

import numpy as np

from mroc.null.compiler import inlined
from mroc.null.vectors import WORDS, Vector, Words, load, repeat, store

State = tuple[Vector, Vector, Vector, Vector]


def new_seeds(count: int, rng: np.random.Generator) -> Words:
    return rng.integers(2**64, size=(count, 3 * WORDS), dtype=np.uint64)


@inlined
def start_generators(seed: Words) -> State:
    return load(seed, 0), load(seed, WORDS), load(seed, 2 * WORDS), repeat(np.uint64(1))


@inlined
def random_bits(state: State) -> tuple[Vector, State]:
    a, b, c, counter = state
    bits = a + b + counter
    return bits, (b ^ (b >> 11), c + (c << 3), ((c << 24) | (c >> 40)) + bits, counter + 1)


@inlined
def fill(words: Words, state: State) -> State:
    """Write whole vectors, so the buffer behind `words` must have room to round up."""
    for word in range(0, len(words), WORDS):
        bits, state = random_bits(state)
        store(words, word, bits)
    return state
