"""The one bootstrap. With censoring, each resample estimates the weights afresh."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from mroc.data.censored import CensoredSample
from mroc.data.sample import Floats, Sample, shared
from mroc.numerics.intervals import SCALES, Estimate, Scale, UndefinedError, normal_interval
from mroc.progress import with_progress

Statistic = Callable[[Sample], Any]

_ENOUGH_ROWS, _ENOUGH_EVENTS = 10_000, 300


def with_interval(
    sample: Sample,
    statistic: Callable[[Sample], Any],
    formula: Callable[[Sample, float], Estimate] | None = None,
    scale: Scale = "plain",
) -> Estimate:
    """A statistic with its interval: by its formula, or ± 1.96 bootstrap errors on `scale`.

    No formula allows for censoring. A statistic that returns an `Estimate` has seen to its own.
    """
    try:
        value = statistic(sample)
    except UndefinedError as reason:
        return Estimate(np.nan, note=str(reason))
    if isinstance(value, Estimate):
        return value
    if formula and not sample.is_censored:
        return formula(sample, value)
    values = _usable(statistic, sample, scale)
    error = np.nan if values is None else values.std(ddof=1) * _shrinkage(sample)
    return normal_interval(float(value), float(error), scale)


def percentile_limits(statistic: Callable[[Sample], Any], sample: Sample, estimate: Floats) -> Any:
    """95% limits for a statistic with a few wild resamples, which would swamp its error."""
    if (values := _usable(statistic, sample)) is None:
        return np.full((2, len(estimate)), np.nan)
    return estimate + (np.quantile(values, [0.025, 0.975], axis=0) - estimate) * _shrinkage(sample)


def bootstrap_errors(statistic: Callable[[Sample], Floats], sample: Sample) -> Floats:
    """For a statistic with many entries. NaN for any that over a tenth of the resamples lack."""
    values = np.ma.masked_invalid(_resampled(statistic, sample))
    errors = values.std(axis=0, ddof=1).filled(np.nan) * _shrinkage(sample)
    return np.asarray(np.where(values.count(axis=0) >= 0.9 * sample.resamples, errors, np.nan))


def resample_together(
    sample: Sample, statistics: Iterable[Statistic], progress: bool | None = False
) -> None:
    """Making a resample costs more than most statistics do, so those of a sample share one pass."""
    _kept(sample).update(
        _one_pass(sample, [x for x in statistics if x not in _kept(sample)], progress)
    )


@shared
def _kept(sample: Sample) -> dict[Statistic, list[Any]]:
    return {}


def _one_pass(
    sample: Sample, statistics: list[Statistic], progress: bool | None = False
) -> dict[Statistic, list[Any]]:
    """Each statistic's values, in the resamples in which it is defined."""
    values: dict[Statistic, list[Any]] = {statistic: [] for statistic in statistics}
    if values:
        for resample in with_progress(_resamples(sample), "Bootstrap", progress, sample.resamples):
            for statistic, found in values.items():
                with suppress(UndefinedError), np.errstate(divide="ignore", invalid="ignore"):
                    found.append(statistic(resample))
    return values


def _resampled(statistic: Statistic, sample: Sample) -> list[Any]:
    kept = _kept(sample)
    return (kept if statistic in kept else _one_pass(sample, [statistic]))[statistic]


def _usable(statistic: Statistic, sample: Sample, scale: Scale = "plain") -> Floats | None:
    """None if the statistic is undefined in over a tenth of the resamples."""
    with np.errstate(divide="ignore", invalid="ignore"):
        values = [SCALES[scale][0](value) for value in _resampled(statistic, sample)]
    values = [value for value in values if np.isfinite(value).all()]
    return np.array(values) if len(values) >= 0.9 * sample.resamples else None


def _shrinkage(sample: Sample) -> float:
    return float(np.sqrt(_resample_size(sample) / sample.n))


def _resample_size(sample: Sample) -> int:
    """From a large sample smaller ones will do, since errors shrink as 1 / √n."""
    return min(sample.n, max(_ENOUGH_ROWS, _ENOUGH_EVENTS * sample.n // max(sample.events, 1)))


def _resamples(sample: Sample) -> Iterator[Sample]:
    """From one order of the rows and one seed, so that an interval depends on the data alone."""
    seen = [sample.time, sample.status] if isinstance(sample, CensoredSample) else [sample.outcome]
    keys = [*seen, sample.logit, sample.risk]
    if isinstance(sample, CensoredSample) and sample.first_risk is not None:
        keys = [sample.logit, sample.risk, *seen, sample.first_risk]
    order = np.lexsort(
        [*(x for x in sample.columns.values() if x.ndim == 1 and x.dtype.kind == "f"), *keys]
    )
    rng = np.random.default_rng(0)
    for _ in range(sample.resamples):
        yield sample.take(order[np.sort(rng.integers(sample.n, size=_resample_size(sample)))])
