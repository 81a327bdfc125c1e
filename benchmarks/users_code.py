"""What it costs to run a user's code as we do."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from measure import in_new_process, row, seconds

import mroc

DESIGN = """\
from scipy.special import expit

def generate(rng, *, n):
    risk = expit(rng.normal(size=n))
    return {"outcome": rng.random(n) < risk, "risk": risk}
"""


def recording():
    """a study whose generator comes from a file, and so is recorded; and the same as an object"""
    row("tests", "recorded, ms", "not, ms", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        Path(file := f"{folder}/design.py").write_text(DESIGN)
        generators = repr(file), f"__import__('runpy').run_path({file!r})['generate']"
        for name, tests in {
            "the paper's five": None,
            "spiegelhalter alone": ["spiegelhalter"],
        }.items():
            keys = {"grid": {"n": 250}, "iterations": 300, "null_draws": 1000, "tests": tests}
            # Each has its own process, since the hook that listens can never be removed.
            timing = "min(seconds(mroc.run_study, {}, **{}) for _ in range(10))"
            pairs = [
                [in_new_process(timing.format(x, keys))[0] for x in generators] for _ in range(5)
            ]
            recorded, plain = np.min(pairs, axis=0) / 300 * 1000
            row(name, f"{recorded:.3f}", f"{plain:.3f}", f"{recorded / plain:.3f}")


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
    keys = {"predictors": {"x": "norm"}, "true_logit": "x", "predicted_logit": "x", "tests": "own"}
    keys |= {"grid": {"n": 250}, "iterations": 2000, "progress": False}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tests.R").write_text(R_TESTS)
        Path(folder, "loop.R").write_text(R_LOOP)
        tests = f"{folder}/tests.R:ratio", f"{folder}/tests.R:nothing", lambda sample, rng: 0.5
        rounds = [
            [seconds(mroc.run_study, **keys, custom_tests={"own": test}) for test in tests]
            + [seconds(subprocess.run, ["Rscript", "loop.R"], cwd=folder, check=True)]
            for _ in range(3)
        ]
    ours, idle_r, idle_python, loop = np.min(rounds, axis=0)
    row("", "a study", "baseline", "comparison")
    row("glm, against a plain R loop", f"{ours:.2f} s", f"{loop:.2f} s", f"{ours / loop:.2f} times")
    overhead = f"{(idle_r - idle_python) / 2:.2f} ms a call"
    row("nothing, against Python's", f"{idle_r:.2f} s", f"{idle_python:.2f} s", overhead)
