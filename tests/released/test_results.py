"""Results never change unannounced, and what release 1.0.0 stored is used as it stands."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from commands import SNAKEMAKE, mroc, run
from released import golden

from mroc import read_run
from mroc.store.blocks import plan_blocks
from mroc.study.simulate import simulate

RELEASED = Path(__file__).parent / "1.0.0"


@pytest.mark.parametrize("name", golden.ENTRIES)
def test_each_method_gives_the_values_of_its_revision(name):
    stored = json.loads(golden.VALUES.read_text()).get(golden.ENTRIES[name])
    assert stored, "A new method or revision needs its golden values: make golden"
    assert golden.values_of(name) == pytest.approx(stored, rel=1e-7, abs=1e-10, nan_ok=True), (
        "Its results changed. If that is meant, raise its revision: see CONTRIBUTING.md"
    )


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "copy"))
    return Path("results/study")


def test_todays_code_simulates_the_stored_rows(folder, tmp_path):
    stored = read_run(folder)
    for block in plan_blocks(stored.config):
        wanted = dict.fromkeys(block.results, block.iterations)
        rows = simulate(block.generator(), block.key, block.methods(), wanted, block.null_draws)
        table = stored.rows(block.study, block.values)
        for test in block.results:
            found = np.array([row.values for row in rows[test]])
            expected = table[[f"{test}_statistic", f"{test}_pvalue"]].to_numpy()
            assert found == pytest.approx(expected, rel=1e-9, abs=1e-12, nan_ok=True)


def test_a_released_folder_opens_and_redraws(folder):
    assert len(read_run(folder).simulations("shift")) == 4 * 12
    assert mroc("figures", folder, "--formats=svg").exit_code == 0
    assert len(list(folder.glob("figures/*.svg"))) == 8


def test_a_released_folder_is_extended_without_simulating_again(folder):
    before, config = read_run(folder).power, Path("study.yaml")
    config.write_text(config.read_text().replace("estimate: [1, 2]", "estimate: [1, 2, 3]"))
    targets = [str(folder / "power.csv"), str(folder / "run.json")]
    output = run([*SNAKEMAKE, *targets, "--cores=2", "--configfile", config], ".")
    assert "Repeating" not in output
    after = read_run(folder)
    jobs = after.table("jobs")
    # The jobs of `shift` only copy their rows, to record the helper of a custom test.
    assert set(jobs[jobs.job.str.startswith("shift")].computed_iterations) == {0}
    for path in RELEASED.glob("results/study/simulations/resampled/*/*"):
        assert Path(path.relative_to(RELEASED)).read_bytes() == path.read_bytes()
    pd.testing.assert_frame_equal(after.power.query("estimate != 3"), before)


def test_a_released_case_study_redraws(tmp_path):
    shutil.copytree(RELEASED / "case_study", tmp_path, dirs_exist_ok=True)
    assert mroc("figures", tmp_path, "--formats=svg").exit_code == 0
    assert "Hosmer-Lemeshow: p = " in (tmp_path / "figures" / "figure_5.svg").read_text()
