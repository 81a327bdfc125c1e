"""Where a user waits: this checkout beside another revision, each run in a process of its own."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from measure import in_new_process, row, sample
from revision import ROOT, checked_out

_TIMED = """
import json, time
start = time.perf_counter()
from measure import *
{before}
{work}
print(json.dumps([time.perf_counter() - start, peak_mb(), str(answer)]))
"""
_RESTART = "; start = time.perf_counter()"
_COMMAND = "['validate', {file!r}, '--outcome=y', '--risk=p', '--method=asymptotic', '--json']"


def _cases(folder):
    """For each: its rounds, what comes before the clock starts, and the work."""
    y, p = sample(10**6)
    columns = {"id": range(len(y)), "y": y, "p": p, "age": 64, "site": "North"}
    pd.DataFrame(columns).to_csv(file := f"{folder}/c.csv", index=False)
    return {
        "a first validate, with no cache": (
            2,
            "",
            "answer = mroc.validate(*sample(1000)).tests['unified'].pvalue",
        ),
        "the censored test, n = 1,000": (
            5,
            "y, p, options = censored_sample(1000); mroc.mroc_test(y, p, n_draws=1, **options)"
            + _RESTART,
            "answer = mroc.mroc_test(y, p, rng=1, **options).pvalue",
        ),
        "a million rows, 10,000 draws": (
            2,
            "mroc.mroc_test(*sample(5000), n_draws=1); y, p = sample(10**6)" + _RESTART,
            "answer = mroc.mroc_test(y, p, n_draws=10_000, rng=1).pvalue",
        ),
        "a million-row CSV, asymptotic": (
            5,
            "import mroc.cli; from click.testing import CliRunner",
            f"printed = CliRunner().invoke(mroc.cli.main, {_COMMAND.format(file=file)})\n"
            "answer = json.loads(printed.stdout)['tests']['unified']['pvalue']",
        ),
    }


def waiting():
    """the least seconds and peak MB over alternating rounds"""
    with checked_out() as (revision, theirs), tempfile.TemporaryDirectory() as folder:
        row("", revision, "here", "× as fast", "MB there", "MB here", "same p")
        for name, (rounds, before, work) in _cases(folder).items():
            command = [
                sys.executable,
                "-W",
                "ignore",
                "-c",
                _TIMED.format(before=before, work=work),
            ]
            found = []
            for environment in [theirs, os.environ] * rounds:
                cold = (
                    {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=folder)} if "no cache" in name else {}
                )
                done = subprocess.run(
                    command,
                    cwd=ROOT / "benchmarks",
                    env=environment | cold,
                    capture_output=True,
                    check=True,
                )
                found.append(json.loads(done.stdout))
            (then, old), (now, new) = np.reshape([x[:2] for x in found], (-1, 2, 2)).min(axis=0)
            same = "yes" if len({answer for *_, answer in found}) == 1 else "NO"
            row(
                name,
                f"{then:.2f}",
                f"{now:.2f}",
                f"{then / now:.2f}",
                f"{old:.0f}",
                f"{new:.0f}",
                same,
            )


def quick():
    """`make quick` on two cores, from an empty folder and with the kernel compiled"""
    with checked_out() as (revision, theirs), tempfile.TemporaryDirectory() as folder:
        row("", "seconds", "× as fast", "largest job MB", "same table")
        first = None
        for name, environment in (revision, theirs), ("here", os.environ):
            in_new_process("[ours(100, repeats=1), censored_seconds(200, 1)]", **environment)
            start, results = time.perf_counter(), Path(folder, "results", "quick")
            command = [sys.executable, "-m", "mroc", "run", "quick", "--cores=2"]
            subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True)
            taken, table = time.perf_counter() - start, (results / "power.csv").read_bytes()
            first = first or (taken, table)
            peak = pd.read_csv(results / "tables" / "jobs.csv").peak_mb.max()
            row(
                name,
                f"{taken:.0f}",
                f"{first[0] / taken:.2f}",
                f"{peak:.0f}",
                "yes" if table == first[1] else "NO",
            )
            shutil.rmtree(results)
