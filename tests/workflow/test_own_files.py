"""No file of the user's is overwritten or moved, and no table of another config is drawn."""

import json
import resource
import shutil
from pathlib import Path

import pytest
from commands import ROOT, mroc
from studies import run_steps

from mroc import InputError, read_run, run_study
from mroc.store.provenance import write_provenance

CONFIG = """\
iterations: 5
tests: [spiegelhalter]
studies:
  s: {predictors: {x: norm}, true_logit: x, predicted_logit: b * x, grid: {b: VALUES, n: 50}}
"""
RUN = Path("results/my")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def config(values="1"):
    Path("my.yaml").write_text(CONFIG.replace("VALUES", values))
    return "my.yaml"


def small_run(n=50):
    return run_study(
        true_risk=0.3, predicted_risk=0.3, grid={"n": n}, iterations=5, tests=["spiegelhalter"]
    )


def mine(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("mine")
    return path


@pytest.mark.parametrize("name", ["report.md", "config.yaml", "power.csv", "figures/s_roc.png"])
def test_a_file_in_the_way_is_refused(name):
    own = mine(RUN / name)
    with pytest.raises(InputError, match=f"holds {name}, which mroc did not write"):
        run_steps(config())
    assert own.read_text() == "mine"


def test_a_file_that_is_added_later_is_refused_too():
    run_steps(config())
    mine(RUN / "report.md")
    with pytest.raises(InputError, match=r"holds report\.md"):
        run_steps(config("[1, 2]"))


def test_only_our_files_leave_with_their_study():
    run_steps(config())
    own = mine(RUN / "tables/s/notes.csv")
    Path("my.yaml").write_text(CONFIG.replace("VALUES", "1").replace("  s:", "  t:"))
    run_steps("my.yaml")
    assert list((RUN / "tables/s").iterdir()) == [own]
    assert (RUN / "superseded/tables/s/power.csv").exists()


def test_saving_again_leaves_the_users_figures():
    own = mine(Path("run/figures/mine.png"))
    small_run().save("run")
    assert mroc("figures", "run", "--formats=svg").exit_code == 0
    small_run(60).save("run")
    assert list(Path("run/figures").iterdir()) == [own]
    assert list(read_run("run").simulations().n.unique()) == [60]
    assert len(list(Path("run/superseded/figures").iterdir())) == 3


def test_a_save_that_fails_leaves_the_earlier_one_whole():
    small_run().save("run")
    before = {path: path.read_bytes() for path in Path("run").rglob("*") if path.is_file()}
    later, limits = small_run(60), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))
    try:
        with pytest.raises(OSError):
            later.save("run")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert {path: path.read_bytes() for path in Path("run").rglob("*") if path.is_file()} == before
    assert list(later.save("run").power.n) == [60]


@pytest.mark.parametrize("has_list", [True, False])
def test_tables_of_an_earlier_config_are_never_drawn(has_list):
    run_steps(config("[1/3, 1]"), populations=True)
    run_steps(config("[1/3, 1, 2]"))
    if not has_list:  # as a release up to 1.2.0 left it
        (RUN / ".written").unlink()
    result = mroc("figures", RUN, "--formats=svg", "--output=out")
    assert result.exit_code == 2
    assert "from an earlier config" in result.stderr
    assert "mroc run CONFIG tables" in result.stderr
    assert not list(Path().glob("out/*calibration*"))


def test_jobs_whose_files_were_copied_in_are_counted():
    run = run_steps(config("[1, 2]"))
    shutil.rmtree(RUN / "logs/simulate/s/b_2__n_50")
    write_provenance(run, RUN / "run.json", RUN / "tables/jobs.csv")
    counts = json.loads((RUN / "run.json").read_text())["simulation"]
    assert (counts["jobs"], counts["jobs_without_times"]) == (2, 1)


def test_joined_tables_are_those_that_the_last_release_wrote():
    shutil.copytree(ROOT / "tests/released/1.2.0", ".", dirs_exist_ok=True)
    names = "power.csv", "tables/paired.csv", "tables/failures.csv", "tables/sample_size.csv"
    before = [Path("results/study", name).read_bytes() for name in names]
    run_steps("study.yaml")
    assert [Path("results/study", name).read_bytes() for name in names] == before
