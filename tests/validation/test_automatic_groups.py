"""Censoring groups that choose their own number, and the findings that fall back on them."""

import numpy as np
import pytest
from scipy.special import expit

import mroc
from mroc.data.censored import most_automatic_groups

pytestmark = pytest.mark.filterwarnings("ignore::mroc.MrocWarning")
QUICK = {"horizon": 1, "n_draws": 999, "resamples": 20}


def cohort(rng, n=1000, ratio=1.0):
    """A true model, whose censoring has the hazard ratio `ratio` for one SD of the logit."""
    x = rng.normal(size=n)
    risk = expit(x - 1)
    event = rng.exponential(size=n) / -np.log1p(-risk)
    leaves = rng.exponential(size=n) / (0.7 * ratio**x)
    return {"outcome": 1 * (event <= leaves), "risk": risk, "time": np.minimum(event, leaves)}


def validated(data, **options):
    return mroc.validate(data["outcome"], data["risk"], time=data["time"], **QUICK | options)


def groups(result):
    return result.numbers()["follow_up"]["censoring_groups"]


def test_there_are_as_many_as_the_cube_root():
    sizes = 1, 7, 8, 999, 1000, 10**6 - 1, 10**7
    assert [most_automatic_groups(n) for n in sizes] == [1, 1, 2, 9, 10, 99, 100]


def test_they_give_what_their_number_gives_and_each_subgroup_has_its_own():
    data = cohort(np.random.default_rng(1))
    chosen = validated(data, censoring_groups="auto")
    assert chosen.to_frame().equals(validated(data, censoring_groups=10).to_frame())
    y, p, time = data.values()
    by = np.arange(1000) < 130
    found = mroc.compare(y, {"a": p}, time=time, by=by, censoring_groups="auto", **QUICK)
    assert [groups(found[x]) for x in ("a", ("a", True), ("a", False))] == [10, 5, 9]


def test_there_are_fewer_where_follow_up_ends_early_in_one():
    data = cohort(np.random.default_rng(2))
    highest = data["risk"] > np.quantile(data["risk"], 0.86)  # more than an eighth
    data["time"][highest], data["outcome"][highest] = 0.5, 0
    found = validated(data, censoring_groups="auto")
    assert groups(found) == 7
    found = validated(cohort(np.random.default_rng(2), 8000, 4.0), censoring_groups="auto")
    assert groups(found) < 20
    assert any("still depends" in x and "earlier horizon" in x for x in found.warnings)


def test_biased_numbers_stay_but_make_no_finding():
    data = cohort(np.random.default_rng(3), 3000, 2.0)
    plain, chosen = validated(data), validated(data, censoring_groups="auto")
    assert groups(plain) == 1
    assert plain.tests["unified"].pvalue < 0.01
    assert plain.findings["level"] == chosen.findings["level"]
    assert plain.findings["calibration"].claim == chosen.findings["calibration"].claim
    assert "14 automatic censoring groups" in plain.findings["calibration"].sentence
    assert "automatic" not in validated(data, censoring_groups=3).findings["calibration"].sentence


def test_a_study_takes_the_key():
    keys = {"generator": cohort, "grid": {"n": 220}, "horizon": 1, "tests": ["unified"]}
    run = mroc.run_study(**keys, censoring_groups="auto", iterations=2, null_draws=99)
    assert run.sample(1, n=220).censoring_groups == 6
