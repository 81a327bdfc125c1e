"""Ask Slurm, before anything is submitted, what would otherwise go wrong later and obscurely."""

import re
import shutil
import subprocess
from pathlib import Path

from mroc.errors import InputError, list_values
from mroc.files import write_text

_JOB_NAME = ".slurm"  # Snakemake gives all the jobs of a run one name


def check_request(partition: str | None, account: str | None, memory_mb: int) -> None:
    given = {"partition": partition, "account": account, "mem": memory_mb}
    options = [f"--{key}={value}" for key, value in given.items() if value]
    trial = ["sbatch", "--test-only", "--time=3", *options, "--wrap=true"]
    answer = subprocess.run(trial, capture_output=True, text=True)
    # Without an account Snakemake guesses one, so a refusal for lack of one decides nothing.
    causes = "invalid partition|memory spec" + ("|invalid account" if account else "")
    if answer.returncode and re.search(causes, answer.stderr, re.IGNORECASE):
        raise InputError(
            f"Slurm refuses {' '.join(options)}:\n{answer.stderr.strip()}\n`sinfo` lists the "
            "partitions, and `sshare -U` your accounts."
        )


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
    if job_name:
        write_text(record, job_name)
