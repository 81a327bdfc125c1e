"""Results never change unannounced, and what each release stored is used as it stands."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from commands import mroc
from released import golden
from studies import plan_blocks, run_steps

from mroc import read_run
from mroc.config.loading import load_config
from mroc.runs.planning import make_plan
from mroc.store.blocks import timing_path
from mroc.study.rows import to_table
from mroc.study.simulate import simulate

pytestmark = pytest.mark.slow

RELEASED = Path(__file__).parent / "1.0.0"
FIGURES = {"1.0.0": 8, "1.1.0": 19, "1.2.0": 9, "1.3.0": 9}


@pytest.mark.parametrize("name", golden.ENTRIES)
def test_each_method_gives_the_values_of_its_revision(name):
    stored = json.loads(golden.VALUES.read_text()).get(golden.ENTRIES[name])
    assert stored, "A new method or revision needs its golden values: make golden"
    assert golden.values_of(name) == pytest.approx(stored, rel=1e-7, abs=1e-10, nan_ok=True), (
        "Its results changed. If that is meant, raise its revision: see CONTRIBUTING.md"
    )


@pytest.fixture(params=list(FIGURES))
def folder(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASED.with_name(request.param), tmp_path / request.param))
    return Path("results/study")


def test_todays_code_simulates_the_stored_rows(folder):
    stored = read_run(folder)
    for block in plan_blocks(stored.config):
        rows = simulate(block.scenario, dict.fromkeys(block.results, block.iterations))
        pd.testing.assert_frame_equal(
            to_table(block.scenario, block.iterations, rows).to_pandas(),
            stored.rows(block.study.name, block.values),
            check_like=True,  # release 1.0.0 sorted its columns
            rtol=1e-9,
            atol=1e-12,
        )


def test_a_released_folder_opens_and_redraws(folder):
    stored = read_run(folder)
    for name, study in stored.studies.items():
        models = len(next(iter(study)).model_names)
        assert len(stored.simulations(name)) == study.scenarios.size * study.iterations * models
    assert mroc("figures", folder, "--formats=svg").exit_code == 0
    assert len(list(folder.glob("figures/*.svg"))) == FIGURES[Path.cwd().name]


def test_a_released_folder_is_extended_without_simulating_again(folder):
    before, config = read_run(folder).power, Path("study.yaml")
    text = config.read_text().replace("estimate: [1, 2]", "estimate: [1, 2, 3]")
    config.write_text(text.replace("shift: [0, 1/2]", "shift: [0, 1/2, 3]"))
    added = 2 if "noisy" in text else 1
    stored = {path: path.read_bytes() for path in folder.glob("simulations/*/*/*")}
    plan = make_plan(load_config([config]))
    assert plan.notes == []
    missing = plan.missing_blocks()
    run_steps(plan)
    computed = [json.loads(timing_path(folder, block.name).read_text()) for block in missing]
    assert sum(job["computed_iterations"] > 0 for job in computed) == added
    # Only 1.0.0's study `shift` is copied into new files, to record the helper of a custom test.
    assert all(path.read_bytes() == x for path, x in stored.items() if "shift" not in path.parts)
    after = read_run(folder).power
    pd.testing.assert_frame_equal(
        after[(after.filter(["estimate", "shift"]) != 3).all(axis=1)].reset_index(drop=True), before
    )


def test_a_released_case_study_redraws(tmp_path):
    shutil.copytree(RELEASED / "case_study", tmp_path, dirs_exist_ok=True)
    assert mroc("figures", tmp_path, "--formats=svg").exit_code == 0
    assert "Hosmer-Lemeshow: p = " in (tmp_path / "figures" / "figure_5.svg").read_text()
