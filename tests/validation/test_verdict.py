"""The verdict's words follow from the intervals, and never call a model calibrated."""

import re

import numpy as np
import pytest
from scipy.special import expit

import mroc
from mroc.validation.analysis import Analysis
from mroc.validation.cohort import Cohort, make_cohort
from mroc.validation.comparing import compare_cohort
from mroc.validation.verdict import verdict

P = np.linspace(0.05, 0.7, 300)
NUMBERS = mroc.validate(np.random.default_rng(1).random(300) < P, P, n_draws=99).to_dict()


def words(name, low, high):
    measure = {"estimate": (low + high) / 2, "low": low, "high": high, "note": "why"}
    return " ".join(verdict(NUMBERS | {"measures": NUMBERS["measures"] | {name: measure}}))


@pytest.mark.parametrize(
    ("name", "low", "high", "expected"),
    [
        ("slope", 0.5, 0.9996, "0.50 to 0.9996"),
        ("slope", 0.5, 0.9, "too extreme: they"),
        ("slope", 0.97, 0.99, "slightly too extreme"),
        ("slope", 1.1, 1.5, "too timid: they"),
        ("slope", 0.5, 1.1, "do not show the risks to be too extreme or too timid"),
        ("slope", np.nan, np.nan, "cannot show whether"),
        ("auc", 0.2, 0.4, "point the wrong way"),
        ("auc", 0.44, 0.52, "do not show that the model discriminates"),
        ("auc", 0.6, 0.8, "in 70% of pairs"),
    ],
)
def test_the_rules(name, low, high, expected):
    text = words(name, low, high)
    assert expected in text
    assert " calibrated" not in text.replace("does not show that the model is calibrated", "")


@pytest.mark.parametrize("seed", range(40))
def test_no_two_sentences_disagree_in_any_cohort_or_subgroup(seed):
    rng = np.random.default_rng(seed)
    n, sd = rng.choice([80, 300, 3000]), rng.choice([0.3, 1, 3])
    x = rng.normal(-1, sd, n)
    y = rng.random(n) < expit(rng.choice([0, 0.3, -0.3]) + rng.choice([1, 1, 0.7, 1.3, 0, -1]) * x)
    time, horizon = None, None
    if seed % 4 == 0:
        end, leaving = np.where(y, rng.random(n), 2), rng.uniform(0, 4, n)
        y, time, horizon = y & (end < leaving), np.minimum(end, leaving), 1
    samples = make_cohort(y, {"p": expit(x)}, time, horizon, 1, resamples=20).samples
    subgroups = {str(k): np.arange(n) % 3 == k for k in range(3)}
    found = compare_cohort(Cohort(samples, subgroups), None, Analysis(400))
    assert len(found.tested) == 4
    for result in found.tested.values():
        numbers = result.to_dict()
        text = " ".join(verdict(numbers))
        p = {k: x.get("pvalue_holm", x["pvalue"]) for k, x in numbers["tests"].items()}
        level = re.search("risks (are|may be) (slightly )?too (high|low)", text)
        assert (
            bool(level)
            == (p["mean_calibration"] < 0.05)
            == ("too high or too low" not in text and "Over all subgroups" not in text)
        )
        if level:
            assert (level[3] == "high") == (result.measures["oe_ratio"].estimate < 1)
        fault = re.search("risks (are|may be) (slightly )?too (high|low|extreme:|timid:)", text)
        decides = p["mean_calibration"] if np.isnan(p["unified"]) else p["unified"]
        assert ("finds miscalibration" in text) == (decides < 0.05)
        assert not (fault and "no evidence" in text)
        if "wrong spread could explain it" in text:
            assert level[1] == "may be" and result.measures["slope"].high < 1
        elif fault and not np.isnan(p["unified"]):
            assert ("may be" in fault[0]) == ("only a hint" in text) == (p["unified"] >= 0.05)
        assert bool(fault) or "only a hint" not in text
        assert not (
            "wrong way" in text and re.search("better than chance|too (extreme|timid):", text)
        )


def test_a_fault_is_given_with_its_size():
    p = expit(np.random.default_rng(1).normal(-1.5, 1, 400_000))
    y = np.diff(np.floor(np.r_[0, (0.98 * np.sort(p)).cumsum()]))  # 2% too high, with no noise
    text = " ".join(verdict(mroc.validate(y, np.sort(p), method="asymptotic").to_dict()))
    assert f"slightly too high on average, by {2 * p.mean():.2f} percentage points" in text
    assert f"off by {2 * p.mean():.2f} percentage points" in text


def test_few_events_draw_a_caution():
    assert "intervals are rough" not in " ".join(verdict(NUMBERS))
    assert "With only 9 events" in " ".join(verdict(NUMBERS | {"events": 9}))
