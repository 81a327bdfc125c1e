"""Ask Slurm, before anything is submitted, what would otherwise go wrong later and obscurely."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

from mroc.errors import InputError, counted, list_values
from mroc.files import write_text

_JOB_NAME = ".slurm"  # Snakemake gives all the jobs of a run one name
SET_RUNTIME = "--set-resources simulate:runtime=MINUTES"
_CURES = {
    "TIMEOUT": f"Ask for more with {SET_RUNTIME}; a time set so does not grow on retries.",
    "OUT_OF_MEMORY": "Ask for more with --set-resources simulate:mem_mb=MB.",
}


def refusal(command: str) -> str | None:
    """Slurm's own words, if it would refuse this sbatch command or could never start it."""
    trial = [*shlex.split(command), "--test-only", "--wrap=true"]
    answer = subprocess.run(trial, capture_output=True, text=True)
    # A node that is down or a queue that is full may yet recover.
    if not answer.returncode or re.search(
        "not available \\(down|temporar|submit limit", answer.stderr, re.I
    ):
        return None
    asked = re.sub(
        r"--parsable|--(job-name|output|comment|chdir) \S+|-D \S+|--export=ALL", "", command
    )
    cure = "`sinfo` lists the partitions and their limits, and `sshare -U` your accounts."
    if "time limit" in answer.stderr.lower():
        cure = (
            "Choose a partition with a longer limit; or put fewer jobs in a group, as with "
            f"--group-components tiny=5 short=1; or ask for less, with {SET_RUNTIME}."
        )
    return f"Slurm refuses {' '.join(asked.split())}:\n{answer.stderr.strip()}\n{cure}"


def failed_jobs(folder: Path) -> list[str]:
    """What became of the last run's jobs that did not complete, a line for each state."""
    if not (record := folder / _JOB_NAME).exists():
        return []
    name = f"--name={record.read_text()}"
    by_state: dict[str, dict[str, None]] = {}
    for query in (
        [
            "sacct",
            "--noheader",
            "--allocations",
            "--parsable2",
            name,
            "--starttime=now-7days",
            "--format=jobid,state",
        ],
        ["squeue", "--noheader", "--states=all", name, "--format=%i|%T"],
    ):
        if shutil.which(query[0]):
            answer = subprocess.run(query, capture_output=True, text=True).stdout
            for job, state in re.findall(r"^(\S+)\|([A-Z_]+)", answer, re.M):
                by_state.setdefault(state, {})[job] = None
    by_state.pop("COMPLETED", None)
    lines = [
        f"Slurm says {state} of {counted(len(jobs), 'job')}: {list_values(list(jobs))}."
        for state, jobs in by_state.items()
    ]
    return lines + [cure for state, cure in _CURES.items() if state in by_state]


def claim(folder: Path, job_name: str) -> None:
    """Refuse while jobs of an earlier run still queue, since each would be submitted twice."""
    if (record := folder / _JOB_NAME).exists() and shutil.which("squeue"):
        earlier = record.read_text()
        query = ["squeue", "--noheader", f"--name={earlier}", "--format=%i"]
        if waiting := subprocess.run(query, capture_output=True, text=True).stdout.split():
            raise InputError(
                f"Slurm still has jobs of an earlier run of {folder} ({list_values(waiting)}). "
                f"Wait for them, which keeps their work, or cancel them: scancel --name={earlier}"
            )
    record.unlink(missing_ok=True)
    if job_name:
        write_text(record, job_name)
