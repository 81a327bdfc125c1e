"""What it costs to run a user's code as we do."""

import tempfile
from pathlib import Path

import numpy as np
from measure import in_new_process, row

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
