"""A job computes just its iterations, with the code that was planned, and loses no rows."""

import shutil
import tempfile
from pathlib import Path

import pandas as pd
import pytest
from commands import SNAKEMAKE, run
from studies import run_steps

import mroc
from mroc.config.loading import load_config
from mroc.runs.planning import make_plan

CONFIG = """\
iterations: 7
tests: []
custom_estimates: {level: own.py}
studies: {s: {true_risk: 0.4, predicted_risk: 0.5, grid: {n: 20}}}
"""
CODE = """\
import os, sys

def level(sample, rng):
    if "CRASH" in os.environ and "--block" in sys.argv:
        os._exit(1)
    return 2 * rng.random() + float(os.environ.get("SHIFT", 0))
"""
RUN = Path("results/my")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my.yaml").write_text(CONFIG)
    Path("own.py").write_text(CODE)
    return tmp_path


def shifts_kept():
    tables = map(pd.read_parquet, RUN.rglob("0*.parquet"))
    return {round(x.level_estimate.mean(), -1) for x in tables}


@pytest.mark.parametrize("iterations", [2, 3, 4, 6, 7])
def test_blocks_hold_each_iteration_once_up_to_the_last(iterations, monkeypatch):
    monkeypatch.setattr("mroc.store.blocks.BLOCK_ITERATIONS", 3)
    Path("my.yaml").write_text(CONFIG.replace("7", str(iterations)))
    stored = run_steps("my.yaml").simulations()
    assert list(stored.iteration) == list(range(1, iterations + 1))
    keys = {"true_risk": 0.4, "predicted_risk": 0.5, "custom_estimates": {"level": "own.py"}}
    whole = mroc.run_study(**keys, grid={"n": 20}, tests=[], iterations=iterations)
    assert list(stored.level_estimate) == list(whole.simulations().level_estimate)


def test_code_that_changes_during_a_run_stops_its_jobs():
    plan = make_plan(load_config(["my.yaml"]))
    Path("own.py").write_text(CODE.replace("2 *", "3 *"))
    with pytest.raises(mroc.InputError, match="changed during the run"):
        run_steps(plan)
    assert not shifts_kept()


def test_each_forced_run_keeps_the_rows_that_it_replaces(monkeypatch):
    for shift in "0", "10", "20":
        monkeypatch.setenv("SHIFT", shift)
        run_steps("my.yaml", forced=f"forced-{shift}")
    assert shifts_kept() == {0, 10, 20}
    assert round(mroc.read_run(RUN).simulations().level_estimate.mean(), -1) == 20


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--groups", "simulate=all", "--retries", "1"]])
def test_a_forced_run_that_crashes_loses_no_rows(folder, flags):
    before = run_steps("my.yaml").simulations()
    command = [*SNAKEMAKE, "simulations", "-c1", "-F", *flags, "--configfile", "my.yaml"]
    run(["env", "CRASH=1", *command], folder, succeeds=False)
    assert mroc.read_run(RUN).simulations().equals(before)


def test_the_only_copy_of_a_block_outlives_tidying(monkeypatch):
    """As when a cluster job's clean-up has deleted the output, and the config then changes."""
    run_steps("my.yaml")
    shutil.move(RUN / "simulations", RUN / ".finished")
    Path("my.yaml").write_text(CONFIG + "seed: 2")
    monkeypatch.setenv("SHIFT", "10")
    run_steps("my.yaml")
    assert shifts_kept() == {0, 10}


@pytest.mark.parametrize("link", ["results", "results/my/simulations", "results/my/superseded"])
def test_a_folder_may_be_a_link_to_another_disk(link):
    if not Path("/dev/shm").is_dir() or Path("/dev/shm").stat().st_dev == Path().stat().st_dev:
        pytest.skip("needs a second file system")
    with tempfile.TemporaryDirectory(dir="/dev/shm") as disk:
        Path(link).parent.mkdir(parents=True, exist_ok=True)
        Path(link).symlink_to(disk)
        first = run_steps("my.yaml").simulations()
        Path("my.yaml").write_text(CONFIG + "seed: 2")
        assert not run_steps("my.yaml", forced="forced").simulations().equals(first)
        Path("my.yaml").write_text(CONFIG)
        assert run_steps("my.yaml").simulations().equals(first)
        assert Path(link).is_symlink()
