"""Ask Slurm, before anything is submitted, what would otherwise go wrong later and obscurely."""

import logging
import math
import re
import shlex
import shutil
import subprocess
import time
from collections.abc import Collection
from itertools import pairwise
from pathlib import Path
from threading import Thread

from mroc.errors import InputError, counted, list_values
from mroc.files import write_text

_JOB_NAME = ".slurm"  # Snakemake gives all the jobs of a run one name
SET_RUNTIME = "--set-resources simulate:runtime=MINUTES"
_LIMITS = "`sinfo` lists the partitions and their limits, and `sshare -U` your accounts."
_LESS_TIME = (
    "Choose a partition with a longer limit; or put fewer jobs in a group, as with "
    f"--group-components tiny=3 short=1; or ask for less, with {SET_RUNTIME}."
)
_CURES = {
    "TIMEOUT": f"Ask for more with {SET_RUNTIME}; a time set so does not grow on retries.",
    "OUT_OF_MEMORY": "Ask for more with --set-resources simulate:mem_mb=MB.",
}


_PASSING = {"None", "Priority", "Resources", "BeginTime", "Prolog", "Cleaning"}  # reasons to wait
_ENDS = {
    "TIMEOUT": "ran out of time",
    "OUT_OF_MEMORY": "ran out of memory",
    "NODE_FAIL": "lost its node",
    "PREEMPTED": "had to make way for another",
}


def watch(job_name: str, seconds: float = 15) -> None:
    """From now on, say why a job cannot start or was ended. Snakemake says neither."""
    query = ["squeue", "--noheader", "--states=all", f"--name={job_name}", "--format=%i|%T|%r"]

    def report() -> None:
        said: set[str] = set()
        while True:
            time.sleep(seconds)
            seen = news(subprocess.run(query, capture_output=True, text=True).stdout)
            for topic in seen.keys() - said:
                logging.getLogger("snakemake.logging").warning(seen[topic])
            said |= seen.keys()

    if shutil.which("squeue"):
        Thread(target=report, daemon=True).start()


def news(queue: str) -> dict[str, str]:
    """From squeue's lines: a sentence for each reason to wait, and for each job that was ended."""
    found = {}
    for job, state, reason in re.findall(r"^(\S+)\|([A-Z_]+)\|(.*)$", queue, re.M):
        if state in _ENDS:
            found[job] = f"Slurm's job {job} {_ENDS[state]} ({state})."
        elif state == "PENDING" and reason not in _PASSING:
            found[reason] = (
                f"Slurm cannot start job {job} for now. Its reason: {reason}. The run waits; if "
                f"that reason will not pass, stop it with Ctrl-C. {_LIMITS}"
            )
    return found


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
        cure = _LESS_TIME if "time limit" in answer.stderr.lower() else _LIMITS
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
    query = ["sinfo", "--noheader", "--partition", given["-p"], "--format=%l", *cluster]
    answer = subprocess.run(query, capture_output=True, text=True).stdout
    limits = re.findall(r"^(?:(\d+)-)?(?:(\d+):)?(\d+):\d+$", answer, re.M)
    minutes = [1440 * int(days or 0) + 60 * int(hours or 0) + int(x) for days, hours, x in limits]
    return max(minutes) if minutes and "infinite" not in answer else math.inf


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
