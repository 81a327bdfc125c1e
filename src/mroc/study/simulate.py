"""Apply methods to a scenario's samples. Every method of an iteration sees the same sample."""

import warnings
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from mroc.data.sample import Sample
from mroc.errors import InputError, MrocWarning
from mroc.methods.method import Draws, Method
from mroc.study.rows import FIELDS, FROM_GENERATOR, Row, Rows
from mroc.study.streams import stream
from mroc.study.study import Scenario
from mroc.study.user_code import UserCodeError


def apply(method: Method, sample: Sample, scenario: Scenario, iteration: int) -> dict[str, Row]:
    draws = None
    if method.takes_draws:
        draws = Draws(scenario.study.null_draws, stream(scenario.key, method.name, iteration))
    return {
        name: Row(tuple(float(getattr(result, field)) for field in FIELDS[method.kind]))
        for name, result in method(sample, draws).items()
    }


def simulate(scenario: Scenario, wanted: Mapping[str, range]) -> Rows:
    """Each result in its own range of iterations."""
    rows: Rows = {name: [] for name in wanted}
    methods = scenario.study.methods()
    with warnings.catch_warnings(action="ignore", category=MrocWarning):  # NaN is counted instead
        for iteration in sorted(set().union(*wanted.values())):
            due = {name for name in wanted if iteration in wanted[name]}
            found = _iterate(scenario, [x for x in methods if due & x.outputs.keys()], iteration)
            for name in due:
                rows[name].append(found[name])
    return rows


def _iterate(scenario: Scenario, methods: Sequence[Method], iteration: int) -> dict[str, Row]:
    found: dict[str, Row] = {}
    try:
        sample = scenario.sample(iteration)
    except UserCodeError as failure:
        for method in methods:
            found |= _failed(method, failure, FROM_GENERATOR)
        return found
    for method in methods:
        try:
            found |= apply(method, sample, scenario, iteration)
        except UserCodeError as failure:
            found |= _failed(method, failure)
    return found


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
                f"the {scenario.study.kind(result)} {result} failed in all {len(found)} "
                f"iterations. The first error: {found[0].error}\n{more}"
            )
