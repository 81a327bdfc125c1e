"""Estimates that return their standard errors, set against each other and against rsimsum."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from commands import ROOT
from studies import run_steps

import mroc
from mroc.numerics.intervals import Z
from mroc.study.summaries.estimates import Estimates, performance, relative_precision

REFERENCE = ROOT / "tests" / "reference"
DESIGN = {"true_risk": 0.3, "predicted_risk": "p", "grid": {"p": [0.3, 0.4], "n": 40}, "tests": []}


def test_the_summaries_are_rsimsums():
    rows = pd.read_csv(REFERENCE / "samples/estimators.csv")
    by_name = {
        name: part[["estimate", "se"]].to_numpy().T for name, part in rows.groupby("estimator")
    }
    for name, summary, *expected in pd.read_csv(REFERENCE / "estimators_summary.csv").to_numpy():
        x, se = by_name[name]
        found = performance(Estimates(x, x - Z * se, x + Z * se, se, np.full(len(x), 2.0)))
        found["relative_precision"] = relative_precision(x, by_name["mean"][0])
        assert found[summary][:2] == pytest.approx(expected, rel=1e-6), (name, summary)


def share(sample, rng):
    return sample.outcome.mean(), np.sqrt(0.3 * 0.7 / sample.n)


def awkward(sample, rng):
    return sample.outcome[::2].mean(), -1 if sample.events % 4 == 0 else 0.1


def test_failures_a_truth_of_0_and_pairs():
    own = {"share": share, "awkward": awkward}
    with pytest.warns(mroc.MrocWarning, match="returned the standard error -1"):
        run = mroc.run_study(
            **DESIGN,
            iterations=60,
            custom_estimates=own,
            estimates={"share": 0, "awkward": 0.3},
            compare_estimates=list(own),
        )
    rows = run.simulations().query("p == 0.3")
    found = run.estimates.query("p == 0.3").set_index(["estimate", "summary"])
    assert np.isnan(found.value["share", "relative_bias"])
    assert found.note["share", "relative_bias"] == "the true value is 0"
    assert found.value["awkward", "model_se"] == pytest.approx(0.1)
    assert found.undefined["awkward", "model_se"] == rows.awkward_se.isna().sum() > 0

    both = rows.dropna(subset="awkward_estimate")
    paired = run.table("paired_estimates").query("p == 0.3").set_index("summary").value
    gain = both.share_estimate.var() / both.awkward_estimate.var() - 1
    gap = (both.awkward_estimate - both.share_estimate).mean()
    assert [paired["relative_precision"], paired["mean"]] == pytest.approx([gain, gap], rel=1e-5)
    assert "| relative_precision |" in run.to_markdown("paired_estimates")


CODE = """\
def generate(rng, *, n, shift):
    p = rng.uniform(0.2, 0.6, n)
    return {"outcome": rng.random(n) < p + shift, "risk": {"a": p, "b": p / 2}}

def mean(sample, rng):
    return sample.risk.mean(), sample.risk.std()
"""
CONFIG = """\
iterations: COUNT
tests: []
custom_estimates: {mean: own.py}
studies: {s: {generator: own.py, grid: {shift: [0, 1/10], n: 30}}}
"""


def test_a_folder_keeps_the_errors_and_gives_back_any_sample(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own.py").write_text(CODE)
    for count in "3", "5":  # the second run copies the first's rows
        Path("my.yaml").write_text(CONFIG.replace("COUNT", count))
        run = run_steps("my.yaml")
    row = run.simulations().query("shift == 0.1 and iteration == 2 and model == 'b'").iloc[0]
    risk = run.sample(2, shift=0.1)["b"].risk
    assert (row.mean_estimate, row.mean_se) == (risk.mean(), risk.std())
    for values, words in [({}, "Give shift too"), ({"shift": 1}, "shift is never 1")]:
        with pytest.raises(mroc.InputError, match=words):
            run.sample(2, **values)
    Path("own.py").write_text(CODE.replace("0.6", "0.7"))
    with pytest.raises(mroc.InputError, match=r"since own\.py changed"):
        mroc.read_run(run.folder).sample(2, shift=0)


def test_a_zip_plot_shows_the_estimates_that_it_can_and_names_one_that_it_cannot():
    design = {"predictors": {"x": "norm"}, "true_logit": "x", "predicted_logit": "x"}
    estimates = {"slope": 1, "auc": None, "ici": 0}
    run = mroc.run_study(**design, grid={"n": 200}, tests=[], estimates=estimates, iterations=5)
    [panel] = mroc.plot_estimates(run, kind="zip").figure.axes
    assert sum(len(lines.get_segments()) for lines in panel.collections) == 5
    with pytest.raises(mroc.InputError, match="which auc lacks"):
        mroc.plot_estimates(run, ["slope", "auc"], kind="zip")
