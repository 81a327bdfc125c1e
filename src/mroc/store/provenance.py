"""What made a run, on what, and how long it took."""

import heapq
import json
import os
import platform
import re
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from mroc.files import to_json, write_text
from mroc.store.blocks import timing_path
from mroc.store.parquet import FORMAT_VERSION
from mroc.store.run import Run

_PACKAGES = (
    "mroc numpy scipy numba pandas pyarrow statsmodels matplotlib pillow fonttools snakemake"
)


def write_provenance(run: Run, record_file: str | Path, jobs_file: str | Path) -> None:
    timed = {x: timing_path(run.folder, x) for x in run.all_blocks}
    records = [
        {"job": name, **json.loads(at.read_text(encoding="utf-8"))}
        for name, at in timed.items()
        if at.exists()
    ]
    columns = ["job", "computed_iterations", "cpu_seconds", "overhead_seconds", "peak_mb"]
    jobs = pd.DataFrame(records, columns=[*columns, "started", "finished"])
    run.write_tables({"jobs": jobs[columns]}, [jobs_file])

    record: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "versions": {"python": platform.python_version()}
        | {x: version(x) for x in _PACKAGES.split()},
        "hardware": hardware(),
    }
    if len(jobs):
        record["simulation"] = {
            "jobs": len(timed),
            "jobs_without_times": len(timed) - len(jobs),  # as when their files were copied in
            "computed_iterations": int(jobs["computed_iterations"].sum()),
            "finished": f"{pd.Timestamp(jobs['finished'].max(), unit='s'):%Y-%m-%d}",
            "core_minutes": round(jobs["cpu_seconds"].sum() / 60, 1),
            "minutes_from_first_to_last_job": round(
                (jobs["finished"].max() - jobs["started"].min()) / 60, 1
            ),
            "start_up_share": round(jobs["overhead_seconds"].sum() / jobs["cpu_seconds"].sum(), 3),
            "largest_job_mb": round(jobs["peak_mb"].max()),
            "estimated_minutes_on_32_cores": round(makespan(jobs["cpu_seconds"], 32) / 60, 1),
        }
    write_text(record_file, to_json(record, indent=2) + "\n")


def makespan(seconds: Iterable[float], cores: int) -> float:
    """When the last job ends, if each free core takes the longest job left."""
    busy_until = [0.0] * cores
    for job in sorted(seconds, reverse=True):
        heapq.heapreplace(busy_until, busy_until[0] + job)
    return max(busy_until)


def hardware() -> dict[str, Any]:
    source = Path("/proc/cpuinfo")
    text = source.read_text(encoding="utf-8") if source.exists() else ""
    facts = dict(re.findall(r"^(model name|cpu family|model|cpu MHz|flags)\s*: (.*)$", text, re.M))
    flags = facts.pop("flags", "").split()
    vectors = [name for name in ("avx2", "avx512f") if name in flags]
    return {"machine": platform.machine(), "cores": os.cpu_count(), **facts, "vectors": vectors}
