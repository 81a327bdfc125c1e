"""The mROC test: against simulated outcomes, or against the large-sample limit of A and B."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mroc.data.censored import CensoredSample
from mroc.data.columns import check_count, check_workers
from mroc.data.construction import make_sample
from mroc.data.doubts import warn_if_refuted
from mroc.data.sample import MAX_DRAWS, Sample
from mroc.errors import InputError, warn
from mroc.methods.combination import MrocResult, combine, observed_b, observed_difference
from mroc.methods.method import Draws
from mroc.methods.results import Result
from mroc.numerics.curves import mroc_of
from mroc.numerics.null.pool import Ranks, rank_pool
from mroc.progress import progress_bar

Seed = int | np.random.SeedSequence | np.random.Generator | None


def mroc_test(
    y: ArrayLike,
    p: ArrayLike,
    *,
    time: ArrayLike | None = None,
    horizon: float | None = None,
    censoring_groups: int | str = 1,
    method: str = "exact",
    n_draws: int = 100_000,
    rng: Seed = None,
    workers: int = 1,
    progress: bool | None = None,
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
    censoring_groups : int or "auto"
        Estimate censoring within this many groups of risk. Use 5 if it depends on risk.
    method : {"exact", "asymptotic"}
        Simulate outcomes from the risks, or use the large-sample limit. That needs no seed, except
        with censoring, where it simulates a smaller cohort.
    n_draws : int
        The number of simulated sets of outcomes.
    rng : int, Generator or None
        A seed or a NumPy generator.
    workers : int
        Threads, or -1 for all cores. The result is the same.
    progress : bool, optional
        Show a bar on standard error. By default, one appears after two seconds.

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
    sample = make_sample(y, p, time, horizon, censoring_groups)
    return by_method(sample, method, draws)


def by_method(sample: Sample, method: str, draws: Draws) -> MrocResult:
    if method not in ("exact", "asymptotic"):
        raise InputError(f'method must be "exact" or "asymptotic", not {method!r}.')
    warn_if_refuted(sample)
    return unified(sample, draws) if method == "exact" else asymptotic(sample, draws)


def check_draws(n_draws: int, rng: Seed, workers: int, progress: bool | None) -> Draws:
    n_draws = check_count(n_draws, "n_draws", 1, MAX_DRAWS)
    try:
        whole = int(rng) if isinstance(rng, float) and rng.is_integer() else rng
        generator = np.random.default_rng(whole)
    except (TypeError, ValueError):
        raise InputError(
            f"rng must be a whole number from 0 up, or a NumPy generator, not {rng!r:.60}."
        ) from None
    return Draws(n_draws, generator, check_workers(workers), progress)


def exact_tests(sample: Sample, draws: Draws) -> dict[str, Result]:
    return unified(sample, draws).parts()


def unified(sample: Sample, draws: Draws) -> MrocResult:
    b = observed_b(sample)
    if isinstance(sample, CensoredSample) and sample.is_censored:
        return combine(sample, b, _censored_ranks(sample, b, sample, draws), draws.n_draws)
    from mroc.numerics.null.distribution import null_distribution  # these load Numba
    from mroc.numerics.null.ranks import rank

    with progress_bar("Null draws", draws.n_draws, draws.progress) as advance:
        options = draws.n_draws, draws.rng, draws.workers, advance
        null = null_distribution(sample.groups, mroc_of(sample), b, *options)
    return combine(sample, b, rank(null, sample.events, sample.expected_events, b), draws.n_draws)


def _censored_ranks(sample: Sample, b: float, drawn: CensoredSample, draws: Draws) -> Ranks:
    """Among null draws of the cohort `drawn`, which is the sample or a part of it."""
    from mroc.numerics.null.censored import censored_null  # loads Numba

    with progress_bar("Null draws", draws.n_draws, draws.progress) as advance:
        options = draws.n_draws, draws.rng, draws.workers, advance
        events, null_b = censored_null(drawn, mroc_of(drawn), *options)
    null_a, scale = np.abs(events - drawn.expected_events) / drawn.n, math.sqrt(drawn.n / sample.n)
    a = abs(observed_difference(sample))
    return rank_pool(np.r_[a, scale * null_a], np.r_[b, scale * null_b])


RESOLUTION = 1e-4  # a smaller p_B rests on too few of the limit's points

# Where it has been compared with the exact test.
FEWEST_EVENTS = 100
FEWEST_RISKS = 200
LARGEST_TIE = 0.05

THINNED_EVENTS = 1000  # of the rarer outcome, which a censored cohort keeps for its null


def asymptotic_tests(sample: Sample, draws: Draws) -> dict[str, Result]:
    return {f"{name}_asymptotic": part for name, part in asymptotic(sample, draws).parts().items()}


def asymptotic(sample: Sample, draws: Draws) -> MrocResult:
    if isinstance(sample, CensoredSample) and sample.is_censored:
        return _by_thinning(sample, draws)
    return _by_the_limit(sample)


def _by_the_limit(sample: Sample) -> MrocResult:
    groups = sample.groups
    # Outcomes whose risks are near 0 or 1 hardly vary, and so count for less.
    variance = groups.size @ (groups.risk * (1 - groups.risk))
    has_events = min(sample.events, sample.n - sample.events, 4 * variance) >= FEWEST_EVENTS
    _warn_if_untried(sample, has_events)
    from mroc.numerics.null.limit import rank_in_limit  # loads more of SciPy

    b = observed_b(sample)
    return combine(sample, b, rank_in_limit(groups, sample.events, b), n_draws=0)


def _by_thinning(sample: CensoredSample, draws: Draws) -> MrocResult:
    """√n · A and √n · B have limits, so the null of a smaller, similar cohort will do."""
    rarer = min(sample.events, int((~sample.unknown).sum()) - sample.events)
    thinned = sample
    if rarer > THINNED_EVENTS:
        _warn_if_untried(sample, has_events=True)
        m = round(sample.n * THINNED_EVENTS / rarer)
        by_risk = np.lexsort((sample.status, sample.time, sample.logit, sample.risk))
        thinned = sample.take(by_risk[((np.arange(m) + 0.5) * sample.n / m).astype(int)])
    b = observed_b(sample)
    found = combine(sample, b, _censored_ranks(sample, b, thinned, draws), draws.n_draws)
    return replace(found, method="asymptotic")


def _warn_if_untried(sample: Sample, has_events: bool) -> None:
    sizes = sample.groups.size
    if not (has_events and len(sizes) >= FEWEST_RISKS and sizes.max() <= LARGEST_TIE * sample.n):
        warn(
            f"The large-sample test is known to hold only with at least {FEWEST_EVENTS} events "
            f"and non-events that are not all but certain, and {FEWEST_RISKS} distinct risks, "
            f"none shared by over {LARGEST_TIE:.0%} of the subjects. Use the exact method instead."
        )


def exact_seconds(n: int, draws: int, is_censored: bool) -> float:
    if is_censored:
        return 0.003 + draws * (300 + 8 * n) / 1e9
    templates = min(draws, 4 * math.sqrt(n))
    return 0.001 + (draws * (28 + n * (0.16 if n <= 4096 else 0.3)) + 7 * n * templates) / 1e9


def asymptotic_seconds(n: int, draws: int, is_censored: bool) -> float:
    thinned = min(n, 10 * THINNED_EVENTS)  # if a tenth have the event
    return 2e-7 * n + (exact_seconds(thinned, draws, True) if is_censored else 0.05)
