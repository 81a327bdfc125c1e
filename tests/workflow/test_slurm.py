"""A run goes on, or ends with the reason, whatever Slurm does to a job. Its commands are mocks."""

import math
import os
import sys
from pathlib import Path

import pytest
from commands import run

from mroc import InputError
from mroc.workflow import slurm
from mroc.workflow.watchdog import Watchdog

# From the manual of squeue: the states that a job does not leave by itself.
ENDS = "BOOT_FAIL CANCELLED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT REVOKED"
ENDS += " SPECIAL_EXIT REQUEUE_HOLD RESV_DEL_HOLD A_STATE_OF_THE_FUTURE"


@pytest.fixture
def site(tmp_path, monkeypatch):
    """site(squeue="echo ...") writes those commands. All others do nothing."""
    (tmp_path / "bin").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")

    def install(**scripts):
        for name in "sbatch", "sacct", "squeue", "sinfo", "scontrol", "scancel", "sacctmgr":
            Path("bin", name).write_text(f"#!/bin/sh\n{scripts.get(name, '')}\n")
            Path("bin", name).chmod(0o755)

    return install


def verdicts(*times, awaited=("7",)):
    watchdog = Watchdog("name", lambda: (set(awaited), 40))
    return [watchdog.look(now) for now in times]


@pytest.mark.parametrize("state", ENDS.split())
def test_a_job_that_snakemake_does_not_hear_of_stops_the_run(site, state):
    site(squeue=f"echo '7|{state}|None'", scontrol="exit 1")
    first, in_time, late = verdicts(0, 50, 60)
    assert (first, in_time) == (None, None)
    assert f"Slurm says {state} of job 7" in late
    assert verdicts(0, 9999, awaited=()) == [None, None]  # Snakemake has heard


@pytest.mark.parametrize("why", ["JobHeldAdmin", "launch failed requeued held", "BadConstraints"])
def test_so_does_one_that_is_held(site, why):
    site(squeue=f"echo '7|PENDING|{why}'")
    assert f"PENDING ({why})" in verdicts(0, 60)[1]


def test_so_does_one_that_only_the_accounts_remember_or_nobody(site):
    site(sacct="echo '7|CANCELLED by 1000'")
    assert "CANCELLED of job 7" in verdicts(0, 60)[1]
    site()
    assert [bool(x) for x in verdicts(0, 600, 660)] == [False, False, True]


@pytest.mark.parametrize(
    "squeue",
    [
        "echo '7|RUNNING|None'",
        "echo '7|PENDING|Priority'",
        "echo '7|PENDING|JobHeldUser'",
        "echo '7|CANCELLED|None'; echo '8|RUNNING|None'",
        "exit 1",
    ],
)
def test_a_run_whose_jobs_may_go_on_is_left_alone(site, squeue):
    site(squeue=squeue)
    assert verdicts(0, 9999) == [None, None]


def test_a_preempted_job_is_queued_again(site):
    site(squeue="echo '7|PREEMPTED|None'", scontrol='echo "$@" >>asked')
    assert verdicts(0, 60) == [None, None]
    assert Path("asked").read_text().startswith("requeue 7\n")


def test_only_a_reason_that_may_not_pass_is_news_and_only_once(site, caplog):
    lines = "1|PENDING|Priority", "2|PENDING|QOSMaxWall", "3|TIMEOUT|TimeLimit", "4|RUNNING|None"
    site(squeue="; ".join(f"echo '{line}'" for line in lines))
    verdicts(0, 10)
    waiting, ended = caplog.messages
    assert ("reason: QOSMaxWall" in waiting, "3 ran out of time" in ended) == (True, True)


def test_a_retry_grows_only_as_far_as_slurm_allows(site):
    site(sbatch='case "$*" in *"--mem 3000"*) echo too much >&2; exit 1; esac')
    assert slurm.most_growth(["sbatch -t 5 --mem 1000"], retries=2) == 2
    assert slurm.most_growth(["sbatch -t 5 --mem 900"], retries=2) == math.inf
    with pytest.raises(InputError, match="too much"):
        slurm.most_growth(["sbatch -t 5 --mem 3000"], retries=2)


@pytest.mark.slow
def test_a_refused_gres_shows_slurms_words(site):
    site(sbatch='case "$*" in *--gres*) echo No such thing >&2; exit 1; esac', sinfo="echo main*")
    Path("my.yaml").write_text("studies: {s: {true_risk: 0.3, predicted_risk: 0.3, grid: {n: 9}}}")
    command = [sys.executable, "-m", "mroc", "run", "my.yaml", "simulations", "--profile=slurm"]
    options = "--slurm-no-account", "--default-resources", "gres=thing:1"
    assert "--gres=thing:1:\nNo such thing" in run([*command, *options], ".", succeeds=False)
