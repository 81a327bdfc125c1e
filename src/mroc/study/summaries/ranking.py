"""Each test over all the scenarios of a study with `calibrated`: its size, power and time."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from mroc.data.sample import Floats
from mroc.study.clock import working_seconds
from mroc.study.results import Results
from mroc.study.simulate import apply
from mroc.study.study import Study
from mroc.study.summaries.power import Record, adjusted_with_influence, by_iteration
from mroc.study.summaries.tables import with_nulls
from mroc.study.user_code import silenced
from mroc.study.user_errors import UserCodeError
from mroc.study.values import describe

_TIMED_SCENARIOS, _TIMED_ITERATIONS = 12, 3
_ALWAYS = ["study", "test", "alpha", "size", "size_mcse", "milliseconds"]


class Rate(NamedTuple):
    """With each iteration's share of its error, so that sums allow for shared random numbers."""

    value: float
    influence: Floats

    def record(self, name: str) -> Record:
        return {name: self.value, f"{name}_mcse": float(np.sqrt((self.influence**2).sum()))}


ByScenario = dict[str, Rate]


def ranking_table(results: Results, timed: bool = True) -> pd.DataFrame:
    studies = [study for study in results.studies.values() if study.calibrated and study.tests]
    records = [record for study in studies for record in _ranking(results, study, timed)]
    return pd.DataFrame(records, columns=None if records else _ALWAYS)


def _ranking(results: Results, study: Study, timed: bool) -> Iterator[Record]:
    Rates = dict[tuple[str, float], dict[str, ByScenario]]  # by model and alpha, and then test
    sizes: Rates = defaultdict(lambda: defaultdict(dict))
    powers: Rates = defaultdict(lambda: defaultdict(dict))
    for scenario, by_model, null in with_nulls(results, study):
        place = describe(scenario.values)
        for model, alpha, test in itertools.product(
            filter(null.__contains__, by_model), study.alphas, study.tests
        ):
            pvalues, under_null = (x[model][f"{test}_pvalue"].to_numpy() for x in (by_model, null))
            if np.isnan(pvalues).all() or np.isnan(under_null).all():
                continue
            if study.is_null(scenario.values):
                rejected = np.where(np.isnan(pvalues), np.nan, pvalues < alpha)
                size = float(np.nanmean(rejected))
                influence = np.nan_to_num(rejected - size) / np.isfinite(rejected).sum()
                sizes[model, alpha][test][place] = Rate(size, influence)
            else:
                powers[model, alpha][test][place] = Rate(
                    *adjusted_with_influence(pvalues, under_null, alpha)
                )
    seconds = _seconds(study) if timed else dict.fromkeys(study.tests, np.nan)
    for (model, alpha), by_test in sizes.items():
        for test, own in by_test.items():
            record = {
                "study": study.name,
                **({"model": model} if model else {}),
                "test": test,
                "alpha": alpha,
            }
            record |= _mean(own).record("size") | _extreme(own, "largest_size", 1)
            if power := powers[model, alpha].get(test):
                record |= _mean(power).record("mean_power") | _extreme(power, "least_power", -1)
                record |= _largest_loss(test, powers[model, alpha])
            yield record | {"milliseconds": float(f"{1000 * seconds[test]:.2g}")}


def _mean(rates: ByScenario) -> Rate:
    values, influences = zip(*rates.values(), strict=True)
    return Rate(float(np.mean(values)), by_iteration(influences).mean(axis=0))


def _extreme(rates: ByScenario, name: str, sign: int) -> Record:
    place = max(rates, key=lambda place: sign * rates[place].value)
    return rates[place].record(name) | {f"{name}_at": place}


def _largest_loss(test: str, powers: dict[str, ByScenario]) -> Record:
    losses = {
        f"{place}, to {rival}": Rate(
            theirs[place].value - own.value, theirs[place].influence - own.influence
        )
        for rival, theirs in powers.items()
        for place, own in powers[test].items()
        if rival != test and place in theirs
    }
    return _extreme(losses, "largest_loss", 1) if losses else {}


def _seconds(study: Study) -> dict[str, float]:
    """The median for one sample, on this machine. Tests that are computed together share it."""
    scenarios, times = list(study), defaultdict(list)
    chosen = [
        scenarios[x]
        for x in np.random.default_rng(0).permutation(len(scenarios))[:_TIMED_SCENARIOS]
    ]
    with silenced(bool(study.functions)):
        for scenario, iteration in itertools.product(chosen, range(1, _TIMED_ITERATIONS + 1)):
            for method in (x for x in study.methods() if x.kind == "test"):
                with suppress(UserCodeError):
                    sample, start = scenario.sample(iteration), working_seconds()
                    for test in apply(method, sample, scenario, iteration):
                        times[test].append(working_seconds() - start)
    return {test: float(np.median(times[test] or np.nan)) for test in study.tests}
