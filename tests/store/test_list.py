"""One list says whether a table or figure is current, and no file's time has a say."""

import os
import shutil
import sys
from pathlib import Path

import pytest
from commands import ROOT, run
from studies import plan_of, run_steps

import mroc
from mroc.runs.folder import block_list, record_config
from mroc.store import written

CONFIG = """\
iterations: 5
tests: [spiegelhalter]
studies: {s: {true_risk: 0.4, predicted_risk: 0.3, grid: {n: 50}}}
"""
RUN = Path("results/my")
MROC_RUN = [sys.executable, "-m", "mroc", "run", "my.yaml", str(RUN / "power.csv")]


@pytest.fixture(autouse=True)
def first_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my.yaml").write_text(CONFIG)
    return run_steps("my.yaml")


def test_each_state():
    (RUN / "tables/paired.csv").unlink()
    (RUN / "tables/failures.csv").write_text("mine")
    (RUN / "notes.txt").touch()
    (RUN / "power.parquet").write_bytes((RUN / "power.parquet").read_bytes()[:-1])
    names = "power.csv", "tables/paired.csv", "tables/failures.csv", "notes.txt", "power.parquet"
    listed = written.entries(RUN)
    states = [written.state(RUN, name, listed) for name in names]
    assert states == ["current", "missing", "edited", "not ours", "damaged"]
    assert written.state(RUN, "power.csv", written.expired(listed)) == "outdated"
    assert list(mroc.read_run(RUN).power.alpha) == [0.05]  # which needs none of the others
    with pytest.warns(mroc.MrocWarning, match="failures.csv has been edited"):
        mroc.read_run(RUN).table("failures")


def test_no_table_of_another_config_is_returned(first_run):
    Path("my.yaml").write_text(CONFIG + "alpha: 0.2")
    record_config(plan := plan_of(), RUN / "config.yaml", block_list(plan))
    with pytest.raises(mroc.InputError, match="Make the tables with"):
        _ = mroc.read_run(RUN).power
    run_steps("my.yaml")
    with pytest.raises(mroc.InputError, match="run again since it was opened"):
        _ = first_run.power


def test_nor_one_that_release_1_3_0_left_behind():
    folder = shutil.copytree(ROOT / "tests/released/1.3.0/results/study", "old")
    with Path(folder, ".written").open("a") as listed:
        listed.write("0123456789abcdef config.yaml\n")
    with pytest.raises(mroc.InputError, match="is from an earlier config"):
        _ = mroc.read_run(folder).power


@pytest.mark.slow
def test_times_neither_hide_a_change_nor_make_one():
    def set_times():
        for path in Path().rglob("*"):
            os.utime(path, (1.7e9, 1.7e9))

    right = (RUN / "power.csv").read_text()
    (RUN / "power.csv").write_text(right + "mine")
    set_times()
    assert "set aside in superseded/: power.csv" in run(MROC_RUN, ".")
    assert (RUN / "power.csv").read_text() == right
    assert (RUN / "superseded/edited/power.csv").read_text() == right + "mine"
    assert "Nothing to be done" in run(MROC_RUN, ".")
    for change in "--forceall", "--config=alpha=0.2":
        run([*MROC_RUN[:-1], "simulations", change], ".")
        set_times()
        run([*MROC_RUN, *[change] * ("alpha" in change)], ".")
        assert written.state(RUN, "power.csv", written.entries(RUN)) == "current"
    assert list(mroc.read_run(RUN).power.alpha) == [0.2]


@pytest.mark.slow
def test_tables_do_not_outlive_rows_that_alone_were_forced():
    [block] = RUN.glob("simulations/*/*/*")
    run([*MROC_RUN[:-1], str(block), "--force"], ".")
    with pytest.raises(mroc.InputError, match="Make the tables with"):
        _ = mroc.read_run(RUN).power
