"""The statistic B of one draw: fast, within a known error, and exactly.

With C_k events in the first k rows, B = Σ|C_k − m_k| / (N0 · N1), where the template m depends on
the risks and on N1 alone. docs/kernel.md derives this.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mroc.data.sample import Floats, Integers
from mroc.numerics.null.compiler import called, inlined
from mroc.numerics.null.tasks import Counts
from mroc.numerics.null.vectors import (
    Vector,
    Words,
    absolute,
    add_pairs,
    as_16_bit,
    as_bytes,
    byte_distances,
    clamp,
    count_ones,
    float_distance,
    gather_128,
    load_128,
    repeat,
    repeat_last,
    running_total,
    store_sums,
)
from mroc.numerics.null.width import BITS

RUN = 8  # rows in a byte
FRACTION_BITS = 3
UNIT = 1 << FRACTION_BITS  # the fixed-point 1
REACH = RUN + 1  # from further away than this, C cannot meet m within one run
RUNS = 16  # in a block, which is 128 bits
SIDE_BY_SIDE = BITS // 128  # draws in a vector
BLOCK = RUN * RUNS

_RUNNING_COUNTS = (np.arange(256)[:, None] >> np.arange(RUN) & 1).cumsum(axis=1, dtype=float)


class Template(NamedTuple):
    """The template of one event count, in full and in fixed point."""

    m: Floats
    starts: NDArray[np.int16]  # ⌊m⌋ before each run, by block; the even runs first
    rises: NDArray[np.uint8]  # (m − start + REACH) · UNIT, by block, row and run
    floors: Floats  # these three are room to work in, by row of a block
    rounded: NDArray[np.uint8]
    errors: Floats


class Staircase(NamedTuple):
    """The mROC's vertices, and the number of rows up to each."""

    fpr: Floats
    tpr: Floats
    rows: Integers


@called
def fill_template(mroc: Staircase, events: int, m: Floats) -> None:
    """Walk the mROC, stretched over an N0 × N1 grid of unit cells.

    It crosses one cell (i, j) of each anti-diagonal k = i + j + 1, and m_k is j plus the area
    beneath it in that cell.
    """
    n = mroc.rows[-1]
    non_events = n - events
    i = j = 0
    x = area = 0.0
    for vertex in range(len(mroc.fpr) - 1):
        y, x_end = mroc.tpr[vertex] * events, mroc.fpr[vertex + 1] * non_events
        while y > j + 1:  # out through the top
            m[i + j + 1] = j + area + (i + 1 - x)
            j, area = j + 1, 0.0
        while x_end > i + 1:  # out through the right side
            m[i + j + 1] = j + area + (i + 1 - x) * (y - j)
            i, x, area = i + 1, i + 1.0, 0.0
        area += (x_end - x) * (y - j)
        x = x_end
    m[0] = 0
    m[i + j + 1] = j + area
    for k in range(i + j + 2, len(m)):  # up the right edge, then level over the spare rows
        m[k] = min(k - non_events, events)


@called
def round_template(template: Template) -> float:
    """Fill in the fixed-point form. Return the most that the rounding can change a distance."""
    m, starts, rises, floors, rounded, errors = template
    errors[:] = 0
    for block in range(len(starts)):
        own, by_run = m[np.uint64(block * BLOCK) :], rises[np.uint64(block)]
        for run in range(RUNS):
            start = np.int32(own[np.uint64(run * RUN)])
            starts[block, run % 2 * 8 + run // 2] = start  # wraps around, as the count C does
            for row in range(RUN):
                floors[run * RUN + row] = start
        for k in range(BLOCK):  # a loop of its own, which LLVM can vectorise
            rise = (own[k + 1] - floors[k] + REACH) * UNIT
            rounded[k] = whole = np.int32(rise + 0.5)
            errors[k] += abs(rise - whole)
        for row in range(RUN):
            for run in range(RUNS):
                by_run[row, run] = rounded[run * RUN + row]
    error = 0.0
    for part in errors:
        error += part
    return error / UNIT


@inlined
def fast_distances(bits: Words, rows: Counts, template: Template, distances: Floats) -> None:
    """Σ|C_k − m_k| in fixed point, of the first draws that `rows` picks from `bits`.

    Each draw has 128 bits of the vector, and each byte follows one run of eight rows.
    """
    count = repeat(np.int16(0))
    near, far = repeat(np.int64(0)), repeat(np.int32(0))
    for block in range(len(template.starts)):
        outcomes = gather_128(bits, rows, bits.shape[1], 2 * block)

        # C − m before each run. This needs 16 bits, so even and odd runs go apart.
        events = as_16_bit(count_ones(as_bytes(outcomes)))
        even_events, odd_events = events & 255, events >> 8
        count = repeat_last(count) + running_total(even_events + odd_events)
        even_gap = count - odd_events - even_events - _for_each_draw(template.starts, block * RUNS)
        odd_gap = count - odd_events - _for_each_draw(template.starts, block * RUNS + 8)

        # A run that starts out of reach stays on its side. Moving it closer takes the same
        # amount off each of its rows, and lets the rest be done in bytes.
        even, odd = clamp(even_gap, -REACH, REACH), clamp(odd_gap, -REACH, REACH)
        far = far + add_pairs(absolute(even_gap - even) + absolute(odd_gap - odd))
        c = as_bytes(even + (odd << 8) + 257 * REACH << FRACTION_BITS)

        rises = template.rises[block]
        c, near = _four_rows(outcomes, 0, rises, c, near)
        c, near = _four_rows(outcomes, 4, rises, c, near)
    store_sums(distances, near + (add_pairs(far) << FRACTION_BITS + 3), 1 / UNIT)  # 2³ rows a run


@inlined
def _for_each_draw(array: NDArray[np.integer], index: int) -> Vector:
    return load_128(array, index, 0)


@inlined
def _four_rows(
    outcomes: Vector, first: int, rises: NDArray[np.uint8], c: Vector, total: Vector
) -> tuple[Vector, Vector]:
    """Add each row's outcome to C, and |C − m| to the total. LLVM unrolls four rows, not eight."""
    for row in range(first, first + 4):
        shift = row - FRACTION_BITS
        c = c + (as_bytes(outcomes >> shift if shift > 0 else outcomes << -shift) & UNIT)
        total = total + byte_distances(c, _for_each_draw(rises, row * RUNS))
    return c, total


@inlined
def exact_distance(bits: Words, m: Floats) -> float:
    """Σ|C_k − m_k| in double precision."""
    total = count = 0.0
    for word in range(len(m) // 64):
        part = 0.0  # summing by parts keeps the rounding error small
        for run in range(64 // RUN):
            rises = _RUNNING_COUNTS[bits[word] >> np.uint64(RUN * run) & np.uint64(255)]
            part += float_distance(rises, count, m[np.uint64(64 * word + RUN * run + 1) :])
            count += rises[RUN - 1]
        total += part
    return total
