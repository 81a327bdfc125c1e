"""The whole analysis of one model on one cohort."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtr

from mroc.data.doubts import looks_like_survival, looks_rounded
from mroc.data.sample import Floats, Sample
from mroc.errors import InputError, check_known, counted, warn
from mroc.methods.accuracy import brier
from mroc.methods.combination import observed_difference
from mroc.methods.decisions import AtThresholds
from mroc.methods.method import Method, prepare
from mroc.methods.mroc import Seed, by_method, check_draws
from mroc.methods.results import Result
from mroc.methods.robust import is_notably_wider
from mroc.methods.table import BY_RESULT, EXACT, MEASURES, METHODS, TESTS
from mroc.numerics.curves import mroc_of, roc_of
from mroc.numerics.intervals import Estimate
from mroc.validation.result import Validation

DEFAULT_SEED = 1


class Analysis(NamedTuple):
    """What to do with each sample. Each starts from the same seed."""

    n_draws: int = 100_000
    rng: Seed = DEFAULT_SEED
    workers: int = 1
    progress: bool | None = False
    method: str = "exact"
    thresholds: Floats | None = None
    tests: Sequence[str] | str | None = None  # beside the mROC test; None for the usual ones
    intervals: str = "classical"


def analyse(sample: Sample, development: Sample | None, how: Analysis) -> Validation:
    draws = check_draws(how.n_draws, how.rng, how.workers, how.progress)
    tests = [how.tests] if isinstance(how.tests, str) else how.tests
    named = None if tests is None else [str(name) for name in tests]
    others = _other_methods(sample, named)
    headline = by_method(sample, how.method, draws)
    results: dict[str, Any] = headline.parts()
    at = (
        [AtThresholds(tuple(how.thresholds))]
        if sample.is_censored and how.thresholds is not None
        else []
    )
    prepare(sample, others, at, how.progress)
    for other in others:
        results |= other(sample, draws)
    measures = {name: results.pop(name) for name in MEASURES if name in results}
    if sample.impossible_rows and looks_rounded(sample):
        measures |= _without_impossible_rows(sample)
    auc = measures["auc"]
    if auc.estimate in (0, 1) and np.isnan(auc.low):
        warn("The risks separate the outcomes perfectly, so the AUC has no interval.")
    if np.fmax(auc.estimate, auc.high) < 0.5 and not looks_like_survival(sample):
        warn("The AUC is well below 0.5. Is the event the outcome whose risk the model predicts?")
    development_roc = roc_of(development) if development else None
    if development_roc and not development_roc.is_defined:
        warn("All outcomes of the development cohort are the same, so its AUC is NaN.")
    return Validation(
        n=sample.n,
        events=sample.events,
        expected_events=sample.expected_events,
        auc=auc.estimate,
        auc_interval=(auc.low, auc.high),
        mauc=mroc_of(sample).auc,
        intercept=measures["intercept"].estimate,
        slope=measures["slope"].estimate,
        brier=measures["brier"].estimate,
        tests=results,
        t_test=_t_test(sample),
        n_draws=headline.n_draws,
        sample=sample,
        development_roc=development_roc,
        measures=measures,
        method=how.method,
        thresholds=how.thresholds,
        named_tests=named or [],
    )


def _other_methods(sample: Sample, names: Sequence[str] | None) -> list[Method]:
    usual = [x for x in METHODS if "validate" in x.default_in]
    usual = [x for x in usual if x.takes_censored or not sample.is_censored]
    if names is None:
        return usual
    check_known(names, TESTS, "tests")
    chosen = {BY_RESULT[name].name: BY_RESULT[name] for name in names if name not in EXACT.outputs}
    if sample.is_censored and (unfit := [k for k, x in chosen.items() if not x.takes_censored]):
        raise InputError(
            f"The test {unfit[0]} cannot take censored data. Leave it out: the mROC test can."
        )
    return [*chosen.values(), *(x for x in usual if x.kind == "estimate")]


def _without_impossible_rows(sample: Sample) -> dict[str, Estimate]:
    """A risk that was rounded to 0 or 1 has no logit, but should not cost the others theirs."""
    rest, rows = sample.take(~sample.is_impossible), counted(sample.impossible_rows, "row")
    note = f"without {rows} in which a risk that was rounded to 0 or 1 has the other outcome"
    found = {name: BY_RESULT[name].function(rest) for name in ("intercept", "slope")}
    return {name: replace(x, note=x.note or note) for name, x in found.items()}


def wider_if_robust(result: Validation) -> list[str]:
    """The measures whose robust interval is notably wider than the one that is shown."""
    if result.sample.is_robust or result.sample.is_censored:
        return []
    sample = result.sample.with_intervals("robust")
    robust = {k: BY_RESULT[k].function(sample) for k in result.measures if BY_RESULT[k].has_robust}
    return [
        name
        for name, shown in result.measures.items()
        if (x := robust.get(name)) and is_notably_wider(x.high - x.low, shown.high - shown.low)
    ]


def _t_test(sample: Sample) -> Result:
    mean, mean_square, n = observed_difference(sample), brier(sample), sample.n
    if sample.is_censored or mean_square - mean**2 <= 1e-12 * mean_square:  # y − p does not vary
        return Result(np.nan, np.nan)
    t = mean / np.sqrt((mean_square - mean**2) / (n - 1))
    return Result(float(t), float(2 * stdtr(n - 1, -abs(t))))
