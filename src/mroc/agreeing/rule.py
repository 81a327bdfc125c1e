"""Whether a cell differs, and whether a method is shifted over all its scenarios."""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy import stats

from mroc.agreeing.sides import Cell
from mroc.data.sample import Floats
from mroc.methods.results import normal_pvalue

_FEW = 25  # a sum of counts with less variance than this is too skewed for the normal curve
_ROUND_OFF = 1e-9


class Gap(NamedTuple):
    """Ours less theirs, in one cell."""

    difference: float
    mcse: float
    pvalue: float
    evidence: float  # what it adds to its method's shift, with the variance of that
    variance: float
    counts: tuple[int, int, int, int] | None = None  # of rates: our hits and trials, and theirs


def between_rates(ours: Cell, theirs: Cell) -> Gap:
    """Fisher's exact test, with the counts that lie nearest each other and round as printed."""
    n, m = round(ours.iterations), round(theirs.iterations)
    our_hits = _nearest_count(ours, theirs.value)
    their_hits = _nearest_count(theirs, our_hits / n)
    pooled = (n * ours.value + m * theirs.value) / (n + m)
    pvalue = stats.fisher_exact(
        np.array([[our_hits, n - our_hits], [their_hits, m - their_hits]])
    ).pvalue
    gap = _gap(ours, theirs, pooled * (1 - pooled) * (1 / n + 1 / m))
    return gap._replace(pvalue=float(pvalue), counts=(our_hits, n, their_hits, m))


def between_summaries(ours: Cell, theirs: Cell) -> Gap:
    """A z-test of the difference, less half of the last digit."""
    our_error = ours.mcse + ours.mcse_rounding
    their_error = theirs.mcse + theirs.mcse_rounding
    if np.isnan(their_error):
        their_error = our_error * np.sqrt(ours.iterations / theirs.iterations)
    return _gap(ours, theirs, our_error**2 + their_error**2)


def in_pairs(differences: Floats, is_rate: bool) -> Gap:
    """For two runs with the same samples. Rates have McNemar's exact test."""
    differences = np.where(np.abs(differences) < _ROUND_OFF, 0, differences)
    count, mean = len(differences), float(differences.mean())
    if is_rate:
        wins, discordant = int((differences > 0).sum()), int(np.count_nonzero(differences))
        pvalue = stats.binomtest(wins, discordant).pvalue if discordant else 1.0
        variance = discordant / count**2
    else:
        variance = float(differences.var(ddof=1)) / count
        pvalue = (
            2 * stats.t.sf(abs(mean) / np.sqrt(variance), count - 1)
            if variance
            else float(not mean)
        )
    return Gap(mean, np.sqrt(variance), float(pvalue), mean, variance)


def shift(gaps: Sequence[Gap]) -> tuple[float, float, float]:
    """The mean difference, its error, and the p-value of the sum against its variance."""
    total, variance = sum(x.evidence for x in gaps), sum(x.variance for x in gaps)
    pvalue = _z_test(total, variance)
    counts = [gap.counts for gap in gaps if gap.counts]
    if counts and sum(x.variance * min(x.counts[1::2]) ** 2 for x in gaps if x.counts) < _FEW:
        pvalue = max(pvalue, _exact_sum(counts))
    error = np.sqrt(sum(gap.mcse**2 for gap in gaps)) / len(gaps)
    return float(np.mean([gap.difference for gap in gaps])), float(error), pvalue


def _gap(ours: Cell, theirs: Cell, variance: float) -> Gap:
    difference, rounding = ours.value - theirs.value, ours.rounding + theirs.rounding
    slack = rounding + _ROUND_OFF * abs(ours.value)
    surely = math.copysign(max(abs(difference) - slack, 0), difference)
    whole = variance + (ours.rounding**2 + theirs.rounding**2) / 3  # a uniform error's
    # Where the rounding is coarser than the noise, it errs the same way in each scenario, as when
    # every rate of 0.002 is printed as 0.00. Then only what it cannot explain counts.
    evidence = surely if variance < (2 * slack) ** 2 else difference
    return Gap(
        difference,
        np.sqrt(whole),
        _z_test(surely, variance),
        evidence,
        variance if evidence == surely else whole,
    )


def _z_test(difference: float, variance: float) -> float:
    return normal_pvalue(difference / np.sqrt(variance)) if variance else float(not difference)


def _nearest_count(cell: Cell, rate: float) -> int:
    n = round(cell.iterations)
    least = max(math.ceil((cell.value - cell.rounding) * n - _ROUND_OFF), 0)
    most = min(math.floor((cell.value + cell.rounding) * n + _ROUND_OFF), n)
    return min(max(round(rate * n), least), most) if least <= most else round(cell.value * n)


def _exact_sum(counts: Sequence[tuple[int, int, int, int]]) -> float:
    """The sum of their hits, given each scenario's total: Fisher's test in strata."""
    chances, above_least = [], 0
    for ours, n, theirs, m in counts:
        possible = np.arange(max(ours + theirs - n, 0), min(ours + theirs, m) + 1)
        chances.append(stats.hypergeom.pmf(possible, n + m, ours + theirs, m))
        above_least += theirs - possible[0]
    of_sum = reduce(np.convolve, chances)
    return float(min(1, 2 * of_sum[: above_least + 1].sum(), 2 * of_sum[above_least:].sum()))
