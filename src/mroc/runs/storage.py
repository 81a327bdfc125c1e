"""A block's parquet file: a row an iteration, and in its metadata what made it."""

import json
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from mroc.errors import InputError
from mroc.files import atomic
from mroc.runs.block import Block
from mroc.simulation.simulate import Row

FORMAT_VERSION = 1


def block_path(folder: Path, block: Block) -> Path:
    return folder / "simulations" / f"{block.name}.parquet"


def write_block(
    path: Path, block: Block, definition: Mapping[str, Any], rows: Mapping[str, list[Row]]
) -> None:
    count = len(block.iterations)
    columns: dict[str, Any] = {"study": _repeated(block.study, count)}
    for name, value in block.grid.items():
        columns[name] = _column(np.full(count, value, dtype=int if name == "n" else float))
    columns["iteration"] = _column(np.array(block.iterations))
    for test in block.tests:
        statistics, pvalues, errors = zip(*rows[test], strict=True)
        columns[f"{test}_statistic"] = _column(np.array(statistics, dtype=float))
        columns[f"{test}_pvalue"] = _column(np.array(pvalues, dtype=float))
        if test in block.custom_tests:
            columns[f"{test}_error"] = pa.array(errors, pa.string())
    made_with = {name: version(name) for name in ("mroc", "numpy", "scipy", "numba", "pyarrow")}
    metadata = {
        "format_version": FORMAT_VERSION,
        "scenario": definition,
        "seed": block.seed,
        "null_draws": block.null_draws,
        "key": block.key,
        "tests": block.tests,
        "versions": {"python": platform.python_version(), **made_with},
    }
    with atomic(path) as partial:
        pq.write_table(pa.table(columns, metadata={"mroc": json.dumps(metadata)}), partial)


def _column(values: NDArray[Any]) -> Any:
    """As `pa.array`, which would import pandas: a fifth of a job's start-up."""
    kind = pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(kind, len(values), [None, pa.py_buffer(values)])


def _repeated(text: str, count: int) -> Any:
    ends = np.arange(count + 1, dtype=np.int32) * len(text.encode())
    return pa.StringArray.from_buffers(
        count, pa.py_buffer(ends), pa.py_buffer(text.encode() * count)
    )


def read_metadata(path: Path) -> dict[str, Any]:
    metadata: dict[str, Any] = json.loads(pq.read_schema(path).metadata[b"mroc"])
    if metadata["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path} was written by a newer mroc. Upgrade mroc to read it.")
    return metadata


def read_columns(path: Path) -> Any:
    """The block as an Arrow table."""
    try:
        read_metadata(path)
        with pq.ParquetFile(path) as file:
            return file.read()
    except pa.ArrowInvalid as error:
        raise InputError(f"{path} is damaged. Delete it and run again. ({error})") from None


def earlier_rows(folder: Path, block: Block) -> dict[str, list[Row]]:
    """Results that other files already hold for this block: fewer iterations, or other tests."""
    rows: dict[str, list[Row]] = {test: [] for test in block.tests}
    for place in "simulations", "superseded/simulations":
        for path in (folder / place / block.name).parent.glob(f"{block.first:06}-*.parquet"):
            try:
                metadata, table = read_metadata(path), read_columns(path)
            except InputError:
                continue  # an unreadable file only costs the time to simulate again
            for test, content in block.tests.items():
                is_same = metadata["key"] == block.key and metadata["tests"].get(test) == content
                if is_same and len(table) > len(rows[test]):
                    names = [f"{test}_{field}" for field in Row._fields]
                    stored = [table[x].to_pylist() for x in names if x in table.column_names]
                    rows[test] = list(map(Row, *stored))[: len(block.iterations)]
    return rows
