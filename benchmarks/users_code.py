"""What it costs to run a user's code as we do."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from measure import row, seconds, worker

import mroc

DESIGN = """\
from scipy.special import expit

def generate(rng, *, n):
    risk = expit(rng.normal(size=n))
    return {"outcome": rng.random(n) < risk, "risk": risk}
"""


_STUDY_ON_REQUEST = """
import runpy, sys, time, mroc
for _ in sys.stdin:
    start = time.process_time()
    mroc.run_study({generator}, **{keys})
    print(time.process_time() - start, flush=True)
"""


def recording():
    """a study whose generator comes from a file, and so is recorded; and the same as an object"""
    row("tests", "recorded, ms", "not, ms", "median ratio", "its quartiles")
    with tempfile.TemporaryDirectory() as folder:
        Path(file := f"{folder}/design.py").write_text(DESIGN)
        generators = repr(file), f"runpy.run_path({file!r})['generate']"
        for name, tests in ("the paper's five", None), ("spiegelhalter alone", ["spiegelhalter"]):
            keys = {"grid": {"n": 250}, "iterations": 500, "null_draws": 1000, "tests": tests}
            scripts = [_STUDY_ON_REQUEST.format(generator=x, keys=keys) for x in generators]
            # Each has its own process, since the hook that listens can never be removed.
            with worker(scripts[0]) as from_file, worker(scripts[1]) as as_object:
                rounds = np.array([from_file() + as_object() for _ in range(31)])[1:]
            recorded, plain = rounds.T / keys["iterations"] * 1000
            ratios = np.quantile(recorded / plain, [0.25, 0.5, 0.75])
            low, middle, high = (f"{x:.3f}" for x in ratios)
            row(name, f"{recorded.min():.3f}", f"{plain.min():.3f}", middle, f"{low}, {high}")


R_TESTS = """\
nothing <- function(data) 0.5
ratio <- function(data) {
  fit <- glm(outcome ~ logit, binomial, data)
  drop <- -2 * sum(dbinom(data$outcome, 1, data$risk, log = TRUE)) - deviance(fit)
  pchisq(drop, 2, lower.tail = FALSE)
}
"""
R_LOOP = """\
source("tests.R")
for (i in 1:2000) {
  x <- rnorm(250)
  ratio(data.frame(outcome = rbinom(250, 1, plogis(x)), risk = plogis(x), logit = x))
}
"""


def r():
    """2,000 tests in R at n = 250, from start to end; the least of three rounds"""
    if not shutil.which("Rscript"):
        print("R is not installed.")
        return
    keys = {"grid": {"n": 250}, "iterations": 2000, "tests": "own", "progress": False}
    formulas = {"predictors": {"x": "norm"}, "true_logit": "x", "predicted_logit": "x"}
    with tempfile.TemporaryDirectory() as folder:
        for name, code in ("tests.R", R_TESTS), ("loop.R", R_LOOP), ("design.py", DESIGN):
            Path(folder, name).write_text(code)
        tests = f"{folder}/tests.R:ratio", f"{folder}/tests.R:nothing", lambda sample, rng: 0.5
        row("", "glm, s", "plain loop, s", "ratio", "ms a call")
        for name, design in (
            ("formulas: calls go in batches", formulas),
            ("a generator: one at a time", {"generator": f"{folder}/design.py"}),
        ):
            rounds = [
                [seconds(mroc.run_study, **keys, **design, custom_tests={"own": x}) for x in tests]
                + [seconds(subprocess.run, ["Rscript", "loop.R"], cwd=folder, check=True)]
                for _ in range(3)
            ]
            ours, idle_r, idle_python, loop = np.min(rounds, axis=0)
            overhead = (idle_r - idle_python) / 2
            row(name, *(f"{x:.2f}" for x in (ours, loop, ours / loop, overhead)))
