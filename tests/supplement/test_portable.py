"""What is drawn or saved does not depend on the clock or on the system."""

import time
from pathlib import Path, PureWindowsPath

import pytest
from commands import mroc

from mroc import read_run, run_study
from mroc.files import relative


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my data").mkdir()
    Path("my data/risks.csv").write_text("p\n0.2\n0.4\n0.7\n")
    keys = {"predictors": {"p": {"file": "my data/risks.csv", "column": "p"}}, "grid": {"n": 30}}
    run = run_study(**keys, true_risk="p", predicted_risk="p", tests="kuiper", iterations=3)
    return run.save("runs/first").folder


@pytest.mark.slow
def test_every_format_gives_the_same_bytes_later(folder):
    for output in "early", "late":
        formats = "--formats=png,pdf,svg,tiff,eps"
        mroc("figures", folder, "--only=study_power", formats, "--output", output)
        time.sleep(1.1)
    assert len(early := list(Path("early").iterdir())) == 5
    assert [x.name for x in early if x.read_bytes() != Path("late", x.name).read_bytes()] == []


def test_a_folder_that_an_earlier_release_saved_on_windows_finds_its_data(folder):
    config = (folder / "config.yaml").read_text()
    (folder / "config.yaml").write_text(config.replace("/", "\\"), newline="\r\n")
    (folder / ".written").unlink()
    assert set(read_run(folder).sample(1).risk) == {0.2, 0.4, 0.7}


@pytest.mark.parametrize(
    ("file", "kept"),
    [(r"c:\Work\data\a.csv", "../../data/a.csv"), (r"D:\data\a.csv", "D:/data/a.csv")],
)
def test_windows_paths_are_kept_with_slashes(file, kept):
    assert relative(file, PureWindowsPath(r"C:\work\results\first")) == kept
