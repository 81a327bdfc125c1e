"""Try a study on samples that are none of its own, to find its faults before any long work."""

import time
import traceback
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from mroc.data.sample import Sample
from mroc.errors import InputError, located
from mroc.study.formula_generator import FormulaGenerator
from mroc.study.simulate import apply
from mroc.study.streams import stream
from mroc.study.study import GENERATOR, Scenario
from mroc.study.user_code import UserCodeError

_SUBJECTS = 1000
_ATTEMPTS = 20  # a fit that fails now and then is no fault
_THOROUGH_SECONDS = 5  # after this long, each further scenario only has its generator tried


def try_scenarios(scenarios: Iterable[Scenario]) -> Iterator[dict[str, float]]:
    """For each scenario of a study, the seconds that each of the user's functions takes."""
    end = time.monotonic() + _THOROUGH_SECONDS
    per_subject: dict[str, float] = {}
    for scenario in scenarios:
        generator = scenario.generator
        with located(scenario.title):
            sample = trial_sample(scenario)
            if scenario.study.functions and (not per_subject or time.monotonic() < end):
                if isinstance(generator, FormulaGenerator):
                    sample = generator(stream(scenario.key, "trial"))
                per_subject = {k: x / scenario.n for k, x in _time(scenario, sample).items()}
        yield {name: seconds * scenario.n for name, seconds in per_subject.items()}


def trial_sample(scenario: Scenario) -> Sample:
    generator, errors = scenario.generator, []
    if isinstance(generator, FormulaGenerator):
        return generator.subjects(_SUBJECTS, stream(scenario.key, "trial"))
    for attempt in range(_ATTEMPTS):
        try:
            return generator(stream(scenario.key, "trial", attempt))
        except UserCodeError as error:
            errors.append(error)
    frames = traceback.extract_tb(getattr(errors[0].__cause__, "__traceback__", None))[1:2]
    place = "".join(f" (line {x.lineno} of {Path(x.filename).name})" for x in frames)
    raise InputError(f"the generator fails{place}: {errors[0]}")


def _time(scenario: Scenario, sample: Sample) -> dict[str, float]:
    def seconds(name: str) -> float:
        start = time.perf_counter()
        with suppress(UserCodeError), warnings.catch_warnings(action="ignore"):
            if name == GENERATOR:
                scenario.generator(stream(scenario.key, "trial"))
            else:
                apply(scenario.study.method(name), sample, scenario, 0)
        return time.perf_counter() - start

    # The first call may include imports.
    return {name: min(seconds(name), seconds(name)) for name in scenario.study.functions}
