"""What the library must not assume, if it is to run on Windows."""

import subprocess
import sys
from pathlib import PurePosixPath, PureWindowsPath

import pytest

import mroc
from mroc.files import check_name, relative

AS_ON_WINDOWS = """
import sys, time
for name in "thread_time", "process_time":
    setattr(time, name, lambda clock=getattr(time, name): int(clock() * 64) / 64)
import subprocess, multiprocessing.pool, psutil  # which ask the real system
sys.modules.update(dict.fromkeys(["resource", "fcntl"]))
import mroc
keys = {"grid": {"n": 30}, "iterations": 3, "tests": ["kuiper"]}
mroc.run_study(lambda rng, n: {"outcome": rng.random(n) < 0.5, "risk": [0.5] * n}, **keys)
folder = mroc.run_study(true_risk=0.3, predicted_risk=0.3, **keys).save("données").folder
from mroc.cli import main
main(["verify", str(folder)])
"""


@pytest.mark.slow
def test_a_study_runs_is_saved_and_verifies_with_a_coarse_clock_and_no_unix_module(tmp_path):
    command = sys.executable, "-c", AS_ON_WINDOWS
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_paths_have_slashes_and_may_lie_on_another_drive():
    folder = PureWindowsPath(r"C:\study\results")
    assert relative(r"C:\study\code\own.py", folder) == "../code/own.py"
    assert relative(r"D:\data\cohort.csv", folder) == "D:/data/cohort.csv"


def test_the_name_of_a_device_is_refused_there_alone():
    check_name(PurePosixPath("results/aux/power.csv"))
    check_name(PureWindowsPath(r"C:\results\auxiliary\power.csv"))
    with pytest.raises(mroc.InputError, match="'Aux'"):
        check_name(PureWindowsPath(r"C:\results\Aux\power.csv"))
