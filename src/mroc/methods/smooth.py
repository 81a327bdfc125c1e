"""Our own test, in the family of Neyman's smooth tests. docs/method.md defines it."""

from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, eval_legendre, expit, gammaln, xlogy

from mroc.data.construction import make_sample
from mroc.data.doubts import warn_if_refuted
from mroc.data.sample import Floats, Sample
from mroc.methods.recalibration import likelihood_ratio
from mroc.methods.results import ChiSquareResult
from mroc.numerics.logistic import Binomials, uncertain_groups
from mroc.numerics.quadrature import POINTS, WEIGHTS

_DIRECTIONS = np.array([2, 4, 8])
_PRIOR = np.array([1 / 2, 1 / 4, 1 / 4])
_EVIDENCE = 9  # of the middling fault that the test is tuned to
_LEAST_LEFT = 0.1
_MOST_KURTOSIS = 0.15


def smooth_test(y: ArrayLike, p: ArrayLike) -> ChiSquareResult:
    """Test calibration against smooth faults anywhere in the range of risks, with no simulation.

    The statistic is a log Bayes factor for a fault in two, four or eight directions. `df` is the
    number of shapes of fault that these risks can support.

    Parameters
    ----------
    y : array_like
        Outcomes, 0 or 1.
    p : array_like
        Predicted risks, from 0 to 1.

    Returns
    -------
    ChiSquareResult

    Examples
    --------
    >>> p = np.linspace(0.05, 0.95, 400)
    >>> y = np.random.default_rng(1).random(400) < np.where(p > 0.8, 0.6, p)
    >>> smooth_test(y, p).pvalue < 0.001
    True
    """
    sample = make_sample(y, p)
    warn_if_refuted(sample)
    return smooth(sample)


def smooth(sample: Sample) -> ChiSquareResult:
    line, data = likelihood_ratio(sample), uncertain_groups(sample)
    z = (
        shapes(data) @ (data.events - data.size * expit(data.logit))
        if line.df == 2
        else np.empty(0)
    )
    count = int(line.df) + len(z)
    if count == 0 or np.isinf(line.statistic):
        return ChiSquareResult(line.statistic, line.pvalue, count)
    level, rate = _terms(count)
    t = line.statistic + np.array([0, z[:2] @ z[:2], z @ z])
    statistic = float(np.logaddexp.reduce(level + rate * t))
    return ChiSquareResult(
        statistic, smooth_tail(statistic, count) if len(z) else line.pvalue, count
    )


def shapes(data: Binomials) -> Floats:
    """φ_3 and on, for tie groups by falling risk. None of this looks at the outcomes."""
    spread = expit(data.logit) * expit(-data.logit)
    w = data.size * spread
    v = 1 - (w.cumsum() - w / 2) / w.sum()
    legendre = (eval_legendre(degree, 2 * v - 1) for degree in range(1, 8))
    kept, count = np.empty((_DIRECTIONS[-1], len(w))), 0
    x = data.logit - data.logit[len(w) // 2]  # centred, so that close risks keep their digits
    for shape in chain([np.ones_like(w), x], legendre):
        rest = shape - kept[:count] @ (w * shape) @ kept[:count]
        if (left := w @ rest**2) <= (_LEAST_LEFT * (w @ shape**2) if count >= 2 else 0):
            continue
        kept[count] = rest / np.sqrt(left)
        if count < 2 or (w * (1 - 6 * spread)) @ (kept[count] ** 2) ** 2 <= _MOST_KURTOSIS:
            count += 1
        if count == len(kept):
            break
    return kept[2:count]


def _terms(count: int) -> tuple[Floats, Floats]:
    """The statistic is log Σ exp(level + rate · T_d)."""
    d = np.minimum(_DIRECTIONS, count)
    return np.log(_PRIOR) - d / 2 * np.log1p(_EVIDENCE / d), _EVIDENCE / (d + _EVIDENCE) / 2


def smooth_tail(statistic: float, count: int) -> float:
    """P(L alone is too large) + P(else L and the first block are) + P(else all three are)."""
    level, rate = _terms(count)
    blocks = 2, min(count, 4) - 2, count - 4  # their degrees of freedom

    def tail(step: int, total: Floats, rest: Floats) -> Any:
        """Given the sum so far, and the log of what the later terms must still reach."""
        needed = np.maximum(_solve(level[step:], rate[step:], rest) - total, 0)
        found = chdtrc(blocks[step], needed)
        if step == 2 or blocks[step + 1] <= 0:
            return found
        x = needed[..., None] * POINTS
        later = total[..., None] + x
        gap = np.minimum(level[step] + rate[step] * later - rest[..., None], -1e-300)
        beyond = tail(step + 1, later, rest[..., None] + np.log(-np.expm1(gap)))
        return found + needed * ((_density(np.maximum(x, 1e-300), blocks[step]) * beyond) @ WEIGHTS)

    return min(float(tail(0, np.array(0.0), np.array(statistic))), 1.0)


def _solve(level: Floats, rate: Floats, target: Floats) -> Any:
    """The t at which log Σ exp(level + rate · t) is the target, by Newton's method from above."""
    t = ((target[..., None] - level) / rate).min(axis=-1)
    for _ in range(4 if len(level) > 1 else 0):  # the function is all but a straight line
        terms = np.exp(level + rate * t[..., None] - target[..., None])
        total = terms.sum(axis=-1)
        t = t - np.log(total) * total / (terms @ rate)
    return t


def _density(x: Floats, df: int) -> Any:
    return np.exp(xlogy(df / 2 - 1, x / 2) - x / 2 - gammaln(df / 2)) / 2
