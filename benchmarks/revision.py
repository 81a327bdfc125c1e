"""This checkout beside another git revision. The two take turns, so drift affects both alike."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
from measure import row, sample, worker

ROOT = Path(__file__).parents[1]
RELEASE = "ad6c2e8"  # 1.3.0

# Only public names, so that every revision can run it.
WORKER = """
import sys, time, numpy as np, mroc
from measure import sample

def iteration(seed):
    y, p = sample(100, seed=seed)
    mroc.hosmer_lemeshow_test(y, p), mroc.likelihood_ratio_test(y, p)
    return mroc.mroc_test(y, p, rng=seed).pvalue

for line in sys.stdin:
    n, kind, seed = line.split(",")
    y, p = sample(int(n), kind, int(seed)) if kind != "iteration" else (None, None)
    start = time.perf_counter()
    pvalue = iteration(int(seed)) if y is None else mroc.mroc_test(y, p, rng=1).pvalue
    print(time.perf_counter() - start, pvalue, flush=True)
"""
CASES = [
    (100, "untied"),
    (250, "untied"),
    (1000, "untied"),
    (1000, "two decimals"),
    (1000, "5 levels"),
    (100, "iteration"),
]


@contextmanager
def checked_out():
    """The environment in which Python imports the revision that REVISION names."""
    revision = os.environ.get("REVISION") or RELEASE
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", revision], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield revision, os.environ | {"PYTHONPATH": f"{folder}/src"}


def kernel():
    """median ms for a test of 100,000 draws, and the median ratio of neighbouring runs"""
    with (
        checked_out() as (revision, environment),
        worker(WORKER, environment) as there,
        worker(WORKER) as here,
    ):
        found = np.array(
            [[[there(*case, seed), here(*case, seed)] for case in CASES] for seed in range(41)]
        )[1:]
    times = dict(
        zip((f"n = {n:,}, {kind}" for n, kind in CASES), found[..., 0].swapaxes(0, 1), strict=True)
    )
    times["the paper's mix"] = found[:, :3, :, 0].sum(axis=1)
    row("", revision, "here", "× as fast")
    for name, pairs in times.items():
        row(
            name,
            *(f"{1000 * x:.1f}" for x in np.median(pairs, axis=0)),
            f"{np.median(pairs[:, 0] / pairs[:, 1]):.2f}",
        )
    row(
        "two decimals / untied",
        *(f"{x:.2f}" for x in np.median(found[:, 3, :, 0] / found[:, 2, :, 0], axis=0)),
    )
    print("Every p-value is the same." if np.array_equal(*found[..., 1].T) else "P-VALUES DIFFER.")


def report():
    """`mroc validate --report --draws 1000` on a million rows"""
    y, p = sample(10**6)
    script = (
        "import atexit, measure, mroc.cli; atexit.register(lambda: print(measure.peak_mb())); "
        "mroc.cli.main()"
    )
    row("", "seconds", "× first row", "peak MB")
    with checked_out() as (revision, environment), tempfile.TemporaryDirectory() as folder:
        options = [
            "--outcome=y",
            "--risk=p",
            "--draws=1000",
            "--workers=1",
            f"--report={folder}/r.html",
        ]
        first = None
        for name, env in (revision, environment), ("here", os.environ):
            for rows in 1000, len(y):  # the first compiles
                pd.DataFrame({"y": y, "p": p})[:rows].to_csv(f"{folder}/c.csv", index=False)
                command = [sys.executable, "-c", script, "validate", f"{folder}/c.csv", *options]
                start = time.perf_counter()
                printed = subprocess.run(
                    command, cwd=ROOT / "benchmarks", env=env, capture_output=True, check=True
                )
                taken = time.perf_counter() - start
            first = first or taken
            row(
                name,
                f"{taken:.1f}",
                f"{taken / first:.2f}",
                f"{float(printed.stdout.split()[-1]):.0f}",
            )
