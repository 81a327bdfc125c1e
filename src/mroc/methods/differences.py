"""One model less another on the same subjects, with paired intervals."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np

from mroc.data.censored import weights_of
from mroc.data.sample import Floats, Sample
from mroc.methods.decisions import benefit_terms
from mroc.methods.discrimination import auc_difference
from mroc.numerics.intervals import Estimate, error_of_mean, normal_interval
from mroc.numerics.resampling import with_interval


def differences(sample: Sample, first: Sample, thresholds: Sequence[float]) -> list[dict[str, Any]]:
    """In the AUC, the Brier score, and net benefit at each threshold."""
    found = [
        ("auc", np.nan, auc_difference(sample, first)),
        ("brier", np.nan, _of_means(sample, first, lambda x: (x.outcome - x.risk) ** 2)),
        *(
            ("net_benefit", t, _of_means(sample, first, partial(benefit_terms, threshold=t)))
            for t in thresholds
        ),
    ]
    return [{"measure": name, "threshold": t, **asdict(gap)} for name, t, gap in found]


def _of_means(sample: Sample, first: Sample, terms: Callable[[Sample], Floats]) -> Estimate:
    gaps = terms(sample) - terms(first)
    return with_interval(
        replace(sample, columns={"gap": gaps}),
        lambda x: float(np.mean(weights_of(x) * x.columns["gap"])),
        lambda _, mean: normal_interval(mean, error_of_mean(gaps)),
    )
