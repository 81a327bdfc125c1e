"""Small changes to a design: amending a study, its iterations, its prevalence, a test's options."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, special, stats
from studies import run_steps, scenario_of

import mroc
from mroc.config.loading import load_config
from mroc.runs.planning import make_plan
from mroc.store.blocks import timing_path

DESIGN = {"predictors": {"x": "norm"}, "true_logit": "x", "predicted_logit": "b * x"}
RARE = DESIGN | {"true_logit": "intercept + x", "predicted_logit": "intercept + x"}
QUICK = {"tests": ["spiegelhalter"], "iterations": 5, "progress": False}
BASE = """\
iterations: 6
tests: [spiegelhalter]
studies:
  one: &one {predictors: {x: norm}, true_logit: x, predicted_logit: b * x, grid: {b: [1, 2], n: 50}}
  two: *one
"""


@pytest.fixture
def extending(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("base.yaml").write_text(BASE)

    def load(text):
        Path("new.yaml").write_text(f"extends: base.yaml\n{text}")
        return load_config(["new.yaml"])

    return load


def test_an_amendment_changes_only_what_it_gives(extending):
    studies = extending("studies: {one: {grid: {n: [50, 60]}, true_risk: expit(x)}}").studies
    assert studies["one"].grid == {"b": ["1", "2"], "n": ["50", "60"]}
    assert (studies["one"].true_logit, studies["one"].predicted_logit) == (None, "b * x")
    assert studies["two"].grid["n"] == ["50"]


def test_studies_with_designs_of_their_own_replace_the_others(extending):
    config = extending("studies: {one: {true_risk: 0.5, predicted_risk: 0.5, grid: {n: 9}}}")
    assert list(config.studies) == ["one"]


def test_a_study_that_amends_nothing_is_refused(extending):
    with pytest.raises(mroc.InputError, match=r"no such study to amend\. Did you mean 'one'"):
        extending("studies: {ones: {grid: {n: 60}}}")


def test_the_extended_run_lends_its_rows_and_stays_as_it_is(extending):
    base = run_steps("base.yaml")
    before = {path: path.read_bytes() for path in base.folder.rglob("*") if path.is_file()}
    plan = make_plan(extending("studies: {one: {grid: {n: [50, 60]}}}"))
    [line] = plan.notes
    assert "results/base in 4 scenarios" in line
    run = run_steps(plan)
    jobs = [json.loads(timing_path(plan.folder, name).read_text()) for name in plan.blocks]
    assert [job["computed_iterations"] for job in jobs] == [0, 6, 0, 6, 0, 0]
    assert run.simulations("two").equals(base.simulations("two"))
    assert {path: path.read_bytes() for path in base.folder.rglob("*") if path.is_file()} == before


def test_each_scenario_has_its_own_iterations():
    keys = DESIGN | QUICK | {"grid": {"b": [1, 2], "n": 80}, "calibrated": {"b": 1}}
    run = mroc.run_study(**keys | {"iterations": "where(b == 1, 400, 100)"})
    assert list(run.power.iterations) == [400, 100]
    assert (
        run.simulations()
        .query("b == 2")
        .reset_index(drop=True)
        .equals(
            mroc.run_study(**keys | {"iterations": 100})
            .simulations()
            .query("b == 2")
            .reset_index(drop=True)
        )
    )
    null, other = (run.simulations().query(f"b == {b}").spiegelhalter_pvalue for b in (1, 2))
    assert run.power.adjusted_power[1] == pytest.approx(np.mean(other <= np.sort(null)[19]))
    assert run.table("ranking").mean_power[0] == pytest.approx(run.power.adjusted_power[1])


@pytest.mark.parametrize("prevalence", [0.05, 0.2, 0.9])
def test_the_intercept_gives_the_prevalence(prevalence):
    scenario = scenario_of({"n": 50, "rate": prevalence}, prevalence="rate", **RARE)
    intercept = scenario.generator.definition["intercept"]
    mean, _ = integrate.quad(lambda x: special.expit(intercept + x) * stats.norm.pdf(x), -12, 12)
    # The fixed sample's error is under 0.001 in logits, and the rounding 0.0005.
    assert special.logit(mean) == pytest.approx(special.logit(prevalence), abs=0.0035)
    sample = scenario.sample(1)
    assert sample.logit == pytest.approx(intercept + sample.columns["x"])


def test_a_built_in_test_takes_its_options():
    own = {"hl_5": "hosmer_lemeshow(groups=5)"}
    run = mroc.run_study(
        **DESIGN, grid={"b": 1, "n": 90}, custom_tests=own, tests="hl_5", iterations=3
    )
    sample = next(iter(run.studies["study"])).sample(3)
    expected = mroc.hosmer_lemeshow_test(sample.outcome, sample.risk, groups=5)
    assert run.simulations().hl_5_pvalue[2] == pytest.approx(expected.pvalue)
    assert expected.df == 5


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"iterations": "n / 7"}, "`iterations`, at n = 50, must be a whole number"),
        ({"iterations": "many"}, "unknown name 'many'"),
        ({"prevalence": 5}, "For 5%, write 0.05"),
        ({"true_logit": "x"}, "which the true risk never uses"),
        ({"true_logit": "minimum(intercept + x, -4)"}, "no intercept gives the prevalence 0.05"),
        ({"columns": {"intercept": 1}}, "another name"),
        ({"custom_tests": {"a": "hosmer_lemeshow(group=5)"}}, "Did you mean 'groups'"),
        ({"custom_tests": {"a": "hosmer_lemeshow(groups=0)"}}, "groups must be a whole number"),
        ({"custom_tests": {"a": "hosmer_lemeshow(5)"}}, "name each option"),
        ({"custom_tests": {"a": "kuiper(groups=5)"}}, "It has none"),
        ({"tests": "hosmer_lemeshow(groups=5)"}, "Name it under `custom_tests`"),
        ({"custom_tests": {"a": "hosmer(groups=5)"}}, "Did you mean 'hosmer_lemeshow'"),
    ],
)
def test_a_slip_is_refused_before_any_work(keys, words):
    with pytest.raises(mroc.InputError, match=words):
        mroc.run_study(**RARE | QUICK | {"grid": {"n": 50}, "prevalence": 0.05} | keys)
