"""A block's parquet file: a row an iteration, and in its metadata what made it."""

import json
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from mroc.errors import InputError
from mroc.study.user_generator import ONLY_MODEL

FORMAT_VERSION = 1


@cache
def versions() -> dict[str, str]:
    packages = {name: version(name) for name in ("mroc", "numpy", "scipy", "numba", "pyarrow")}
    return {"python": platform.python_version(), **packages}


def read_metadata(path: Path) -> dict[str, Any]:
    """What made the file, and its number of `iterations`."""
    try:
        about = pq.read_metadata(path)
        metadata: dict[str, Any] = json.loads(about.metadata[b"mroc"])
    except (pa.ArrowInvalid, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged. Delete it and run again. ({error})") from None
    if metadata["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path} was written by a newer mroc. Upgrade mroc to read it.")
    return metadata | {"iterations": about.num_rows // len(metadata.get("models", [ONLY_MODEL]))}


def read_columns(path: Path) -> Any:
    """The block as an Arrow table."""
    read_metadata(path)
    try:
        with pq.ParquetFile(path) as file:
            return file.read()
    except (pa.ArrowInvalid, OSError) as error:
        raise InputError(f"{path} is damaged. Delete it and run again. ({error})") from None
