"""A scenario's values reach the user's code, the tables and the store as they were meant."""

import functools
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from cohorts import shifted
from studies import plan_of, run_steps

import mroc
from mroc.store import mended

QUICK = {"tests": ["spiegelhalter"], "iterations": 20, "progress": False}


def arguments(values):
    seen = {}

    def generate(rng, *, n, x):
        seen[repr(x)] = x
        return shifted(rng, n)

    mroc.run_study(generate, grid={"n": 20, "x": values}, **QUICK | {"iterations": 1})
    return list(seen.values())


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("values", "types"),
    [
        ([0.5, 1.0], [float, float]),
        ([0.5, 1], [float, int]),
        (np.linspace(100, 500, 3), [int] * 3),
        (np.geomspace(50, 800, 5), [int] * 5),
        ([3, np.inf], [int, float]),
        (["no", "ridge"], [str, str]),
    ],
)
def test_a_value_keeps_its_type(values, types):
    assert all(isinstance(x, kind) for x, kind in zip(arguments(values), types, strict=True))


def test_a_switch_or_infinity_is_a_number_and_still_its_text():
    off, on = arguments([False, True])
    assert (np.where(off, 1, 0), off * 3, bool(off), on == "true") == (0, 0, False, True)
    assert (f"{off}", off.upper(), {"false": 7}[off]) == ("false", "FALSE", 7)
    [infinity] = arguments([np.inf])
    assert (1 / infinity, infinity == "inf") == (0, True)


def test_a_string_that_becomes_a_number_draws_a_cure_that_works():
    with pytest.warns(mroc.MrocWarning, match=r"write 'name\(70/30\)'"):
        assert arguments(["70/30"]) == [70 / 30]
    assert arguments(["name(70/30)", "name(001)"]) == ["70/30", "001"]


def test_round_off_is_neither_shown_nor_in_the_way():
    def generate(rng, *, n, shift):
        return shifted(rng, n, shift / 3)

    grid = {"shift": np.arange(-0.3, 0.11, 0.1), "n": np.geomspace(50, 800, 5)[2:3]}
    run = mroc.run_study(generate, grid=grid, calibrated={"shift": 0}, **QUICK)
    shown = [line.split("|")[1].strip() for line in run.to_markdown().splitlines()[2:]]
    assert "| 200 |" in run.to_markdown()
    assert shown == ["-0.3", "-0.2", "-0.1", "0", "0.1"]
    assert list(run.power["shift"]) == list(grid["shift"])  # on which the seeds rest
    assert run.sample(1, shift=0).n == 200


@pytest.mark.parametrize(
    ("shift", "grid", "repeated"),
    [
        ("np.where(x, 0.2, 0)", "[false, true]", 1),
        ("0.2 if x else 0", "[false, true]", 0),
        ("0.2 * isinstance(x, int)", "[0.5, 1.0]", 1),
        ("0.2 * x", "[0.5, 1.0]", 0),
    ],
)
def test_only_rows_whose_samples_change_are_repeated(shift, grid, repeated, monkeypatch):
    Path("own.py").write_text(
        "import numpy as np\ndef generate(rng, *, n, x):\n    p = rng.uniform(0.1, 0.6, n)\n"
        f"    return {{'outcome': rng.random(n) < p + ({shift}), 'risk': p}}"
    )
    Path("my.yaml").write_text(
        "iterations: 2\ntests: kuiper\nstudies:\n  s:\n    generator: own.py\n"
        f"    grid: {{n: 90, x: {grid}}}"
    )
    with monkeypatch.context() as patch:  # as release 1.2.0 named its blocks
        marks = mended.marks_of
        patch.setattr("mroc.store.blocks.marks_of", lambda x: set(marks(x)) - {"the types"})
        run_steps("my.yaml")
    plan = plan_of()
    assert len(plan.missing_blocks()) == repeated
    assert [("1.0 as an integer" in line) for line in plan.notes] == [True] * repeated


@pytest.mark.parametrize(
    "lookup",
    [
        "get = locals()['fa' + 'ult']",
        "def get():\n    from helping import theirs\n    return theirs()",
    ],
)
def test_an_edit_to_a_function_that_is_reached_in_a_roundabout_way_is_seen(lookup):
    Path("helping.py").write_text("from roundabout import fault as theirs")
    Path("my.yaml").write_text(
        "{iterations: 2, tests: kuiper, studies: {s: {generator: roundabout.py, grid: {n: 30}}}}"
    )
    code = (
        f"def fault(): return 0.0\n{lookup}\ndef generate(rng, n):\n    p = rng.random(n) / 2\n"
        "    return {'outcome': rng.random(n) < p + get(), 'risk': p}"
    )
    Path("roundabout.py").write_text(code)
    run_steps("my.yaml")
    Path("roundabout.py").write_text(code.replace("0.0", "0.25"))
    [line] = plan_of().notes
    assert "roundabout.py changed" in line


def test_a_comment_in_a_saved_config_means_nothing():
    run = mroc.run_study(
        lambda rng, n, age: shifted(rng, n), grid={"n": 20, "age": "40-49"}, **QUICK
    )
    config = run.save("run").folder / "config.yaml"
    config.write_text(config.read_text().split("\n", 1)[1])
    (config.parent / ".written").unlink()  # as in a folder of 1.2.0
    assert set(mroc.read_run("run").simulations().age) == {"40-49"}


@pytest.mark.parametrize("name", ["warnings", "first_warning", "note"])
def test_a_grid_name_may_be_that_of_a_newer_column(name):
    def generate(rng, *, n, **_):
        np.log(np.zeros(1))
        return shifted(rng, n)

    with pytest.warns(mroc.MrocWarning, match=r"warned in 20 iterations.*RuntimeWarning"):
        run = mroc.run_study(generate, grid={"n": 20, name: 1000}, estimates={"slope": 0}, **QUICK)
    assert set(run.table("failures")[name]) == set(run.estimates[name]) == {1000}


def test_names_show_as_typed():
    names = ["Δ slope", "R² ≈ ∞", "__x__", "'=q", "=q"]
    run = mroc.run_study(
        lambda rng, n, fault: shifted(rng, n),
        grid={"n": 50, "fault": names},
        estimates=["auc", "AUC"],
        custom_estimates={"AUC": lambda sample, rng: 0.1},
        **QUICK,
    )
    assert list(run.power.fault) == names
    table = run.to_markdown("estimates", ["mean"])
    assert "| auc: mean | AUC: mean |" in table
    assert r"| \_\_x\_\_ |" in table
    latex = run.to_latex()
    assert r"$\Delta$ slope" in latex
    assert latex.isascii()
    if shutil.which("pdflatex"):
        Path("t.tex").write_text(
            rf"\documentclass{{article}}\begin{{document}}{latex}\end{{document}}"
        )
        subprocess.run(["pdflatex", "-halt-on-error", "t.tex"], check=True, capture_output=True)


def test_an_empty_ranking_is_an_empty_frame():
    run = mroc.run_study(
        true_risk=0.3,
        predicted_risk="p",
        grid={"p": [0.3, 0.4], "n": 50},
        calibrated={"p": 0.3},
        **QUICK | {"tests": ["giviti"]},
    )
    assert run.table("ranking").empty
    assert run.save("run").table("ranking").empty


def test_a_list_as_a_value_gets_one_cure():
    with pytest.raises(mroc.InputError, match="Give a name, and look it up"):
        mroc.run_study(shifted, grid={"n": 20, "shift": [[1, 2], [3]]})


@pytest.mark.slow
def test_workers_that_would_give_other_rows_are_refused(monkeypatch):
    Path("constants.py").write_text("SHIFT = 0.0")
    monkeypatch.syspath_prepend(Path.cwd())
    constants = __import__("constants")
    constants.SHIFT = 0.3
    with pytest.raises(mroc.InputError, match="other results in another process"):
        mroc.run_study(
            lambda rng, n: shifted(rng, n, constants.SHIFT), grid={"n": 90}, workers=2, **QUICK
        )
    del sys.modules["constants"]

    own = np.random.default_rng(1)

    def with_its_own(rng, n):
        time.sleep(0.05)
        return shifted(own, n)

    with pytest.warns(mroc.MrocWarning), pytest.raises(mroc.InputError, match="a copy of it"):
        mroc.run_study(with_its_own, grid={"n": 90}, workers=2, **QUICK | {"iterations": 400})


@pytest.mark.slow
def test_a_cached_helper_and_numpys_settings_reach_the_workers():
    @functools.cache
    def shift():
        return 0.2

    def generate(rng, n):
        return shifted(rng, n, shift() * (np.geterr()["under"] == "raise"))

    with np.errstate(under="raise"):
        one, two = (mroc.run_study(generate, grid={"n": 90}, workers=x, **QUICK) for x in (1, 2))
    assert one.simulations().equals(two.simulations())
    assert one.power.power[0] > 0.3
