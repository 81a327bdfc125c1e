"""A block's parquet file: a row an iteration, and in its metadata what made it."""

import hashlib
import json
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from io import BytesIO
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from mroc.errors import InputError
from mroc.files import atomic
from mroc.study.rows import Row, from_table
from mroc.study.study import Study
from mroc.study.user_generator import ONLY_MODEL

FORMAT_VERSION = 1
_CHECKSUM, _BLANK = b"mroc_sha256", b"?" * 64  # it is that of the file with this blank in its place

About = dict[str, Any]  # a file's metadata


class DamagedError(InputError):
    pass


@cache
def versions() -> dict[str, str]:
    packages = {name: version(name) for name in ("mroc", "numpy", "scipy", "numba", "pyarrow")}
    return {"python": platform.python_version(), **packages}


def write_table(path: Path, table: Any, metadata: About) -> None:
    """The pages have parquet's own checksums, and the whole file one that stands inside it."""
    table, content = table.replace_schema_metadata({"mroc": json.dumps(metadata)}), BytesIO()
    with pq.ParquetWriter(content, table.schema, write_page_checksum=True) as writer:
        writer.write_table(table)
        writer.add_key_value_metadata({_CHECKSUM: _BLANK})
    before, _, after = content.getvalue().rpartition(_BLANK)
    with atomic(path) as partial:
        partial.write_bytes(before + _checksum(content.getvalue()) + after)


def read_metadata(path: Path) -> About:
    """What made the file, and its number of `iterations`, its `columns` and those of `text`."""
    with _opened(path) as (_, about):
        return about


def read_columns(path: Path) -> Any:
    """The block as an Arrow table."""
    with _opened(path) as (file, _):
        return file.read(use_threads=False)


def read_rows(path: Path, study: Study, result: str, start: int, stop: int) -> list[Row]:
    """Of some of the file's iterations, counted from 0."""
    with _opened(path) as (file, about):
        models = file.metadata.num_rows // about["iterations"]
        table = file.read(use_threads=False).slice(start * models, (stop - start) * models)
    return from_table(table, result, study.kind(result), about.get("warnings", {}))


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Any, About]]:
    try:
        content = path.read_bytes()
        file = pq.ParquetFile(pa.BufferReader(content), page_checksum_verification=True)
        kept = file.metadata.metadata
        if (stated := kept.get(_CHECKSUM)) and stated != _checksum(content.replace(stated, _BLANK)):
            raise ValueError("its checksum differs")
        about = json.loads(kept[b"mroc"])
        if about["format_version"] > FORMAT_VERSION:
            raise InputError(f"{path} was written by a newer mroc. Upgrade mroc to read it.")
        about["iterations"] = file.metadata.num_rows // len(about.get("models", [ONLY_MODEL]))
        about["has_checksum"] = bool(stated)
        about["columns"] = file.schema_arrow.names
        about["text"] = {
            x.name for x in file.schema_arrow if x.type in (pa.string(), pa.large_string())
        }
        yield file, about
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise DamagedError(f"{path} is damaged. Run its config again. ({error})") from None


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()
