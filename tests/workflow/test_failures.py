"""Real Snakemake runs that go wrong, and what the next run makes of them."""

import os
import signal
import subprocess
import time
from unittest.mock import MagicMock

import pytest
from commands import SNAKEMAKE, run
from studies import run_steps

from mroc.config.loading import load_config
from mroc.errors import MrocWarning
from mroc.runs.folder import lock
from mroc.runs.planning import make_plan
from mroc.study.streams import digest
from mroc.workflow.starting import start

pytestmark = pytest.mark.slow

CONFIG = """\
iterations: 30
null_draws: 200
custom_tests: {mine: mine.py}
studies:
  s:
    predictors: {x: norm}
    true_logit: x
    predicted_logit: x
    grid: {n: [50, 60]}
"""

# Files in the working folder tell this test how to misbehave, so that its code never changes.
CUSTOM = """\
import sys, time
from pathlib import Path

def mine(sample, rng):
    if "--block" not in sys.argv:  # the trial, before any job
        return rng.random()
    if Path("raise").exists():
        raise KeyError("never works")
    if sample.n == 60 and Path("hang").exists():
        Path("hanging").touch()
        time.sleep(900)
    return rng.random()
"""
COMMAND = [*SNAKEMAKE, "results/my/power.csv", "--configfile", "my.yaml", "--cores"]


def prepare(folder):
    (folder / "my.yaml").write_text(CONFIG)
    (folder / "mine.py").write_text(CUSTOM)
    return folder


def results(folder):
    files = [
        *folder.glob("results/my/simulations/**/*.parquet"),
        *folder.glob("results/my/power.*"),
    ]
    return {path.relative_to(folder): path.read_bytes() for path in files}


@pytest.fixture
def undisturbed(tmp_path_factory, monkeypatch):
    monkeypatch.chdir(folder := prepare(tmp_path_factory.mktemp("undisturbed")))
    run_steps("my.yaml")
    assert len(results(folder)) == 4
    return results(folder)


def test_a_killed_run_resumes(tmp_path, undisturbed):
    (prepare(tmp_path) / "hang").touch()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(
        [*COMMAND, "2"], cwd=tmp_path, start_new_session=True, **quiet
    ) as process:
        try:
            while not ((tmp_path / "hanging").exists() and results(tmp_path)):
                assert process.poll() is None
                time.sleep(0.05)
            assert "another run is writing" in run([*COMMAND, "2", "--forceall"], tmp_path, False)
            assert list(tmp_path.glob("results/my/.finished/**/*.parquet"))
        finally:
            os.killpg(process.pid, signal.SIGKILL)
    assert len(results(tmp_path)) == 1
    (tmp_path / "hang").unlink()
    run([*COMMAND, "2"], tmp_path)
    assert results(tmp_path) == undisturbed


def test_a_write_that_fails_part_way_leaves_no_file(tmp_path, undisturbed, monkeypatch):
    def fill_the_disk(path, content):
        path.write_text("PAR1")
        raise OSError("No space left on device")

    monkeypatch.chdir(prepare(tmp_path))
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr("pathlib.Path.write_bytes", fill_the_disk)
        run_steps("my.yaml")
    assert not list(tmp_path.rglob("*.parquet*"))
    run_steps("my.yaml")
    assert results(tmp_path) == undisturbed


def test_a_test_that_always_fails_fails_the_job_and_shows_why(tmp_path):
    (prepare(tmp_path) / "raise").touch()
    ending = run([*COMMAND, "1"], tmp_path, succeeds=False).partition("\nFrom results")[2]
    assert "failed in all 30 iterations" in ending
    assert "KeyError: 'never works'" in ending
    assert "mroc replay results/my s/n_" in ending
    assert (tmp_path / "results/my/config.yaml").exists()


def test_a_bad_config_starts_no_job(tmp_path):
    (prepare(tmp_path) / "my.yaml").write_text(CONFIG + "iterations: 5\n")
    output = run([*COMMAND, "1"], tmp_path, succeeds=False)
    assert "'iterations' is repeated" in output
    assert "Traceback" not in output
    assert not (tmp_path / "results").exists()


def test_a_job_runs_the_plan_that_was_submitted(tmp_path, monkeypatch):
    """Through an executor that hands on no environment of its own accord."""
    monkeypatch.chdir(prepare(tmp_path))
    (plan := make_plan(load_config(["my.yaml"]))).save()
    block = next(iter(plan.blocks.values()))
    (tmp_path / "my.yaml").write_text(CONFIG + "seed: 2\n")
    variable = f"MROC_PLAN_{digest(None)[:8]}=:{plan.file}"
    job = [block.path(plan.folder), "--cores=1", "--mode=remote", "--configfile=my.yaml"]
    run(["env", variable, *SNAKEMAKE, *job], tmp_path)
    assert block.path(plan.folder).exists()


def test_storage_without_a_shared_folder_is_refused_at_once(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["snakemake", "--default-storage-provider", "s3"])
    with pytest.raises(SystemExit):
        start({}, None, None, None)
    assert "Leave out --default-storage-provider" in capsys.readouterr().err


def test_a_file_system_without_locks_draws_a_warning(tmp_path, monkeypatch):
    monkeypatch.setattr("fcntl.flock", MagicMock(side_effect=OSError(38, "Not implemented")))
    with pytest.warns(MrocWarning, match="cannot be locked"):
        lock(tmp_path)


def test_a_run_removes_its_earlier_plans_only(tmp_path, monkeypatch):
    monkeypatch.chdir(prepare(tmp_path))
    plans = [make_plan(load_config(["my.yaml"], x)) for x in ({"seed": 2}, {"name": "other"}, {})]
    for plan in plans:
        plan.save()
    plans[-1].remove_earlier()
    assert [plan.file.exists() for plan in plans] == [False, True, True]
