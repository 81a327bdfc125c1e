"""Rows are reused only while all that the user's code used is as it was."""

import os
import shutil
import sqlite3
import sys
import time
from pathlib import Path

import pytest
from commands import ROOT
from studies import plan_of, run_steps

import mroc
from mroc.errors import collected_warnings

CONFIG = """\
iterations: 40
tests: []
custom_estimates: {value: own.py}
studies: {s: {true_risk: 0.5, predicted_risk: 0.5, grid: {n: [10, 20]}}}
"""
KEYS = {"true_risk": 0.5, "predicted_risk": 0.5, "grid": {"n": [10, 20]}, "iterations": 40}
KEYS |= {"tests": [], "custom_estimates": {"value": "own.py"}}
TOP = "import functools, importlib, os, runpy, sys, numpy as np\nfrom pathlib import Path\n"


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    write("../project/my.yaml", CONFIG, tmp_path / "top" / "x")
    monkeypatch.chdir(tmp_path / "top" / "project")


def write(name, text, folder=Path()):
    (path := Path(os.path.normpath(folder / name))).parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def own(value, top=""):
    write("own.py", f"{TOP}{top}\ndef value(sample, rng):\n    return {value}\n")


def values():
    return set(run_steps("my.yaml").simulations().value_estimate)


def to_do():
    plan = plan_of()
    return len(plan.missing_blocks()), " ".join(plan.notes)


@pytest.fixture
def no_replay(monkeypatch):
    monkeypatch.setattr("mroc.store.replay.replay", lambda stored: [])


@pytest.mark.parametrize(
    ("file", "text", "top", "value"),
    [
        ("box/__init__.py", "K = 3", "import box.empty", "box.K"),
        ("space/inner.py", "K = 3", "from space import inner", "inner.K"),
        ("late.py", "K = 3", "", "importlib.import_module('la' + 'te').K"),
        ("../lib/far.py", "K = 3", "sys.path.insert(0, '../lib')\nimport far", "far.K"),
        ("script.py", "K = 3", "", "runpy.run_path('script.py')['K']"),
        ("fits.py", "def fit_a(): return 3", "import fits", "getattr(fits, 'fit_' + 'a')()"),
        ("k.txt", "3", "K = np.loadtxt('k.txt')", "K"),
        ("k.txt", "3", "k = functools.cache(lambda: int(Path('k.txt').read_text()))", "k()"),
        ("k.txt", "3", "", "int(Path('k.txt').read_text()) if rng.random() < 1 / 20 else 0"),
    ],
)
def test_the_record_alone_sees_an_edit_and_names_the_file(no_replay, file, text, top, value):
    write("box/empty.py", "")
    write(file, text)
    own(value, top)
    assert (values() - {0}, to_do()) == ({3}, (0, ""))
    write(file, text.replace("3", "4"))
    assert f": {file} changed." in to_do()[1]
    assert values() - {0} == {4}


def test_a_file_that_one_scenario_reads_repeats_that_one(no_replay):
    write("10.txt", "1")
    write("20.txt", "2")
    own("int(Path(f'{sample.n}.txt').read_text())")
    values()
    write("20.txt", "5")
    assert to_do() == (1, "Repeating value in 1 scenario (s/n_20): 20.txt changed.")
    assert values() == {1, 5}


def test_a_file_that_appears_is_a_change(no_replay):
    own("k()", "def k():\n try: return int(Path('k').read_text())\n except OSError: return 0")
    assert values() == {0}
    write("k", "2")
    assert values() == {2}


def test_a_database_is_watched(no_replay):
    own("k()", "import sqlite3\ndef k():\n c = sqlite3.connect('k.db')\n"
        " [[x]] = c.execute('pragma user_version')\n c.close()\n return x")  # fmt: skip
    for version in 1, 2:
        database = sqlite3.connect("k.db")
        database.execute(f"pragma user_version = {version}")
        database.close()
        assert values() == {version}


@pytest.mark.parametrize("place", ["'0 + twice(x)'", "Path('model.txt').read_text()"])
def test_a_function_that_only_text_names_is_watched(no_replay, place):
    write("model.txt", "0 + twice(x)")
    for k in 2, 3:
        own(
            f"patsy.dmatrix({place}, dict(x=[1.0]))[0, 0]",
            f"import patsy\ndef twice(x): return {k} * np.array(x)",
        )
        assert values() == {k}


def test_files_that_share_a_helper_each_depend_on_what_it_read(no_replay):
    write("k.txt", "3")
    write("common.py", "import numpy\nK = numpy.loadtxt('k.txt')")
    write("first.py", "import common\ndef first(sample, rng):\n common.seen = 1\n return 0")
    write("my.yaml", CONFIG.replace("{value", "{first: first.py, value"))
    own("common.K * common.seen", "import common")
    assert values() == {3}
    write("k.txt", "4")
    assert values() == {4}


def test_a_new_version_of_a_package_is_a_change(monkeypatch):
    own("1", "import click")
    values()
    monkeypatch.setattr("importlib.metadata.version", lambda name: "99")
    assert "click changed from version 8" in to_do()[1]


def test_what_cannot_matter_repeats_nothing_and_says_nothing():
    top = "import os, tools, numpy as np\nfrom pathlib import Path\n"
    write("tools.py", "def one(): return 1\ndef idle(): return 2")
    write("../far.txt", "2")
    cached = "def cached():\n Path('cache').exists() or Path('cache').write_text('0')\n"
    cached += " with open('log', 'a') as log: print(os.getpid(), file=log)\n"
    cached += " return int(Path('cache').read_text())\n"
    far = f"np.loadtxt({str(Path('../far.txt').resolve())!r})"
    write("own.py", f"{top}{cached}def value(*_): return tools.one() + cached() + {far}\n")
    assert values() == {3}
    write("tools.py", '"""Tools."""\ndef one():\n    return (1)  # one\ndef other(): return 5')
    write("own.py", Path("own.py").read_text() + "if __name__ == '__main__':\n    print(1)")
    Path("cache").unlink()
    os.chdir(shutil.copytree(".", "../../deeper/still/copy"))
    with collected_warnings() as warnings:
        assert (to_do(), warnings) == ((0, ""), [])


@pytest.mark.slow
def test_the_replay_sees_a_change_in_the_eighth_digit(monkeypatch):
    own("float(os.environ['LEVEL'])")
    for level in "1", "1.0000001":
        monkeypatch.setenv("LEVEL", level)
        assert values() == {float(level)}


def test_the_replay_sees_the_environment_and_its_verdict_lasts(monkeypatch):
    own("float(os.environ['LEVEL'])")
    monkeypatch.setenv("LEVEL", "1")
    assert values() == {1}
    monkeypatch.setenv("LEVEL", "2")
    plan = plan_of()
    assert "iteration 1 of the scenario n = " in plan.notes[0]
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):  # the run is killed
        patch.setattr("studies.run_block", lambda *_: 1 / 0)
        run_steps(plan)
    monkeypatch.setattr("mroc.store.replay.replay", lambda stored: [])
    assert values() == {2}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("top", "value"),
    [
        ("", "np.random.default_rng().random()"),
        ("OWN = np.random.default_rng(1)", "OWN.random()"),
        ("K = np.random.default_rng().random()", "K"),
    ],
)
def test_code_with_randomness_of_its_own_is_warned_of_and_not_repeated(top, value):
    own(value, top)
    with collected_warnings():
        values()
    with collected_warnings() as warnings:
        assert to_do() == (0, "")
    assert "randomness of its own" in warnings[0]


def test_the_replay_keeps_to_its_time_and_formulas_have_none(monkeypatch):
    own("sys.calls.append(1) or 1")
    monkeypatch.setattr(sys, "calls", [], raising=False)
    values()
    for seconds_each, calls in (0, 8), (2, 2), (60, 1):
        sys.calls.clear()
        monkeypatch.setattr(time, "monotonic", lambda x=seconds_each: x * len(sys.calls))
        assert (to_do()[0], len(sys.calls)) == (0, calls)
    write("my.yaml", CONFIG.replace("custom_estimates: {value: own.py}", "estimates: [auc]"))
    run_steps("my.yaml")
    monkeypatch.setattr("mroc.store.replay.simulate", None)
    assert to_do() == (0, "")


@pytest.mark.slow
def test_run_study_records_its_workers_and_saves_the_code_that_ran(no_replay):
    write("k.txt", "3")
    own("int(Path('k.txt').read_text()) if rng.random() < 1 / 20 else 0")
    runs = [mroc.run_study(**KEYS, name="s", workers=workers) for workers in (1, 2)]
    write("k.txt", "4")
    saved = [x.save(f"results/{name}").folder for x, name in zip(runs, ["one", "my"], strict=True)]
    one, two = ([x.read_bytes() for x in sorted(top.glob("simulations/*/*/*"))] for top in saved)
    assert one == two
    assert values() == {0, 4}


def test_a_helper_that_the_session_has_imported_is_still_recorded(no_replay, monkeypatch):
    write("early.py", "K = 3")
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setitem(sys.modules, "early", session := __import__("early"))
    own("early.K", "import early")
    assert values() == {3}
    write("early.py", "K = 4")
    assert (values(), sys.modules.pop("early")) == ({4}, session)


@pytest.mark.slow
def test_rows_of_release_1_3_0_get_the_replay():
    shutil.copytree(ROOT / "tests/released/1.3.0", ".", dirs_exist_ok=True)
    assert plan_of("study.yaml").missing_blocks() == []
    write("kit/__init__.py", "CENTRE = 0.5")
    assert {block.study.name for block in plan_of("study.yaml").missing_blocks()} == {"own"}


def test_reused_rows_have_the_columns_and_types_of_fresh_ones():
    write("own.py", "def value(sample, rng): return 0.25")
    write("design.py", "def generate(rng, n, k): return {'outcome': [0, 1], 'risk': [0.2, 0.6]}")
    study = "iterations: 3\nstudies: {s: {generator: design.py, grid: {n: 2, k: [%s]}}}\n"
    write("my.yaml", study % "1" + "tests: [kuiper, value]\ncustom_tests: {value: own.py}")
    with collected_warnings():
        run_steps("my.yaml")
        for tests in "kuiper, spiegelhalter", "spiegelhalter, kuiper":
            own_estimate = "custom_estimates: {value: own.py}"
            write("my.yaml", study % "1, none" + f"tests: [{tests}]\n{own_estimate}")
            reused = run_steps("my.yaml").simulations()
        shutil.rmtree("results")
        assert reused.equals(run_steps("my.yaml").simulations())


def test_any_flipped_bit_is_named_and_the_next_run_mends_it():
    own("rng.random()")
    rows = (run := run_steps("my.yaml")).simulations()
    path = min(run.folder.glob("simulations/*/*/*"))
    whole, unseen = path.read_bytes(), []
    for place in range(0, len(whole), 11):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :])
        try:
            unseen.append(run.simulations().equals(rows))
        except mroc.InputError as error:
            assert f"{path} is damaged. Run its config again" in str(error)
    assert unseen in ([], [True], [True, True])  # in the checksum's own name or length
    path.write_bytes(whole[:100] + b"!" + whole[101:])
    write("results/my/superseded/simulations/s/n_20/000001-000040.0123456789ab.parquet", "PAR1")
    assert to_do() == (1, f"Repeating value in 1 scenario (s/n_10): {path} is damaged.")
    assert run_steps("my.yaml").simulations().equals(rows)
