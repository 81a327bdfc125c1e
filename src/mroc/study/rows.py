"""What the iterations of a scenario give: rows, and those as a table."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from mroc.methods.method import Kind
from mroc.study.study import GENERATOR, Scenario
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


Rows = dict[str, list[Row]]  # by result


def to_table(scenario: Scenario, iterations: range, rows: Rows) -> Any:
    """An Arrow table."""
    study, count = scenario.study, len(iterations)
    columns = {"study": _repeated(study.name, count)}
    for name, value in scenario.values.items():
        if name in study.scenarios.text_names:
            columns[name] = _repeated(canonical(value), count)
        else:
            columns[name] = _column(np.full(count, value, dtype=int if name == "n" else float))
    columns["iteration"] = _column(np.array(iterations))
    for result in study.results:
        values = np.array([row.values for row in rows[result]], dtype=float).T.copy()
        for field, column in zip(FIELDS[study.kind(result)], values, strict=True):
            columns[f"{result}_{field}"] = _column(column)
        if study.functions.keys() & {result, GENERATOR}:
            columns[f"{result}_error"] = pa.array([row.error for row in rows[result]], pa.string())
    return pa.table(columns)


def from_table(table: Any, result: str, kind: Kind) -> list[Row]:
    values = zip(*(table[f"{result}_{field}"].to_pylist() for field in FIELDS[kind]), strict=True)
    if f"{result}_error" not in table.column_names:
        return list(map(Row, values))
    return list(map(Row, values, table[f"{result}_error"].to_pylist()))


def _column(values: NDArray[Any]) -> Any:
    """As `pa.array`, which would import pandas, and so add a third to a job's start-up."""
    kind = pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(kind, len(values), [None, pa.py_buffer(values)])


def _repeated(text: str, count: int) -> Any:
    ends = np.arange(count + 1, dtype=np.int32) * len(text.encode())
    return pa.StringArray.from_buffers(
        count, pa.py_buffer(ends), pa.py_buffer(text.encode() * count)
    )
