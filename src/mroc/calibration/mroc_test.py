"""The public mROC test, by either method."""

import os

import numpy as np
from numpy.typing import ArrayLike

from mroc.calibration.asymptotic import asymptotic
from mroc.calibration.combination import MrocResult
from mroc.calibration.unified import unified
from mroc.checks import check_count, warn_if_refuted
from mroc.errors import InputError
from mroc.follow_up import check_any_sample
from mroc.method import Draws
from mroc.sample import MAX_DRAWS, Sample

Seed = int | np.random.SeedSequence | np.random.Generator | None


def mroc_test(
    y: ArrayLike,
    p: ArrayLike,
    *,
    time: ArrayLike | None = None,
    horizon: float | None = None,
    censoring_groups: int = 1,
    method: str = "exact",
    n_draws: int = 100_000,
    rng: Seed = None,
    workers: int = 1,
    progress: bool = False,
) -> MrocResult:
    """Test whether predicted risks are calibrated, by the model-based ROC curve.

    The test joins two statistics: A = |Σ(y − p)| / n, and the area B between the ROC curve and
    the mROC.

    Parameters
    ----------
    y : array_like
        Outcomes, 0 or 1. With `time`: 0 (censored), 1 (the event) or 2 (a competing event).
    p : array_like
        Predicted risks, from 0 to 1. With `time`: of the event by the horizon.
    time : array_like, optional
        Each subject's time to the event, to a competing event or to censoring.
    horizon : float, optional
        The time for which the risks are predicted, in the unit of `time`.
    censoring_groups : int
        Estimate censoring within this many groups of risk. Use 5 if it depends on risk.
    method : {"exact", "asymptotic"}
        Simulate outcomes from the risks, or use the large-sample limit, which needs no seed.
    n_draws : int
        The number of simulated sets of outcomes.
    rng : int, Generator or None
        A seed or a NumPy generator.
    workers : int
        Threads, or -1 for all cores. The result is the same.
    progress : bool
        Show a bar on standard error.

    Returns
    -------
    MrocResult
        The unified test, with the tests of A and B inside it.

    References
    ----------
    Sadatsafavi, Saha-Chaudhuri and Petkau, arXiv:2003.00316. Censoring and the large-sample limit
    are our extensions: see docs/method.md.

    Examples
    --------
    >>> rng = np.random.default_rng(1)
    >>> risk = rng.uniform(size=500)
    >>> outcome = rng.uniform(size=500) < risk
    >>> mroc_test(outcome, risk**2, rng=1).pvalue < 0.001
    True
    """
    draws = check_draws(n_draws, rng, workers, progress)
    sample = check_any_sample(y, p, time, horizon, censoring_groups)
    return by_method(sample, method, draws)


def by_method(sample: Sample, method: str, draws: Draws) -> MrocResult:
    if method not in ("exact", "asymptotic"):
        raise InputError(f'method must be "exact" or "asymptotic", not {method!r}.')
    warn_if_refuted(sample)
    return unified(sample, draws) if method == "exact" else asymptotic(sample)


def check_draws(n_draws: int, rng: Seed, workers: int, progress: bool) -> Draws:
    n_draws = check_count(n_draws, "n_draws", 1, MAX_DRAWS)
    if workers == -1:
        allowed = getattr(os, "sched_getaffinity", None)  # what a cluster job was given
        workers = len(allowed(0)) if allowed else os.cpu_count() or 1
    workers = check_count(workers, "workers (unless -1, for all cores)", 1, 1024)
    return Draws(n_draws, np.random.default_rng(rng), workers, progress)
