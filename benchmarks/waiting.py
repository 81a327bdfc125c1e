"""Where a user waits: this checkout beside another revision, each run in a process of its own."""

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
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
_STUDY = """
def study(iterations):
    grid = {{"a": 0.25, "b": "2/3", "n": {sizes}}}
    model = {{"true_logit": "x", "predicted_logit": "a + b * sign(x) * abs(x) ** (1 / b)"}}
    size = {{"iterations": iterations // len(grid["n"]), "null_draws": {draws}, "workers": 1}}
    run = mroc.run_study(predictors={{"x": "norm"}}, **model, grid=grid, **size, progress=False)
    return run.simulations().filter(like="pvalue").sum().tolist()
"""
# A process inherits its parent's peak of memory, so the parent must be small.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print([time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024])
"""
_MIX = "the paper's mix, 100,000 draws", [100, 250, 1000], 100_000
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


def _side_by_side(name, rounds, measure, theirs):
    """`measure` gives seconds, peak MB and an answer, for an environment."""
    found = [measure(environment) for environment in [theirs, os.environ] * rounds]
    (then, old), (now, new) = np.reshape([x[:2] for x in found], (-1, 2, 2)).min(axis=0)
    same = "yes" if len({answer for *_, answer in found}) == 1 else "NO"
    row(name, f"{then:.3g}", f"{now:.3g}", f"{then / now:.2f}", f"{old:.0f}", f"{new:.0f}", same)


def _headings(revision):
    row("", revision, "here", "× as fast", "MB there", "MB here", "same answer")


def _timed(before, work, environment):
    command = sys.executable, "-W", "ignore", "-c", _TIMED.format(before=before, work=work)
    return json.loads(subprocess.check_output(command, cwd=ROOT / "benchmarks", env=environment))


def waiting():
    """the least seconds and peak MB over alternating rounds"""
    with checked_out() as (revision, theirs), tempfile.TemporaryDirectory() as folder:
        _headings(revision)
        for name, (rounds, before, work) in _cases(folder).items():

            def measure(environment, before=before, work=work, is_cold="no cache" in name):
                cold = {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=folder)} if is_cold else {}
                return _timed(before, work, environment | cold)

            _side_by_side(name, rounds, measure, theirs)


def studies():
    """1,000 iterations of the paper's five tests, so that seconds are ms an iteration"""
    with checked_out() as (revision, theirs):
        _headings(revision)
        for name, sizes, draws in ("n = 250, 1,000 draws", [250], 1000), _MIX:
            study = _STUDY.format(sizes=sizes, draws=draws)
            before = f"{study}\nstudy(6){_RESTART}"
            _side_by_side(name, 4, partial(_timed, before, "answer = study(1000)"), theirs)


def _command(words, folder, answer, environment):
    """Its seconds, the peak MB of its largest process, and what `answer` then finds."""
    command = sys.executable, "-S", "-c", _LAUNCHER, sys.executable, "-m", *words
    return *json.loads(subprocess.check_output(command, cwd=folder, env=environment)), answer()


def quick():
    """`make quick` on two cores, from an empty folder and with the kernel compiled"""
    with checked_out() as (revision, theirs), tempfile.TemporaryDirectory() as top:

        def run(environment):
            folder = Path(top, "theirs" if environment is theirs else "ours")
            folder.mkdir(exist_ok=True)
            table = (folder / "results" / "quick" / "power.csv").read_bytes
            tree = Path(theirs["PYTHONPATH"]).parent if environment is theirs else ROOT
            words = ["snakemake", "--cores=2", "--snakefile", tree / "Snakefile"]
            words += ["--configfile", tree / "config" / "quick.yaml"]
            return _command(words, folder, table, environment)

        for environment in theirs, os.environ:
            in_new_process("[ours(100, repeats=1), ours(1000, repeats=1)]", **environment)
        _headings(revision)
        _side_by_side("from nothing", 1, run, theirs)
        _side_by_side("with nothing to do", 5, run, theirs)


def figures():
    """`mroc figures` on the revision's own results/reference, for the paper's figures"""
    with checked_out() as (revision, theirs), tempfile.TemporaryDirectory() as folder:
        reference = Path(theirs["PYTHONPATH"]).parent / "results" / "reference"

        def drawn():
            return sum(1 for x in Path(folder).glob("figure_*") if not x.unlink())

        _headings(revision)
        for name, rounds, more in (
            ("all", 2, []),
            ("Figure 4", 3, ["--only=figure_4", "--formats=png"]),
        ):
            words = ["mroc", "figures", reference, f"--output={folder}", *more]
            _side_by_side(name, rounds, partial(_command, words, folder, drawn), theirs)
