"""Read a Parquet file, or a folder of them that is one table, as Spark and Arrow write."""

from collections.abc import Sequence
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from mroc.data.tables.layout import Cells, NoColumnError, check_rows, locate
from mroc.data.tables.typed import from_typed
from mroc.errors import InputError


def read_parquet(path: Path, wanted: Sequence[str], keep_rows: bool) -> Cells:
    if path.is_file():
        return from_typed(*_read(path, {}, wanted, keep_rows), wanted, keep_rows)
    names = sorted(x.relative_to(path) for x in path.rglob("*") if x.is_file())
    names = [x for x in names if not any(part.startswith((".", "_")) for part in x.parts)]
    if not names or any(start_of(path / name) != b"PAR1" for name in names):
        raise InputError("it is a folder, and not of Parquet files alone. Name a file in it.")
    check_rows(sum(pq.read_metadata(path / name).num_rows for name in names))
    tables: list[pa.Table] = []
    header: dict[str, None] = {}
    schema = pa.schema([])
    for name in names:
        try:
            table, own = _read(path / name, _partition(name), wanted, keep_rows)
            schema = pa.unify_schemas([schema, table.schema], promote_options="permissive")
        except (NoColumnError, pa.ArrowTypeError, pa.ArrowInvalid) as error:
            if not tables:
                raise
            raise InputError(
                f"its file {name} differs from {names[0]}: {error} Give all files the same "
                "columns, of the same types."
            ) from None
        tables.append(table)
        header |= dict.fromkeys(own)
    whole = pa.concat_tables(tables, promote_options="permissive")
    return from_typed(whole, [*header], wanted, keep_rows)


def start_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)


def _partition(name: Path) -> dict[str, str | None]:
    """A folder such as site=007 gives its rows that column, as text."""
    pairs = (unquote(part).split("=", 1) for part in name.parent.parts if "=" in part)
    return {key: None if x == "__HIVE_DEFAULT_PARTITION__" else x for key, x in pairs}


def _read(
    path: Path, partition: dict[str, str | None], wanted: Sequence[str], keep_rows: bool
) -> tuple[pa.Table, list[str]]:
    """The columns that are needed, and the names of all."""
    with pq.ParquetFile(path) as file:
        check_rows(n := file.metadata.num_rows)
        stored = file.schema_arrow.names
        more = {k: pa.repeat(pa.scalar(x, pa.string()), n) for k, x in partition.items()}
        more = {k: x for k, x in (more | _ranges(file.schema_arrow, n)).items() if k not in stored}
        header = [*stored, *more]
        needed = [header[place] for place in {*locate(header, wanted).values()}]
        table = file.read(None if keep_rows else [x for x in needed if x in stored])
    for place, field in enumerate(table.schema):
        if pa.types.is_dictionary(field.type) and not isinstance(
            field.type.value_type, pa.BaseExtensionType
        ):
            table = table.set_column(place, field.name, table[place].cast(field.type.value_type))
    for name, column in more.items():
        table = table.append_column(name, column)
    return table, header


def _ranges(schema: pa.Schema, n: int) -> dict[str, pa.Array]:
    """pandas keeps an index of consecutive ids only in the file's metadata."""
    indexes = (schema.pandas_metadata or {}).get("index_columns", [])
    ranges = {
        x["name"] or "index": np.arange(x["start"], x["stop"], x["step"])
        for x in indexes
        if isinstance(x, dict) and (x["name"] or (x["start"], x["step"]) != (0, 1))
    }
    return {str(name): pa.array(ids) for name, ids in ranges.items() if len(ids) == n}
