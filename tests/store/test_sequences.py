"""Whatever is edited, run, forced, saved or copied, a run's folder equals that of a fresh run."""

import os
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

import pytest
import yaml
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule
from studies import run_steps

import mroc
from mroc.errors import collected_warnings

DESIGN = """\
import kit.draws

def generate(rng, *, n, k):
    risk = kit.draws.uniform(rng, n) * kit.SCALE
    return {"outcome": rng.random(n) < risk + 0.K, "risk": risk}
"""
OWN = """\
import functools, os, patsy
import left, right
from pathlib import Path

@functools.cache
def setting(n):
    return int(Path(f"setting_{n}.txt").read_text())

def bend(x):
    return K + x

def level(sample, rng):
    import late
    rare = int(Path("rare.txt").read_text()) if rng.random() < 0.2 else 0
    bent = patsy.dmatrix("0 + bend(x)", {"x": sample.risk[:1]})[0, 0]
    parts = left.K, right.K, late.K, setting(sample.n), rare, bent, int(os.environ["LEVEL"])
    return sum(part / 10**place for place, part in enumerate(parts)) / 10
"""
FILES = {  # in each, K stands for a number that an edit changes
    "design.py": DESIGN.replace("0.K", "0.0{K}"),
    "own.py": OWN.replace("return K", "return {K}"),
    "kit/__init__.py": "SCALE = 1 / {K}",
    "kit/draws.py": "def uniform(rng, n):\n    return rng.uniform(0.{K}, 0.8, n)",
    "cohort.csv": "p\n0.{K}\n0.5\n0.7\n",
    **dict.fromkeys(["left.py", "right.py", "late.py"], "K = {K}"),
    **dict.fromkeys(["rare.txt", "setting_20.txt", "setting_30.txt"], "{K}"),
}
CHOICES = {
    "seed": [1, 2],
    "iterations": [5, 3, 8],
    "alpha": [0.05, 0.3],
    "tests": [["spiegelhalter"], ["kuiper", "spiegelhalter"], ["spiegelhalter", "kuiper"]],
    "kind": ["custom_estimates", "custom_tests"],
    "n": [[20], [20, 30], [30]],
    "k": [[1], [1, "none"]],
    "source": ["generator", "formulas"],
}
RUN = Path("results/study")


class Project(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.home, self.top = Path.cwd(), Path(tempfile.mkdtemp())
        os.chdir(tempfile.mkdtemp(dir=self.top))
        Path("kit").mkdir()
        os.environ["LEVEL"] = "1"
        self.chosen = {key: choices[0] for key, choices in CHOICES.items()}
        self.has_run = False
        for place, name in enumerate(FILES):
            self.edit_a_file(name, 1 + place % 2)

    @initialize(is_saved=st.booleans())
    def begin(self, is_saved):
        self.save() if is_saved else self.run(forced=False)

    def teardown(self):
        try:
            self.run(forced=False)
        finally:
            os.chdir(self.home)
            del os.environ["LEVEL"]
            shutil.rmtree(self.top)

    def keys(self):
        chosen = self.chosen
        top = {key: chosen[key] for key in ("seed", "iterations", "alpha", "tests")}
        top[chosen["kind"]] = {"level": "own.py"}
        top["tests"] = top["tests"] + ["level"] * (chosen["kind"] == "custom_tests")
        if chosen["source"] == "generator":
            return top, {"generator": "design.py", "grid": {"n": chosen["n"], "k": chosen["k"]}}
        predictors = {"p": {"file": "cohort.csv", "column": "p"}}
        risks = {"true_risk": "p", "predicted_risk": "p"}
        return top, {"predictors": predictors, **risks, "grid": {"n": chosen["n"]}}

    @rule(name=st.sampled_from(list(FILES)), k=st.integers(1, 3))
    def edit_a_file(self, name, k):
        Path(name).write_text(FILES[name].replace("{K}", str(k)))

    @rule(change=st.sampled_from([(k, x) for k, choices in CHOICES.items() for x in choices]))
    def edit_the_config(self, change):
        self.chosen.update([change])

    @rule()
    def swap_two_helpers(self):
        left, right = Path("left.py").read_text(), Path("right.py").read_text()
        Path("left.py").write_text(right)
        Path("right.py").write_text(left)

    @rule(name=st.sampled_from([name for name in FILES if name.endswith(".py")]))
    def add_an_idle_function(self, name):
        Path(name).write_text(Path(name).read_text() + "\n\ndef idle():  # unused\n    pass\n")

    @rule(level=st.sampled_from("12"))
    def set_the_environment(self, level):
        os.environ["LEVEL"] = level

    @rule()
    def copy_the_project(self):
        """With new times, and to another depth."""
        copy = Path(tempfile.mkdtemp(dir=self.top), "deeper")
        os.chdir(shutil.copytree(".", copy, copy_function=shutil.copyfile))

    @precondition(lambda self: not self.has_run)
    @rule(then=st.sampled_from([None, *FILES]))
    def save(self, then=None):
        top, study = self.keys()
        with collected_warnings():
            results = mroc.run_study(**top, **study)
            if then:
                self.edit_a_file(then, 4)
            results.save(RUN)

    @rule(forced=st.booleans())
    def run(self, forced):
        top, study = self.keys()
        config = top | {"name": "study", "studies": {"study": study}}
        Path("study.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
        self.has_run, fresh = True, Path(tempfile.mkdtemp(dir=self.top), "fresh")
        shutil.copytree(".", fresh, ignore=shutil.ignore_patterns("results"))
        rows, tables = results_here("forced" * forced)
        with chdir(fresh):
            fresh_rows, fresh_tables = results_here("")
        assert rows.equals(fresh_rows), (rows, fresh_rows)
        assert tables == fresh_tables


def results_here(forced):
    with collected_warnings():
        rows = run_steps("study.yaml", forced=forced).simulations()
    tables = {x.relative_to(RUN): x for x in [*RUN.glob("*.csv"), *RUN.glob("tables/**/*.csv")]}
    # Saving makes the populations' tables too, and times differ.
    others = "jobs", "areas", "curves", "calibration"
    return rows, {name: x.read_bytes() for name, x in tables.items() if x.stem not in others}


TestSequences = pytest.mark.slow(Project.TestCase)
TestSequences.settings = settings(
    max_examples=500 if settings.default.max_examples > 500 else 10,
    stateful_step_count=10,
    deadline=None,
)
