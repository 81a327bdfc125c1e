"""Ask Slurm, before anything is submitted, what would otherwise go wrong later and obscurely."""

import math
import re
import shlex
import shutil
import subprocess
from collections.abc import Collection
from itertools import pairwise
from pathlib import Path

from mroc.errors import InputError, counted, list_values
from mroc.files import write_text

_JOB_NAME = ".slurm"  # Snakemake gives all the jobs of a run one name
SET_RUNTIME = "--set-resources simulate:runtime=MINUTES"
LIMITS = "`sinfo` lists the partitions and their limits, and `sshare -U` your accounts."
_LESS_TIME = (
    "Choose a partition with a longer limit; or put fewer jobs in a group, as with "
    f"--group-components tiny=3 short=1; or ask for less, with {SET_RUNTIME}."
)
_CURES = {
    "TIMEOUT": f"Ask for more with {SET_RUNTIME}; a time set so does not grow on retries.",
    "OUT_OF_MEMORY": "Ask for more with --set-resources simulate:mem_mb=MB.",
}


def most_growth(commands: Collection[str], retries: int) -> float:
    """Try the largest requests, and those of their retries. By how much may they be multiplied?"""
    for growth in range(1, retries + 2):
        for command in commands:
            if words := refusal(_grown(command, growth)):
                if growth == 1:
                    raise InputError(words)
                return growth - 1
    return math.inf


def _grown(command: str, growth: int) -> str:
    return re.sub(r"( -t | --mem )(\d+)", lambda x: f"{x[1]}{int(x[2]) * growth}", command)


def refusal(command: str) -> str | None:
    """Slurm's own words, if it would refuse this sbatch command or could never start it."""
    words = shlex.split(command)
    answer = subprocess.run([*words, "--test-only", "--wrap=true"], capture_output=True, text=True)
    asked = re.sub(r"--parsable|--(job-name|output|comment) \S+|-D \S+|--export=ALL", "", command)
    asked = " ".join(asked.split())
    # A node that is down or a queue that is full may yet recover.
    if answer.returncode and not re.search(r"\(down|temporar|submit limit", answer.stderr, re.I):
        cure = _LESS_TIME if "time limit" in answer.stderr.lower() else LIMITS
        return f"Slurm refuses {asked}:\n{answer.stderr.strip()}\n{cure}"
    given = dict(pairwise(words))
    if (limit := _time_limit(given)) < int(given.get("-t", 0)):
        return (
            f"Slurm would hold {asked} for ever (PartitionTimeLimit): the partition's time limit "
            "is "
            f"{limit:g} minutes.\n{_LESS_TIME}"
        )
    return None


def _time_limit(given: dict[str, str]) -> float:
    """In minutes. By default Slurm accepts a longer job, and never starts it."""
    if "-p" not in given or any(word.startswith("--qos") for word in given):  # a QOS may lift it
        return math.inf
    cluster = ["--clusters", given["--clusters"]] if "--clusters" in given else []
    answer = ask("sinfo", "--noheader", "--partition", given["-p"], "--format=%l", *cluster) or ""
    limits = re.findall(r"^(?:(\d+)-)?(?:(\d+):)?(\d+):\d+$", answer, re.M)
    minutes = [1440 * int(days or 0) + 60 * int(hours or 0) + int(x) for days, hours, x in limits]
    return max(minutes) if minutes and "infinite" not in answer else math.inf


def ask(*command: str) -> str | None:
    """What one of Slurm's commands prints, or None if it is missing or fails."""
    if not shutil.which(command[0]):
        return None
    answer = subprocess.run(command, capture_output=True, text=True)
    return None if answer.returncode else answer.stdout


def queue(job_name: str) -> dict[str, tuple[str, str]] | None:
    """Each job that the controller remembers, with its state and the reason for it."""
    text = ask("squeue", "--noheader", "--states=all", f"--name={job_name}", "--format=%i|%T|%r")
    lines = re.findall(r"^(\S+)\|([A-Z_]+)\|(.*)$", text or "", re.M)
    return None if text is None else {job: (state, reason) for job, state, reason in lines}


def states(job_name: str) -> dict[str, str]:
    """Each job's last state. The accounts, if there are any, remember it for longer."""
    options = "--noheader --allocations --parsable2 --starttime=now-7days --format=jobid,state"
    accounts = ask("sacct", f"--name={job_name}", *options.split()) or ""
    remembered = {job: state for job, (state, _) in (queue(job_name) or {}).items()}
    return dict(re.findall(r"^(\S+)\|([A-Z_]+)", accounts, re.M)) | remembered


def failed_jobs(folder: Path) -> list[str]:
    """What became of the last run's jobs that did not complete, a line for each state."""
    if not (record := folder / _JOB_NAME).exists():
        return []
    by_state: dict[str, list[str]] = {}
    for job, state in states(record.read_text(encoding="utf-8")).items():
        by_state.setdefault(state, []).append(job)
    by_state.pop("COMPLETED", None)
    lines = [
        f"Slurm says {state} of {counted(len(jobs), 'job')}: {list_values(jobs)}."
        for state, jobs in by_state.items()
    ]
    return lines + [cure for state, cure in _CURES.items() if state in by_state]


def claim(folder: Path, job_name: str) -> None:
    """Refuse while jobs of an earlier run still queue, since each would be submitted twice."""
    if (record := folder / _JOB_NAME).exists():
        earlier = record.read_text(encoding="utf-8")
        if waiting := (
            ask("squeue", "--noheader", f"--name={earlier}", "--format=%i") or ""
        ).split():
            raise InputError(
                f"Slurm still has jobs of an earlier run of {folder} ({list_values(waiting)}). "
                f"Wait for them, which keeps their work, or cancel them: scancel --name={earlier}"
            )
    record.unlink(missing_ok=True)
    if job_name:
        write_text(record, job_name)
