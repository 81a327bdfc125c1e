"""The mROC test: mean calibration (A), ROC equality (B), and their unified p-value."""

import os
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mroc.calibration.result import ChiSquareResult, Result, chi_square_pvalue
from mroc.checks import check_count, check_sample, warn_if_refuted
from mroc.curves import area_between, mroc_of, roc_of
from mroc.errors import warn
from mroc.method import Draws
from mroc.sample import MAX_DRAWS, Sample

Seed = int | np.random.SeedSequence | np.random.Generator | None


@dataclass(frozen=True, repr=False)
class MeanCalibrationResult(Result):
    """A, its p-value, and its direction: `difference` is mean outcome less mean risk."""

    difference: float


@dataclass(frozen=True, repr=False)
class MrocResult(ChiSquareResult):
    """The unified test, with the two tests that it combines."""

    mean_calibration: MeanCalibrationResult
    roc_equality: Result
    n_draws: int


def mroc_test(
    y: ArrayLike,
    p: ArrayLike,
    *,
    n_draws: int = 100_000,
    rng: Seed = None,
    workers: int = 1,
    progress: bool = False,
) -> MrocResult:
    """Test whether risks `p` are calibrated for outcomes `y`, with `n_draws` Monte Carlo draws.

    `rng` is a seed or a NumPy generator. `workers` is the number of threads (-1 for all cores),
    and does not change the result. `progress` shows a bar on standard error.

    >>> rng = np.random.default_rng(1)
    >>> risk = rng.uniform(size=500)
    >>> outcome = rng.uniform(size=500) < risk
    >>> mroc_test(outcome, risk**2, rng=1).pvalue < 0.001
    True
    """
    n_draws = check_count(n_draws, "n_draws", 1, MAX_DRAWS)
    workers = check_workers(workers)
    sample = check_sample(y, p)
    warn_if_refuted(sample)
    return unified(sample, n_draws, np.random.default_rng(rng), workers, progress)


def check_workers(workers: int) -> int:
    if workers == -1:
        allowed = getattr(os, "sched_getaffinity", None)  # what a cluster job was given
        return len(allowed(0)) if allowed else os.cpu_count() or 1
    return check_count(workers, "workers (unless -1, for all cores)", 1, 1024)


def exact_tests(sample: Sample, draws: Draws) -> dict[str, Result]:
    result = unified(sample, *draws)
    return {
        "mean_calibration": result.mean_calibration,
        "roc_equality": result.roc_equality,
        "unified": result,
    }


def unified(
    sample: Sample, n_draws: int, rng: np.random.Generator, workers: int = 1, progress: bool = False
) -> MrocResult:
    if not progress:
        return _test(sample, n_draws, rng, workers, lambda _: None)
    from tqdm import tqdm

    layout = "Null draws {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
    # The pieces are fractions, so the total has room for their rounding.
    with tqdm(total=n_draws * (1 + 1e-9), bar_format=layout, leave=False) as bar:
        return _test(sample, n_draws, rng, workers, bar.update)


def _test(
    sample: Sample,
    n_draws: int,
    rng: np.random.Generator,
    workers: int,
    advance: Callable[[float], object],
) -> MrocResult:
    from mroc.null.distribution import null_distribution  # loads Numba
    from mroc.null.ranks import rank

    groups, roc, mroc = sample.groups, roc_of(sample), mroc_of(sample)
    expected_events = float((groups.size * groups.risk).sum())
    difference = (sample.events - expected_events) / sample.n
    a, b = abs(difference), area_between(roc, mroc)
    if not roc.is_defined:
        warn("All outcomes are the same, so the AUC, B and the unified test are NaN. A is valid.")
    elif not mroc.is_defined:
        warn("The risks are all 0 or all 1, so the mAUC, B and the unified test are NaN.")

    null = null_distribution(groups, mroc, b, n_draws, rng, workers, advance)
    p_a, p_b, mean, variance = rank(null, sample.events, expected_events, b)

    if np.isnan(b):
        statistic = df = pvalue = np.nan
    elif len(groups.risk) == 1 or variance < 1e-12:  # B cannot vary, so A is the whole test
        statistic, df, pvalue = -2 * np.log(p_a), 2.0, p_a
    else:  # Brown's method: U / c is nearly chi-square on k degrees of freedom
        u = -2 * (np.log(p_a) + np.log(p_b))
        c, df = variance / (2 * mean), 2 * mean**2 / variance
        statistic = u / c
        pvalue = chi_square_pvalue(statistic, df)
    return MrocResult(
        statistic=float(statistic),
        pvalue=pvalue,
        df=df,
        mean_calibration=MeanCalibrationResult(a, p_a, difference),
        roc_equality=Result(b, p_b),
        n_draws=n_draws,
    )
