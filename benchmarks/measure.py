"""Samples to time, and ways to time them."""

import json
import os
import resource
import subprocess
import sys
import time
import warnings
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from scipy.special import expit

import mroc


def sample(n, kind="untied", seed=0):
    """A calibrated sample: the observed B is then among the null draws, which costs the most."""
    rng = np.random.default_rng(seed)
    x = rng.normal(size=n)
    p = {
        "untied": lambda: expit(x),
        "5 levels": lambda: rng.choice([0.1, 0.3, 0.5, 0.7, 0.9], n),
        "two decimals": lambda: expit(x).round(2),
        "mean risk 2%": lambda: expit(x - 4.35),
    }[kind]()
    return (rng.random(n) < p).astype(int), p


def seconds(function, *arguments, **options):
    start = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - start


def ours(n, kind="untied", repeats=30, **options):
    """The median time of a whole test, each on a new sample."""
    mroc.mroc_test(*sample(n, kind), n_draws=1)
    samples = (sample(n, kind, seed) for seed in range(repeats))
    return float(np.median([seconds(mroc.mroc_test, y, p, rng=1, **options) for y, p in samples]))


def in_new_process(expression, **environment):
    """The value of an expression in this module's terms, and the process's peak memory in MB."""
    script = f"from measure import *; print(json.dumps([{expression}, peak_mb()]))"
    command, here = [sys.executable, "-c", script], Path(__file__).parent
    return json.loads(subprocess.check_output(command, cwd=here, env=os.environ | environment))


@contextmanager
def worker(script, environment=None):
    """A process that stays alive, as a function: it sends one line, and gets a line of numbers."""

    def ask(*task):
        print(*task, sep=",", file=process.stdin, flush=True)
        return [float(x) for x in process.stdout.readline().split()]

    command, here = [sys.executable, "-c", script], Path(__file__).parent
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=here, env=environment, **pipes) as process:
        if hasattr(os, "sched_setaffinity"):  # cores of a virtual machine can differ in speed
            os.sched_setaffinity(process.pid, {min(os.sched_getaffinity(0))})
        yield ask


def peak_mb():
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would include the parent's peak
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def row(*cells):
    print(f"{cells[0]:<34}" + "".join(f"{cell:>15}" for cell in cells[1:]), flush=True)


def censored_sample(n):
    """About a third of the subjects are censored before the horizon."""
    rng = np.random.default_rng(1)
    p = expit(rng.normal(size=n) - 0.8)
    event, censoring = rng.exponential(-1 / np.log1p(-p)), rng.exponential(2, n)
    return event < censoring, p, {"time": np.minimum(event, censoring), "horizon": 1}


def censored_seconds(n, draws):
    y, p, options = censored_sample(n)
    with warnings.catch_warnings(action="ignore"):
        return seconds(mroc.mroc_test, y, p, n_draws=draws, **options)
