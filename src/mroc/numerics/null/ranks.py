"""Mid-p-values in the pool of the observed value and the null draws, all by counting."""

import numpy as np
from numpy.typing import NDArray

from mroc.data.sample import Floats, Integers
from mroc.numerics.null.compiler import compiled, inlined
from mroc.numerics.null.pool import Ranks
from mroc.numerics.null.tasks import Counts, NullDraws

TIE_TOLERANCE = 1e-12  # relative
_B_RESOLUTION = 1e-15  # B is a difference of heights up to 1, so smaller gaps are rounding

# Among the null draws, B is ranked on its leading 11 binary digits: about as many as the fast
# score gets right. Those ranks feed only the two moments of U.
_DIGITS = 10  # after the first
_OCTAVES = 32  # smaller values than 2⁻³² share the lowest bin
_LOWEST = (1023 - _OCTAVES) << _DIGITS
_BINS = (_OCTAVES << _DIGITS) + 2  # bin 0 is for the draws that have no B


def rank(null: NullDraws, events: int, expected_events: float, observed_b: float) -> Ranks:
    """Rank the observed N1 and B in the pool."""
    by_events = np.zeros(max(events, null.events.max()) + 1, dtype=np.int64)
    by_b = np.zeros(_BINS, dtype=np.int32)
    bins = np.empty(len(null.b), dtype=np.uint16)
    greater, equal = _tally(null, observed_b, bins, by_events, by_b)

    by_events[events] += 1
    pooled = len(null.b) + 1
    p_a = np.ones(len(by_events))
    _p_values_of_a(by_events, expected_events, pooled, p_a)
    if np.isnan(observed_b):
        return Ranks(float(p_a[events]), np.nan, np.nan, np.nan)

    with_b = pooled - int(by_b[0])
    p_b = (greater + (equal + 1) / 2) / with_b
    log_p_b = np.empty(_BINS)
    _log_p_values_of_b(by_b, observed_b, with_b, log_p_b)

    u_observed = -2 * (np.log(p_a[events]) + np.log(p_b))
    total, squares = _sum_u(null.events, bins, np.log(p_a), log_p_b, u_observed)
    mean = total / pooled
    variance = (squares - total * mean) / (pooled - 1)
    return Ranks(float(p_a[events]), p_b, float(u_observed + mean), variance)


@compiled
def _p_values_of_a(tally: Integers, expected_events: float, pooled: int, p: Floats) -> None:
    """The mid-p-value of A for each N1 that occurs, from the furthest from Σp to the nearest."""
    tolerance = TIE_TOLERANCE * expected_events  # the size of the rounding error in Σp
    low, high, greater = 0, len(tally) - 1, 0
    while low <= high:
        lead = abs(low - expected_events) - abs(high - expected_events)
        takes_low = lead >= -tolerance
        takes_high = lead <= tolerance and low < high  # both, if they mirror each other
        equal = takes_low * tally[low] + takes_high * tally[high]
        if equal and takes_low:
            p[low] = (greater + equal / 2) / pooled
        if equal and takes_high:
            p[high] = (greater + equal / 2) / pooled
        low, high, greater = low + takes_low, high - takes_high, greater + equal


@inlined
def _bin(b: float) -> np.uint16:
    # A positive float's bits, read as an integer, sort as the float does.
    leading: int = np.float64(b).view(np.int64).item() >> (52 - _DIGITS)
    return np.uint16(0 if np.isnan(b) else min(max(leading - _LOWEST + 1, 1), _BINS - 1))


@compiled
def _tally(
    null: NullDraws, observed: float, bins: NDArray[np.uint16], by_events: Integers, by_b: Counts
) -> tuple[int, int]:
    """Fill both histograms, and count the B above the observed one and equal to it."""
    tolerance = TIE_TOLERANCE * observed + _B_RESOLUTION
    greater = at_least = 0
    for d in range(len(bins)):
        greater += null.b[d] > observed + tolerance
        at_least += null.b[d] >= observed - tolerance
        bins[d] = _bin(null.b[d])
    first, events = 0, null.events[0]
    for d in range(len(bins)):
        by_b[bins[d]] += 1
        if null.events[d] != events:  # equal N1 come in stretches
            by_events[events] += d - first
            first, events = d, null.events[d]
    by_events[events] += len(bins) - first
    return greater, at_least - greater


@compiled
def _log_p_values_of_b(by_b: Counts, observed: float, with_b: int, log_p: Floats) -> None:
    by_b[_bin(observed)] += 1
    log_p[0] = 0  # a draw with one class takes p_B = 1
    index, greater = _BINS, 0
    while greater < with_b:
        index -= 1
        if by_b[index]:
            log_p[index] = np.log((greater + by_b[index] / 2) / with_b)
            greater += by_b[index]


@compiled
def _sum_u(
    events: Counts, bins: NDArray[np.uint16], log_p_a: Floats, log_p_b: Floats, centre: float
) -> tuple[float, float]:
    """The sums of U − centre and of its square over the null draws."""
    total = squares = 0.0
    for d in range(len(bins)):
        u = -2 * (log_p_a[np.uint32(events[d])] + log_p_b[bins[d]]) - centre
        total += u
        squares += u * u
    return total, squares
