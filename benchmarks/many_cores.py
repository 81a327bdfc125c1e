"""The paper's wall time on more cores than are here, worked out from a run's recorded times."""

import heapq
import json
import subprocess
import sys
import tempfile
from base64 import urlsafe_b64decode
from pathlib import Path
from typing import NamedTuple

from measure import in_new_process, row, seconds
from revision import ROOT


class Job(NamedTuple):
    rule: str
    seconds: float
    inputs: frozenset


def recorded_jobs(run):
    """By each file that they made. Snakemake keeps a record of each, named after its path."""
    top, jobs = ROOT / ".snakemake" / "metadata", {}
    for path in filter(Path.is_file, top.rglob("*")):
        name = urlsafe_b64decode("".join(path.relative_to(top).parts).replace("@", "")).decode()
        record = json.loads(path.read_text())
        if name.startswith(run) and record.get("endtime") and (ROOT / name).exists():
            jobs.setdefault((record["job_hash"], record["rule"]), []).append((name, record))
    found = {}
    for (_, rule), made in jobs.items():
        names, records = zip(*made, strict=True)
        spent = max(x["endtime"] - x["starttime"] for x in records)
        if rule == "simulate":  # its processor time, to which other programs add nothing
            timing = Path(names[0].replace("/simulations/", "/logs/simulate/")).with_suffix(".json")
            spent = json.loads((ROOT / timing).read_text())["cpu_seconds"]
        found[frozenset(names)] = Job(rule, spent, frozenset(records[0]["input"]))
    return found


def ends(jobs, cores, compiling):
    """When each rule's last job ends. As in the workflow, other steps precede the longest block."""
    waiting = sorted(jobs, key=lambda x: (jobs[x].rule == "simulate", -jobs[x].seconds))
    unmade, running, now, ended = set().union(*jobs), [], 0, {}
    while waiting or running:
        for outputs in [x for x in waiting if not jobs[x].inputs & unmade][: cores - len(running)]:
            waiting.remove(outputs)
            start = max(now, compiling) if jobs[outputs].rule in ("simulate", "case_study") else now
            heapq.heappush(running, (start + jobs[outputs].seconds, sorted(outputs)))
        now, outputs = heapq.heappop(running)
        unmade -= set(outputs)
        ended[jobs[frozenset(outputs)].rule] = now
    return ended


def many_cores():
    """seconds for the paper, from the times of the last `make paper`; not measured"""
    if not (jobs := recorded_jobs("results/paper/")):
        print("Run `make paper` first.")
        return
    with tempfile.TemporaryDirectory() as folder:
        command = sys.executable, "-m", "snakemake", "--dry-run", "--snakefile", ROOT / "Snakefile"
        planning = seconds(subprocess.run, command, cwd=folder, check=True, capture_output=True)
        first_test = "seconds(mroc.mroc_test, *sample(1000), n_draws=1)"
        cold, warm = (in_new_process(first_test, NUMBA_CACHE_DIR=folder)[0] for _ in range(2))
    row("cores", "planning", "compiling", "simulating", "the last steps", "in all")
    for cores in 2, 8, 32, 128:
        ended = ends(jobs, cores, compiling := cold - warm)
        simulated, finished = ended["simulate"], max(ended.values())
        parts = [planning, compiling, simulated - compiling, finished - simulated]
        row(cores, *(f"{x:.0f}" for x in [*parts, sum(parts)]))
