"""Apply methods to a scenario's samples. Every method of an iteration sees the same sample."""

import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import groupby, islice, product
from typing import NamedTuple

import numpy as np

from mroc.data.sample import Sample
from mroc.errors import InputError, collected_warnings, uncollected_warnings
from mroc.methods.method import Draws, Method, prepare
from mroc.study.rows import FIELDS, FROM_GENERATOR, Row, Rows
from mroc.study.streams import stream
from mroc.study.study import GENERATOR, Scenario, Study
from mroc.study.user_code import silenced
from mroc.study.user_errors import UserCodeError
from mroc.study.user_methods import WithError

_BATCH_ROWS = 16_000


def apply(method: Method, sample: Sample, scenario: Scenario, iteration: int) -> dict[str, Row]:
    return _rows(method, sample, _draws(method, scenario, iteration))


def _draws(method: Method, scenario: Scenario, iteration: int) -> Draws | None:
    if not method.takes_draws:
        return None
    return Draws(scenario.study.null_draws, stream(scenario.key, method.name, iteration))


def _rows(method: Method, sample: Sample, draws: Draws | None) -> dict[str, Row]:
    return {
        name: Row(
            tuple(float(getattr(result, field)) for field in FIELDS[method.kind]),
            se=result.se if isinstance(result, WithError) else np.nan,
        )
        for name, result in method(sample, draws).items()
    }


def simulate(scenario: Scenario, wanted: Mapping[str, Collection[int]]) -> Rows:
    """Each result in its own iterations."""
    rows: Rows = {name: [] for name in wanted}
    methods = scenario.study.methods()
    with silenced(GENERATOR in scenario.study.functions):
        _ = scenario.model_names  # which tries the generator
    with collected_warnings():  # NaN is counted instead
        for batch in _batches(scenario, wanted):
            due = {name for name in wanted if batch[0] in wanted[name]}
            for found in _iterate(scenario, [x for x in methods if due & x.outputs.keys()], batch):
                for name in due:
                    rows[name].append(found[name])
    return rows


def _batches(scenario: Scenario, wanted: Mapping[str, Collection[int]]) -> Iterator[list[int]]:
    """Iterations that need the same results. A user's generator makes one sample at a time."""
    size = 1 if GENERATOR in scenario.study.functions else max(_BATCH_ROWS // scenario.n, 1)
    iterations = sorted(set().union(*wanted.values()))
    for _, alike in groupby(iterations, lambda i: [i in own for own in wanted.values()]):
        while batch := list(islice(alike, size)):
            yield batch


class _Case(NamedTuple):
    """One model in one iteration."""

    iteration: int
    sample: Sample
    truth: Mapping[str, float]
    rows: dict[str, Row]


def _iterate(
    scenario: Scenario, methods: Sequence[Method], iterations: Sequence[int]
) -> list[dict[str, Row]]:
    """For each iteration and model, each result's row.

    Each step is taken for all the samples in a row, since its code then stays in the processor's
    cache. But users' functions get one sample in turn, for they may share what they find in it.
    """
    study = scenario.study
    with _heard("generator", GENERATOR in study.functions) as heard:
        try:
            cases = [_Case(i, *x, {}) for i in iterations for x in scenario.models(i).values()]
        except UserCodeError as failure:
            failed = {k: x for m in methods for k, x in _failed(m, failure, FROM_GENERATOR).items()}
            return [failed] * len(scenario.model_names)
    for case in cases:
        prepare(case.sample, methods)
    draws = {x.name: [_draws(x, scenario, case.iteration) for case in cases] for x in methods}
    for method in methods:
        method.ahead([case.sample for case in cases], draws[method.name])
    places = range(len(cases))
    groups = [[place] for place in places] if study.functions else [places]
    for group, method in product(groups, methods):
        for place in group:
            case, own = cases[place], draws[method.name][place]
            case.rows.update(_marked_rows(study, method, case, own, heard))
    return [case.rows for case in cases]


def _marked_rows(
    study: Study, method: Method, case: _Case, draws: Draws | None, heard: list[tuple[str, str]]
) -> dict[str, Row]:
    """With any failure, true value and warning. `heard` holds the generator's."""
    name = next(iter(method.outputs))
    with _heard(name, name in study.custom) as own:
        try:
            rows = _rows(method, case.sample, draws)
        except UserCodeError as failure:
            rows = _failed(method, failure)
    if not (heard or own or case.truth):
        return rows
    return {
        result: row._replace(truth=case.truth.get(result, np.nan), warnings=(*heard, *own))
        for result, row in rows.items()
    }


def _heard(name: str, is_users: bool) -> AbstractContextManager[list[tuple[str, str]]]:
    """In the end, the list holds the first warning of a user's function."""
    return _first_warning(name) if is_users else nullcontext([])


@contextmanager
def _first_warning(name: str) -> Iterator[list[tuple[str, str]]]:
    first: list[tuple[str, str]] = []
    with warnings.catch_warnings(record=True, action="always") as caught, uncollected_warnings():
        yield first
    first += [(name, f"{x.category.__name__}: {x.message!s:.300}") for x in caught[:1]]


def _failed(method: Method, failure: UserCodeError, source: str = "") -> dict[str, Row]:
    nothing = (np.nan,) * len(FIELDS[method.kind])
    return dict.fromkeys(method.outputs, Row(nothing, f"{source}{failure}", failure.traceback))


def check_not_all_failed(
    scenario: Scenario, rows: Rows, replay: Callable[[str], str] | None = None
) -> None:
    """The error has the command that would `replay` the result, or else the traceback."""
    for result, found in rows.items():
        if all(row.error for row in found):
            more = f"Replay it with: {replay(result)}" if replay else found[0].traceback
            raise InputError(
                f"the {scenario.study.kind(result)} {result} failed in all "
                f"{len(found) // len(scenario.model_names)} "
                f"iterations. The first error: {found[0].error}\n{more}"
            )
