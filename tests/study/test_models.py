"""Several models on one sample, true values from a generator, and its warnings."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from commands import EXAMPLES
from commands import mroc as command
from studies import run_steps

import mroc

CODE = """\
import warnings
def generate(rng, *, n, k):
    p = rng.uniform(0.1, 0.5, n)
    y = rng.random(n) < p
    if y[0]:
        warnings.warn("a shaky fit")
    if y[1] and y[2]:
        raise RuntimeError("no fit")
    truth = {"observed_risk": p.mean(), "oe_ratio": {"right": 1, "NA": 1 / k}}
    return {"outcome": y, "risk": {"right": p, "NA": k * p}, "truth": truth}
"""
STUDY = {"generator": "own.py", "grid": {"k": [1, 1.5], "n": 80}}
TOP = {"iterations": 30, "null_draws": 50, "tests": ["unified", "spiegelhalter"]}
TOP |= {"estimates": ["observed_risk", "oe_ratio"]}
pytestmark = pytest.mark.filterwarnings("ignore:The generator (failed|warned)")


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own.py").write_text(CODE)


def from_config(study=STUDY, **top):
    Path("my.yaml").write_text(str(TOP | top | {"studies": {"study": study}}))
    return run_steps("my.yaml")


@pytest.mark.slow
def test_a_config_grown_in_steps_gives_what_python_gives():
    with pytest.warns(mroc.MrocWarning, match="generator warned in .* UserWarning: a shaky fit"):
        here = mroc.run_study(**STUDY, **TOP, workers=2)
    from_config(iterations=11, tests=["unified"])
    stored, saved = from_config(), here.save("saved")
    for other in stored, saved:
        pd.testing.assert_frame_equal(here.simulations(), other.simulations())
        for name in "power", "estimates", "paired", "paired_models":
            pd.testing.assert_frame_equal(here.table(name), other.table(name))
        assert list(other.table("failures").warnings) == list(here.table("failures").warnings)
    assert command("figures", "saved", "--formats=svg").exit_code == 0
    for kind in "power", "estimates", "roc", "calibration":
        assert "NA" in Path(f"saved/figures/study_{kind}.svg").read_text()
    assert "the models right and NA" in Path("saved/report.md").read_text()


def test_each_model_gets_the_rows_that_it_would_get_alone():
    rows = mroc.run_study(**STUDY, **TOP).simulations()
    Path("own.py").write_text(CODE.replace('{"right": p, "NA": k * p}, "truth": truth', "k * p"))
    alone = mroc.run_study(**STUDY, **TOP).simulations()
    assert "model" not in alone
    pd.testing.assert_frame_equal(rows[rows.model == "NA"].reset_index()[alone.columns], alone)


def test_true_values_and_paired_differences():
    run = mroc.run_study(**STUDY, **TOP)
    rows = run.simulations().query("k == 1.5").dropna(subset="oe_ratio_estimate")
    first, later = (rows[rows.model == name].reset_index() for name in ("right", "NA"))
    found = (
        run.estimates.query("k == 1.5 and model == 'NA'").set_index(["estimate", "summary"]).value
    )
    assert found["oe_ratio", "bias"] == pytest.approx(later.oe_ratio_estimate.mean() - 2 / 3)
    covered = later.observed_risk_truth.between(later.observed_risk_low, later.observed_risk_high)
    assert found["observed_risk", "coverage"] == pytest.approx(covered.mean())
    assert later.observed_risk_truth.nunique() == len(later)

    paired = run.table("paired_models").query("k == 1.5").set_index(["method", "summary"])
    gaps = later.oe_ratio_estimate - first.oe_ratio_estimate
    found = paired.loc["oe_ratio", "mean"]
    assert (found.difference, found.mcse) == pytest.approx((gaps.mean(), gaps.sem()), rel=1e-5)
    wins = (later.unified_pvalue < 0.05).mean() - (first.unified_pvalue < 0.05).mean()
    assert paired.difference["unified", "power"] == pytest.approx(wins, rel=1e-5)


def test_warnings_are_counted_by_iteration():
    def mine(sample, rng):
        if sample.events % 2:
            warnings.warn("odd", stacklevel=1)
        return rng.random()

    own = {"custom_tests": {"mine": mine}, "estimates": ["observed_risk"], "iterations": 30}
    with pytest.warns(mroc.MrocWarning, match="test mine warned"):
        run = mroc.run_study(**STUDY, tests=["mine"], **own)
    events = (80 * run.simulations().query("model == 'NA'").observed_risk_estimate).round()
    assert run.table("failures").query("test == 'mine'").warnings.sum() == (events % 2 == 1).sum()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("k * p}", "p[1:]}", "The model NA: `outcome` has 80 values and `risk` has 79"),
        ("k * p}", "p} | ({'odd': p} if y[5] else {})", "model 'odd' in only some iterations"),
        (
            '"oe_ratio"',
            '"oe_rate"',
            "truth uses the unknown name 'oe_rate'. Did you mean 'oe_ratio'",
        ),
        ('"NA": 1 / k', '"nb": 1', "truth.oe_ratio uses the unknown name 'nb'"),
        ("p.mean()", "p", "truth.observed_risk must be a number"),
    ],
)
def test_bad_models_are_refused_before_the_work_and_nothing_is_lost(old, new, message):
    before = from_config(iterations=3).simulations()
    Path("own.py").write_text(CODE.replace(old, new))
    with pytest.raises(mroc.InputError, match=message):
        from_config()
    pd.testing.assert_frame_equal(mroc.read_run("results/my").simulations(), before)


def test_model_and_truth_remain_free_as_plain_names():
    def generate(rng, n, model):
        return {"outcome": rng.random(n) < 0.5, "risk": rng.random(n), "truth": np.full(n, model)}

    seen = {"seen": lambda sample, rng: sample.columns["truth"][0]}
    run = mroc.run_study(
        generate, grid={"model": [1, 2], "n": 20}, tests=[], custom_estimates=seen, iterations=2
    )
    means = run.estimates.query("summary == 'mean'")
    assert list(means.value) == list(means.model) == [1, 2]


def test_a_file_that_the_code_uses_repeats_the_study_when_it_changes():
    Path("cohort.csv").write_text("1")
    from_config(STUDY | {"uses": "cohort.csv"}, iterations=3)
    assert "100% of the results" in command("check", "my.yaml").stdout
    assert mroc.read_run("results/my").studies["study"].uses == [Path("cohort.csv").resolve()]
    Path("cohort.csv").write_text("2")
    assert "a file under `uses` changed" in command("check", "my.yaml").stdout
    Path("cohort.csv").unlink()
    assert "uses: there is no file" in command("check", "my.yaml").stderr


@pytest.mark.slow
def test_the_shrinkage_example_agrees_with_its_paper():
    """Van Calster and colleagues (arXiv:1907.11493), from 1,000 runs and to two decimals."""
    run = mroc.run_study(
        EXAMPLES / "shrinkage.py",
        grid={"events": 25, "n": 8000},
        tests=[],
        estimates=["slope"],
        iterations=250,
    )
    found = run.estimates.set_index(["model", "summary"])
    medians = {("ml", "median"): 0.78, ("uniform", "median"): 0.99, ("firth", "median"): 0.82}
    for key, value in (medians | {("ml", "q05"): 0.54, ("ml", "q95"): 1.18}).items():
        error = found.mcse[key] * np.sqrt(1 + 250 / 1000)
        assert found.value[key] == pytest.approx(value, abs=3.3 * error + 0.005)
