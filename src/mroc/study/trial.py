"""Try a study briefly, to find its faults before any long work."""

import re
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from mroc.data.censored import COMPETING, CensoredSample
from mroc.data.doubts import check_coding, is_coded_1_2, warn_of_slips
from mroc.data.sample import Sample
from mroc.errors import InputError, check_known, collected_warnings, counted, located, warn
from mroc.methods.accuracy import brier
from mroc.methods.table import MEASURES
from mroc.study.formula_generator import FormulaGenerator
from mroc.study.simulate import apply
from mroc.study.streams import stream
from mroc.study.study import ATTEMPTS, GENERATOR, Scenario
from mroc.study.summaries.columns import columns_of
from mroc.study.user_code import silenced
from mroc.study.user_errors import UserCodeError
from mroc.study.user_generator import ONLY_MODEL

_SUBJECTS = 1000
_MOST_FAILURES = 200
_THOROUGH_SECONDS = 5  # after this long, each further scenario only has its generator tried
_ENOUGH_PVALUES = 8

OWN_RNG = "Take every random number from `rng`, as in rng.normal(size=n) or .rvs(random_state=rng)."


def try_scenarios(scenarios: Iterable[Scenario]) -> Iterator[dict[str, float]]:
    """For each scenario of a study, the seconds that each of the user's functions takes."""
    end = time.monotonic() + _THOROUGH_SECONDS
    per_subject: dict[str, float] = {}
    said = set()
    for scenario in scenarios:
        study, _ = scenario.study, scenario.generator
        with located(scenario.title), silenced(bool(study.functions)) as doubts:
            sample = trial_sample(scenario)
            if GENERATOR in study.functions:
                _review_sample(scenario, sample)
                _check_models(scenario, end)
            if study.functions and (not per_subject or time.monotonic() < end):
                timed = _try_methods(scenario, end)
                if GENERATOR in study.functions:
                    timed[GENERATOR] = _try_generator(scenario)
                per_subject = {name: seconds / scenario.n for name, seconds in timed.items()}
        for doubt in doubts:
            if (kind := re.sub(r"[\d.,]+", "", doubt)) not in said:  # once a study
                said.add(kind)
                warn(f"{scenario.title}: {doubt}")
        yield {name: seconds * scenario.n for name, seconds in per_subject.items()}


def trial_sample(scenario: Scenario) -> Sample:
    if isinstance(generator := scenario.generator, FormulaGenerator):
        return generator.subjects(_SUBJECTS, stream(scenario.key, "trial"))
    return next(_trial_samples(scenario))[1]


def _trial_samples(scenario: Scenario) -> Iterator[tuple[int, Sample]]:
    return ((attempt, next(iter(x.values())).sample) for attempt, x in scenario.trials())


def _check_models(scenario: Scenario, end: float) -> None:
    study, has_several = scenario.study, scenario.model_names != [ONLY_MODEL]
    if has_several and (taken := {"model", *columns_of("paired_models")} & {*scenario.values}):
        raise InputError(f"with several models, {min(taken)!r} is a column. Choose another name.")
    for attempt, models in scenario.trials():
        try:
            scenario.in_order(models)
        except UserCodeError as error:
            raise InputError(f"the generator {error}") from None
        for model in models.values():
            check_known(model.truth, [*dict.fromkeys([*study.estimates, *MEASURES])], "truth")
        if time.monotonic() > end or (attempt and not has_several):
            break


def _review_sample(scenario: Scenario, sample: Sample) -> None:
    if abs(sample.n - scenario.n) > 0.1 * scenario.n:
        warn(
            f"the generator returns {counted(sample.n, 'row')}, but the tables will say n = "
            f"{scenario.n:,}. Give the sample n subjects."
        )
    if "weight" in sample.columns:
        warn(
            "the built-in tests and measures ignore the column `weight`. Only your own can use it."
        )
    if isinstance(sample, CensoredSample) and is_coded_1_2(sample):
        # With a competing event and no censoring, 1 and 2 are right. The risks tell which it is.
        is_event = (sample.status == COMPETING) & (sample.time <= sample.horizon)
        other = replace(sample, outcome=is_event.astype(np.int64), status=sample.status - 1)
        if brier(other) < brier(sample):
            check_coding(sample)
    warn_of_slips(sample)


def _try_generator(scenario: Scenario) -> float:
    (attempt, first), *others = islice(_trial_samples(scenario), 2)
    start, is_repeatable = time.perf_counter(), False
    with suppress(UserCodeError):
        is_repeatable = are_same(first, scenario.generator(stream(scenario.key, "trial", attempt)))
    if not is_repeatable:
        warn(f"the generator has randomness of its own, so no run can be repeated. {OWN_RNG}")
    elif others and first.n > 30 and are_same(first, others[0][1]):
        warn(f"the generator gives the same sample in every iteration. Set no seed. {OWN_RNG}")
    return time.perf_counter() - start


def _try_methods(scenario: Scenario, end: float) -> dict[str, float]:
    """Each is timed twice, since a failure can be quick, and so can a sample that it remembers."""
    study, last = scenario.study, scenario.iterations
    timed = {name: _try_method(scenario, name, end) for name in study.custom}
    with suppress(UserCodeError), collected_warnings():
        sample = scenario.sample(last)
        for name in timed:  # in turn on one sample, as in a job, for they may share their work
            start = time.perf_counter()
            with suppress(UserCodeError):
                apply(study.method(name), sample, scenario, last)
            timed[name] = max(timed[name], time.perf_counter() - start)
    return timed


def _try_method(scenario: Scenario, name: str, end: float) -> float:
    """On the study's first iterations, so that what fails here would have failed there."""
    study, errors = scenario.study, []
    method, seconds = study.method(name), 0.0
    pvalues: list[float] = []
    for iteration in range(1, min(scenario.iterations, _MOST_FAILURES) + 1):
        sample = None
        try:
            with collected_warnings():
                sample = scenario.sample(iteration)
                row = apply(method, sample, scenario, iteration)[name]
                values = row.values
                start = time.perf_counter()
                again = (
                    apply(method, sample, scenario, iteration)[name].values
                    if not pvalues
                    else values
                )
        except UserCodeError as error:
            errors += [error] if sample else []
            if len(errors) >= ATTEMPTS and time.monotonic() > end:
                break
            continue
        if f"{name}_se" in scenario.values and not np.isnan(row.se):
            raise InputError(f"'{name}_se' is a column of the results. Choose another name.")
        seconds = seconds or time.perf_counter() - start  # the first call may include imports
        if not np.allclose(values, again, equal_nan=True):
            warn(f"{name} has randomness of its own, so no run can be repeated. {OWN_RNG}")
        pvalues.append(values[1])
        if method.kind == "estimate" or values[1] not in (0, 1):
            break
        if len(pvalues) == min(_ENOUGH_PVALUES, max(scenario.iterations, 2)):
            warn(f"the test {name} returns only 0 or 1. If that is a decision, return the p-value.")
            break
    if errors and not pvalues:
        raise InputError(
            f"the {method.kind} {name} failed in all {len(errors)} iterations that were tried"
            f"{errors[0].place}: {errors[0]}"
        )
    return seconds


def are_same(one: Sample, other: Sample) -> bool:
    if one.n != other.n or (one.outcome != other.outcome).any():
        return False
    return all(np.allclose(getattr(one, x, 0), getattr(other, x, 0)) for x in ("risk", "time"))
