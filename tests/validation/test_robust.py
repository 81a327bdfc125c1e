"""Robust intervals: their values, and that nothing else moves with them."""

import numpy as np
import pandas as pd
import pytest
from commands import ROOT
from scipy.special import expit, logit

import mroc
from mroc.validation.pooling import largest_tau2, reml

REFERENCE = ROOT / "tests" / "reference"
DATA = pd.read_csv(REFERENCE / "samples" / "robust.csv")


def compared(**options):
    risks = DATA[["rival", "risk"]]
    return mroc.compare(DATA.outcome, risks, thresholds=[0.2, 0.5, 0.9], n_draws=999, **options)


def test_the_limits_are_those_of_statsmodels():
    found = compared(intervals="robust")
    numbers = found["risk"].numbers()
    rows = numbers["measures"] | {f"rival_{k}": vars(x) for k, x in found["rival"].measures.items()}
    rows |= {f"{x['measure']}_at_{x['threshold']}": x for x in numbers["at_thresholds"]}
    rows |= {f"{x['measure']}_difference_at_{x['threshold']}": x for x in numbers["differences"]}
    for name, *limits in pd.read_csv(REFERENCE / "robust_intervals.csv").to_numpy():
        assert [rows[name]["low"], rows[name]["high"]] == pytest.approx(limits, abs=1e-6), name


def test_no_estimate_or_pvalue_changes():
    classical, robust = compared().to_frame(), compared(intervals="robust").to_frame()
    assert classical[["estimate", "pvalue"]].equals(robust[["estimate", "pvalue"]])


def test_a_note_stands_just_where_the_robust_interval_is_a_fifth_wider():
    overconfident = expit(3 * logit(DATA.risk))
    classical, robust = (
        mroc.validate(DATA.outcome, overconfident, n_draws=999, intervals=kind)
        for kind in ("classical", "robust")
    )
    wider = {
        name
        for name, x in classical.measures.items()
        if robust.measures[name].high - robust.measures[name].low > 1.2 * (x.high - x.low)
    }
    assert wider
    assert wider == set(classical.wider_if_robust)
    assert "intervals=" in str(classical)
    assert "intervals=" not in str(robust)
    assert "net benefit: the robust" in " ".join(str(compared()["risk"]).lower().split())
    assert "HC3" in robust.contents().methods


def test_the_largest_variance_between_centres_is_that_of_a_worked_example():
    theta, variance = np.array([[0.8, 1, 1.1, 1.3, 0.7], [0.01, 0.02, 0.04, 0.09, 0.16]])
    assert largest_tau2(theta, variance, reml(theta, variance)) == pytest.approx(0.05618, abs=1e-5)


def test_of_pooled_centres_only_the_interval_for_a_new_one_changes():
    data = pd.read_csv(REFERENCE / "samples" / "centres_alike.csv")
    classical, robust = (
        mroc.compare(data.outcome, data[["risk"]], by=data.centre, intervals=kind).pooled
        for kind in ("classical", "robust")
    )
    same = ["estimate", "low", "high", "tau2"]
    assert classical[same].equals(robust[same])
    assert (robust.prediction_high >= classical.prediction_high).all()
    assert (robust.prediction_high > classical.prediction_high).any()


def test_a_study_takes_the_key():
    keys = {"predictors": {"x": "norm"}, "true_logit": "x", "predicted_logit": "2 * x"}
    keys |= {"grid": {"n": 80}, "iterations": 3, "tests": [], "estimates": ["auc"]}
    run = mroc.run_study(**keys, intervals="robust")
    sample = run.sample(1, n=80)
    own = mroc.validate(sample.outcome, sample.risk, intervals="robust").measures["auc"]
    assert (
        run.simulations().auc_low[0] == own.low != mroc.run_study(**keys).simulations().auc_low[0]
    )


def test_an_unknown_kind_is_refused():
    with pytest.raises(mroc.InputError, match="robust"):
        compared(intervals="robsut")
