"""The exact mROC test: A and B against their distribution in simulated outcomes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from mroc.calibration.combination import MrocResult, combine, observed_b, observed_difference
from mroc.calibration.result import Result
from mroc.censoring import CensoredSample
from mroc.curves import mroc_of
from mroc.method import Draws
from mroc.null.pool import rank_pool
from mroc.sample import Sample


def exact_tests(sample: Sample, draws: Draws) -> dict[str, Result]:
    return unified(sample, draws).parts()


def unified(sample: Sample, draws: Draws) -> MrocResult:
    mroc = mroc_of(sample)
    b = observed_b(sample, mroc)
    with _progress(draws) as advance:
        options = draws.n_draws, draws.rng, draws.workers, advance
        # These imports load Numba.
        if isinstance(sample, CensoredSample) and sample.is_censored:
            from mroc.null.censored import censored_null

            events, null_b = censored_null(sample, mroc, *options)
            differences = np.r_[
                observed_difference(sample), (events - sample.expected_events) / sample.n
            ]
            ranks = rank_pool(np.abs(differences), np.r_[b, null_b])
        else:
            from mroc.null.distribution import null_distribution
            from mroc.null.ranks import rank

            null = null_distribution(sample.groups, mroc, b, *options)
            ranks = rank(null, sample.events, sample.expected_events, b)
    return combine(sample, b, ranks, draws.n_draws)


@contextmanager
def _progress(draws: Draws) -> Iterator[Callable[[float], object]]:
    if not draws.progress:
        yield lambda _: None
        return
    from tqdm import tqdm

    layout = "Null draws {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
    # The pieces are fractions, so the total has room for their rounding.
    with tqdm(total=draws.n_draws * (1 + 1e-9), bar_format=layout, leave=False) as bar:
        yield bar.update
