"""What the iterations of a scenario give: rows, and those as a table."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from mroc.methods.method import Kind
from mroc.study.study import GENERATOR, Scenario, Study
from mroc.study.user_generator import ONLY_MODEL
from mroc.study.values import canonical

FIELDS: dict[Kind, tuple[str, ...]] = {
    "test": ("statistic", "pvalue"),
    "estimate": ("estimate", "low", "high"),
}
FROM_GENERATOR = "the generator: "  # starts the error of an iteration that has no sample


class Row(NamedTuple):
    """One result in one iteration."""

    values: tuple[float, ...]  # of its kind's `FIELDS`
    error: str | None = None  # only users' code has errors
    traceback: str | None = None  # which is never stored
    truth: float = np.nan  # of an estimate, if the generator gave it
    warnings: tuple[tuple[str, str], ...] = ()  # each function that warned, with its first message
    se: float = np.nan  # of an estimate, if its function gave it


Rows = dict[str, list[Row]]  # by result: a row for each iteration, and within it each model
Warned = dict[
    str, dict[str, Any]
]  # by function: its `first` warning, and the `iterations` with any


def to_table(scenario: Scenario, iterations: Sequence[int], rows: Rows) -> Any:
    """An Arrow table."""
    study, count = scenario.study, len(iterations) * len(scenario.model_names)
    columns = {"study": _repeated(study.name, count)}
    for name, value in scenario.values.items():
        if name in study.scenarios.text_names:
            columns[name] = _repeated(canonical(value), count)
        else:
            columns[name] = _column(np.full(count, value, dtype=int if name == "n" else float))
    columns["iteration"] = _column(np.repeat(iterations, len(scenario.model_names)))
    if scenario.model_names != [ONLY_MODEL]:
        columns["model"] = pa.array(scenario.model_names * len(iterations), pa.string())
    for result in study.results:
        values = np.array([row.values for row in rows[result]], dtype=float).T.copy()
        for field, column in zip(FIELDS[study.kind(result)], values, strict=True):
            columns[f"{result}_{field}"] = _column(column)
        if not np.isnan(truth := np.array([row.truth for row in rows[result]])).all():
            columns[f"{result}_truth"] = _column(truth)
        if not np.isnan(se := np.array([row.se for row in rows[result]])).all():
            columns[f"{result}_se"] = _column(se)
        if study.functions.keys() & {result, GENERATOR}:
            columns[f"{result}_error"] = pa.array([row.error for row in rows[result]], pa.string())
    return pa.table(columns)


def in_order(study: Study, columns: list[str]) -> list[str]:
    """As `to_table` gives them. A file that is reused may list the values and results otherwise."""
    fields = [*FIELDS["test"], *FIELDS["estimate"], "truth", "se", "error"]
    order = ["study", *study.scenarios.names, "iteration", "model"]
    order += [f"{result}_{field}" for result in study.results for field in fields]
    return [name for name in dict.fromkeys([*order, *columns]) if name in columns]


def from_table(table: Any, result: str, kind: Kind, warned: Warned) -> list[Row]:
    def column(field: str, otherwise: Any = None) -> list[Any]:
        name = f"{result}_{field}"
        return table[name].to_pylist() if name in ours else [otherwise] * len(table)

    ours = table.column_names[table.column_names.index("iteration") :]  # not a scenario's values
    warnings: dict[int, tuple[tuple[str, str], ...]] = defaultdict(tuple)
    for name in warned.keys() & {"generator", result}:
        for iteration in warned[name]["iterations"]:
            warnings[iteration] += ((name, warned[name]["first"]),)
    values = zip(*map(column, FIELDS[kind]), strict=True)
    numbers = column("truth", np.nan), column("se", np.nan), table["iteration"].to_pylist()
    return [
        Row(x, error, None, truth, warnings[i], se)
        for x, error, truth, se, i in zip(values, column("error"), *numbers, strict=True)
    ]


def warnings_in(iterations: range, rows: Rows) -> Warned:
    first: dict[str, str] = {}
    having = defaultdict(set)
    for found in rows.values():
        for place, row in enumerate(found):
            for name, message in row.warnings:
                first.setdefault(name, message)
                having[name].add(iterations[place * len(iterations) // len(found)])
    return {
        name: {"first": first[name], "iterations": sorted(having[name])} for name in sorted(first)
    }


def _column(values: NDArray[Any]) -> Any:
    """As `pa.array`, which would import pandas, and so add a third to a job's start-up."""
    kind = pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(kind, len(values), [None, pa.py_buffer(values)])


def _repeated(text: str, count: int) -> Any:
    ends = np.arange(count + 1, dtype=np.int32) * len(text.encode())
    return pa.StringArray.from_buffers(
        count, pa.py_buffer(ends), pa.py_buffer(text.encode() * count)
    )
