"""A study from Python: the same rows as from a config, in any number of processes."""

import os
import shutil
import signal
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
from commands import ROOT
from commands import mroc as command
from jupyter_client.manager import run_kernel
from matplotlib import pyplot

import mroc
from mroc.study.user_code import UserFunction

SMALL = {"iterations": 12, "null_draws": 50, "progress": False}
FORMULAS = {"predictors": {"x": "norm"}, "true_logit": "x", "predicted_logit": "a + x"}
LOCK = threading.Lock()


def generate(rng, *, n, shift=0):
    risk = rng.uniform(0.1, 0.6, n)
    return {"outcome": rng.random(n) < risk + shift, "risk": risk}


@pytest.mark.filterwarnings("ignore:The generator failed in 2 iterations")
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.slow
def test_the_rows_are_those_that_a_released_workflow_stored(workers):
    folder = ROOT / "tests/released/1.1.0"
    own = {x: UserFunction.at(f"{folder}/design.py", x) for x in ("generate", "mine", "spread")}
    found = mroc.run_study(
        own["generate"].load() if workers == 1 else folder / "design.py",
        name="fitted",
        grid={"rare": ["true", "false"], "n": np.array([80])},
        custom_tests={"mine": lambda sample, rng: own["mine"].load()(sample, rng)},
        custom_estimates={"spread": f"{folder}/design.py"},
        estimates={"slope": 1, "auc": None, "scaled_brier": None, "ici": None, "spread": None},
        iterations=8,
        null_draws=200,
        workers=workers,
    )
    stored = mroc.read_run(folder / "results/study")
    pd.testing.assert_frame_equal(found.simulations(), stored.simulations("fitted"), rtol=1e-9)
    assert list(found.power.power) == list(stored.power.query("study == 'fitted'").power)
    assert 'raise RuntimeError("no fit")' in found.first_traceback


def test_nothing_is_written_until_it_is_saved_and_then_it_opens(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grid = {"shift": [0, 1 / 3], "n": range(40, 61, 20)}
    found = mroc.run_study(partial(generate), grid=grid, estimates={"slope": 1}, **SMALL)
    assert list(tmp_path.iterdir()) == []
    found.save("mine")
    stored = mroc.read_run("mine")
    pd.testing.assert_frame_equal(found.simulations(), stored.simulations(), check_exact=True)
    for name in "power", "estimates", "paired", "sample_size", "failures", "study/areas":
        pd.testing.assert_frame_equal(found.table(name), stored.table(name), check_exact=True)
    assert command("figures", "mine", "--formats=svg").exit_code == 0
    assert (
        "no file holds it" in command("replay", "mine", "study/n_40__shift_0", "unified", 1).stderr
    )

    mroc.run_study(generate, grid={"n": 30}, **SMALL).save("mine")
    assert set(mroc.read_run("mine").simulations().n) == {30}
    assert {"power.csv", "estimates.csv", "figures"} < {
        x.name for x in Path("mine/superseded").iterdir()
    }
    with pytest.raises(mroc.InputError, match="not from run_study"):
        found.save(shutil.copytree(ROOT / "tests/released/1.1.0/results/study", "theirs"))


def test_a_workflow_takes_up_a_saved_study_of_formulas(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mroc.run_study(**FORMULAS, grid={"a": 0.5, "n": 50}, **SMALL).save("results/study")
    assert "100% of the results" in command("check", "results/study/config.yaml").stdout


def test_a_run_is_plotted_in_panels():
    found = mroc.run_study(generate, grid={"shift": [0, 0.3], "n": [30, 60]}, **SMALL)
    left, right = (figure := mroc.plot_power(found).figure).axes
    pyplot.close(figure)
    assert [ax.get_title().split()[-1] for ax in (left, right)] == ["0", "0.3"]
    bars = sorted(right.patches, key=lambda bar: bar.get_x())
    assert [bar.get_height() for bar in bars] == list(found.power.query("shift > 0").power)


def test_failures_are_counted_and_the_first_has_its_traceback():
    def mine(sample, rng):
        return 1 / (sample.events % 3) / 2

    with pytest.warns(mroc.MrocWarning, match="test mine failed in .* ZeroDivisionError"):
        found = mroc.run_study(generate, grid={"n": 30}, custom_tests={"mine": mine}, **SMALL)
    [failure] = found.table("failures").itertuples()
    assert 0 < failure.undefined == found.simulations().mine_pvalue.isna().sum()
    assert "sample.events % 3" in found.first_traceback


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"iteration": 5}, "no keyword 'iteration'. Did you mean 'iterations'"),
        ({"iterations": 0}, "^iterations: it must be a whole number"),
        ({"tests": ["unifed"]}, "^tests uses the unknown name 'unifed'"),
        ({"grid": {"n": [30, 30]}}, r"^grid\['n'\]: 30 repeats"),
        ({"grid": {"shift": 0}}, r"as in grid=\{'n': \[100, 250\]\}"),
        ({"grid": [30]}, "^grid: expected a dict"),
        ({"grid": {"n": 30, "shift": [None]}}, "a number or a name"),
        ({"grid": {"n": 30, "k": 1}}, "cannot take the scenario"),
        ({"custom_tests": {"mine": lambda sample, rng: 2}}, "not a p-value"),
        ({"workers": 0}, "`workers`"),
        (
            {"workers": 2, "generator": lambda rng, n, _=LOCK: generate(rng, n=n)},
            "workers=1",
        ),
    ],
)
def test_bad_keywords_are_named_as_python_spells_them(keywords, message):
    with pytest.raises(mroc.InputError, match=message):
        mroc.run_study(**{"generator": generate, "grid": {"n": 30}} | SMALL | keywords)


SCRIPT = """
import os, signal, sys, time, mroc
signal.signal(signal.SIGINT, signal.default_int_handler)
parent = os.getpid()

def slow(sample, rng):
    if os.getpid() != parent:
        os.write(1, b"%d\\n" % os.getpid())  # in one piece, beside the other worker's
        time.sleep(600)
    return rng.random()

try:
    mroc.run_study(lambda rng, n: {"outcome": rng.random(n) < 0.5, "risk": rng.random(n)},
                   grid={"n": 20}, custom_tests={"slow": slow}, tests=["slow"], workers=2)
except KeyboardInterrupt:
    print("stopped", "snakemake" in sys.modules, flush=True)
    sys.stdin.read()
"""


@pytest.mark.slow
def test_ctrl_c_ends_the_workers_of_a_script_without_a_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    arguments = [sys.executable, tmp_path / "script.py"]
    with subprocess.Popen(arguments, start_new_session=True, **pipes) as process:
        workers = {int(process.stdout.readline()) for _ in range(2)}
        os.killpg(process.pid, signal.SIGINT)
        assert process.stdout.readline() == "stopped False\n"
        assert (len(workers), any(map(psutil.pid_exists, workers))) == (2, False)


@pytest.mark.slow
def test_a_notebook_sends_its_functions_to_workers_and_shows_the_plot():
    cells = """
import mroc
shift = 0.2
def generate(rng, *, n):
    risk = rng.uniform(0.2, 0.8, n)
    return {"outcome": rng.random(n) < risk - shift, "risk": risk}
run = mroc.run_study(generate, grid={"n": [20, 40]}, tests=["spiegelhalter"], workers=2)
mroc.plot_power(run);
"""
    shown = []
    with run_kernel(
        env=os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    ) as kernel:
        reply = kernel.execute_interactive(cells, output_hook=shown.append, timeout=300)
    assert reply["content"]["status"] == "ok", reply["content"]
    assert any("image/png" in message["content"].get("data", {}) for message in shown)
