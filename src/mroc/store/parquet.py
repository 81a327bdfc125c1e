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
from mroc.methods.method import Kind
from mroc.store.block import Block
from mroc.study.simulate import FIELDS, Row
from mroc.study.values import canonical

FORMAT_VERSION = 1
STAMPS = ".plan"  # holds one file, named for the plan that config.yaml records, with its blocks


def block_path(folder: Path, block: Block) -> Path:
    return folder / "simulations" / f"{block.name}.parquet"


def write_block(
    path: Path,
    block: Block,
    definition: Mapping[str, Any],
    rows: Mapping[str, list[Row]],
) -> None:
    count = len(block.iterations)
    columns: dict[str, Any] = {"study": _repeated(block.study, count)}
    for name, value in block.values.items():
        if name in block.text_names:
            columns[name] = _repeated(canonical(value), count)
        else:
            columns[name] = _column(np.full(count, value, dtype=int if name == "n" else float))
    columns["iteration"] = _column(np.array(block.iterations))
    for result in block.results:
        values = np.array([row.values for row in rows[result]], dtype=float).T.copy()
        for field, column in zip(FIELDS[block.kind(result)], values, strict=True):
            columns[f"{result}_{field}"] = _column(column)
        if block.is_custom(result) or "generator" in block.design:
            columns[f"{result}_error"] = pa.array([row.error for row in rows[result]], pa.string())
    made_with = {name: version(name) for name in ("mroc", "numpy", "scipy", "numba", "pyarrow")}
    metadata = {
        "format_version": FORMAT_VERSION,
        "scenario": definition,
        "seed": block.seed,
        "null_draws": block.null_draws,
        "key": block.key,
        "tests": block.results,
        "user_code": block.user_code,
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
    """What made the file, and its number of `rows`."""
    try:
        about = pq.read_metadata(path)
        metadata: dict[str, Any] = json.loads(about.metadata[b"mroc"])
    except (pa.ArrowInvalid, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged. Delete it and run again. ({error})") from None
    if metadata["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path} was written by a newer mroc. Upgrade mroc to read it.")
    return metadata | {"rows": about.num_rows}


def read_columns(path: Path) -> Any:
    """The block as an Arrow table."""
    read_metadata(path)
    try:
        with pq.ParquetFile(path) as file:
            return file.read()
    except (pa.ArrowInvalid, OSError) as error:
        raise InputError(f"{path} is damaged. Delete it and run again. ({error})") from None


def read_rows(path: Path, result: str, kind: Kind) -> list[Row]:
    table = read_columns(path)
    values = zip(*(table[f"{result}_{field}"].to_pylist() for field in FIELDS[kind]), strict=True)
    if f"{result}_error" not in table.column_names:
        return list(map(Row, values))
    return list(map(Row, values, table[f"{result}_error"].to_pylist()))
