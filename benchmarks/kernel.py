"""One test of 100,000 draws on one core, at the paper's sizes."""

import shutil
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import patch

import numpy as np
from llvmlite import binding
from measure import in_new_process, ours, row, sample, seconds

import mroc
from mroc.numerics.null import passes, ranks

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import plain

SIZES = 100, 250, 1000
DRAWS = 100_000


def scalar(n, kind="untied"):
    rng = np.random.default_rng(1)
    plain.mroc_test(*sample(n, kind), 10, rng)
    return seconds(plain.mroc_test, *sample(n, kind), DRAWS, rng)


def authors(n):
    """NaN unless R has the package predtools."""
    if not shutil.which("Rscript"):
        return np.nan
    script = (
        f"library(predtools); p <- plogis(rnorm({n})); y <- rbinom({n}, 1, p);"
        f"cat(system.time(mROC_inference(y, p, n_sim = {DRAWS}))[3])"
    )
    result = subprocess.run(["Rscript", "-e", script], capture_output=True, text=True)
    return float(result.stdout) if result.returncode == 0 else np.nan


def paper():
    """median seconds for one whole test, in five alternating rounds"""
    rounds = [[(ours(n), scalar(n), authors(n)) for n in SIZES] for _ in range(5)]
    times = np.median(rounds, axis=0)
    row("n", "mroc", "scalar", "authors", "× scalar", "× authors")
    for name, (own, *others) in zip([*SIZES, "sum"], [*times, times.sum(axis=0)], strict=True):
        row(name, f"{own:.4f}", *(f"{x:.3f}" for x in others), *(f"{x / own:.0f}" for x in others))
    if np.isnan(times).any():
        print("R's predtools is not installed, so the authors' code was not timed.")


def shapes():
    """other kinds of risk, at n = 1,000"""
    row("risks", "mroc", "scalar", "× scalar")
    for kind in "untied", "5 levels", "two decimals", "mean risk 2%":
        own, other = np.median(
            [(ours(1000, kind, 10), scalar(1000, kind)) for _ in range(3)], axis=0
        )
        row(kind, f"{own:.4f}", f"{other:.3f}", f"{other / own:.0f}")


def instructions():
    """the sum over the paper's sizes, compiled for other CPUs"""
    features = binding.get_host_cpu_features().flatten()
    settings = {
        "this CPU": {},
        "AVX-512 off": {"NUMBA_CPU_FEATURES": features.replace("+avx512", "-avx512")},
        **{f"{bits}-bit vectors": {"MROC_VECTOR_BITS": str(bits)} for bits in (256, 512, 1024)},
        "generic": {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""},
    }
    if "+avx512f" not in features:
        print("This CPU has no AVX-512 to switch off.")
        del settings["AVX-512 off"]
    work = f"[sum(map(ours, {SIZES})), mroc.mroc_test(*sample(1000), rng=1).pvalue]"
    row("code", "seconds", "p-value")
    for name, environment in settings.items():
        (total, pvalue), _ = in_new_process(work, **environment)
        row(name, f"{total:.4f}", f"{pvalue:.12f}")


def profile():
    """where a test's time goes, in ms"""
    stages = {
        "draw and count": (passes, "count_events"),
        "sort by N1": (passes, "sort_by_events"),
        "templates, score and rescore": (passes, "score"),
        "ranks and moments": (ranks, "rank"),
    }
    columns, repeats = [], 50
    for n in SIZES:
        spent, _ = Counter(), ours(n, repeats=1)
        with ExitStack() as stack:
            for name, (module, function) in stages.items():
                timed = _timed(getattr(module, function), spent, name)
                stack.enter_context(patch.object(module, function, timed))
            total = sum(seconds(mroc.mroc_test, *sample(n, seed=seed)) for seed in range(repeats))
        spent["Python and NumPy"] = total - spent.total()
        columns.append(spent)
    row("n", *SIZES)
    for name in columns[0]:
        row(name, *(f"{1000 * column[name] / repeats:.1f}" for column in columns))


def _timed(function, spent, name):
    def timed(*arguments):
        results = []
        spent[name] += seconds(lambda: results.append(function(*arguments)))
        return results[0]

    return timed
