"""Apply methods to a scenario's samples. Every method of an iteration sees the same sample."""

import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import groupby, islice, product

import numpy as np

from mroc.data.sample import Sample
from mroc.errors import InputError, collected_warnings, uncollected_warnings
from mroc.methods.method import Draws, Method, prepare
from mroc.study.rows import FIELDS, FROM_GENERATOR, Row, Rows
from mroc.study.streams import stream
from mroc.study.study import GENERATOR, Scenario
from mroc.study.user_code import silenced
from mroc.study.user_errors import UserCodeError
from mroc.study.user_methods import WithError

_BATCH_ROWS = 16_000


def apply(method: Method, sample: Sample, scenario: Scenario, iteration: int) -> dict[str, Row]:
    draws = None
    if method.takes_draws:
        draws = Draws(scenario.study.null_draws, stream(scenario.key, method.name, iteration))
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
    """Iterations that need the same results. A user's code may count on getting one at a time."""
    size = 1 if scenario.study.functions else max(_BATCH_ROWS // scenario.n, 1)
    iterations = sorted(set().union(*wanted.values()))
    for _, alike in groupby(iterations, lambda i: [i in own for own in wanted.values()]):
        while batch := list(islice(alike, size)):
            yield batch


def _iterate(
    scenario: Scenario, methods: Sequence[Method], iterations: Sequence[int]
) -> list[dict[str, Row]]:
    """For each iteration and model, each result's row.

    A method takes all the samples in turn, since its code then stays in the processor's cache.
    """
    study = scenario.study
    with _heard("generator", GENERATOR in study.functions) as heard:
        try:
            models = [(i, *model) for i in iterations for model in scenario.models(i).values()]
        except UserCodeError as failure:
            failed = {k: x for m in methods for k, x in _failed(m, failure, FROM_GENERATOR).items()}
            return [failed] * len(scenario.model_names)
    rows: list[dict[str, Row]] = [{} for _ in models]
    for _, sample, _ in models:
        prepare(sample, methods)
    work = list(zip(models, rows, strict=True))
    turns = product(work, methods) if study.functions else ((x, m) for m in methods for x in work)
    for ((iteration, sample, truth), found), method in turns:
        name = next(iter(method.outputs))
        with _heard(name, name in study.custom) as own:
            try:
                found |= apply(method, sample, scenario, iteration)
            except UserCodeError as failure:
                found |= _failed(method, failure)
        for result in method.outputs if heard or own or truth else ():
            true = truth.get(result, np.nan)
            found[result] = found[result]._replace(truth=true, warnings=(*heard, *own))
    return rows


@contextmanager
def _heard(name: str, is_users: bool) -> Iterator[list[tuple[str, str]]]:
    """In the end, the list holds the first warning of a user's function."""
    first: list[tuple[str, str]] = []
    if not is_users:
        yield first
        return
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
