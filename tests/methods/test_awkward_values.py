"""Samples that trip other tools, and their right results."""

from contextlib import nullcontext

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import special, stats

import mroc
from mroc.data.construction import make_sample
from mroc.methods.method import Draws
from mroc.methods.table import METHODS


def all_tests(y, p):
    sample = make_sample(y, p)
    draws = Draws(2000, np.random.default_rng(1))
    exact = [method for method in METHODS if "asymptotic" not in method.name]
    methods = [method for method in exact if method.kind == "test"]
    return {name: x for method in methods for name, x in method(sample, draws).items()}


def calibrated(n, decimals=15, seed=1):
    rng = np.random.default_rng(seed)
    p = special.expit(rng.normal(size=n)).round(decimals)
    return (rng.random(n) < p).astype(int), p


@pytest.mark.parametrize(("n", "decimals"), [(300, 1), (300, 2), (2000, 1)])
def test_row_order_changes_nothing(n, decimals):
    y, p = calibrated(n, decimals)
    for order in np.argsort(y), np.argsort(-y), np.random.default_rng(2).permutation(n):
        assert all_tests(y[order], p[order]) == all_tests(y, p)


@pytest.mark.parametrize("levels", [2, 3, 4, 5])
@pytest.mark.parametrize("n", [60, 600])
def test_a_score_with_few_levels(levels, n):
    rng = np.random.default_rng(3)
    p = rng.choice(np.linspace(0.2, 0.7, levels), n)
    results = all_tests(rng.random(n) < p, p)
    assert results["hosmer_lemeshow"].df == levels
    assert all(0 < result.pvalue <= 1 for result in results.values())


def test_risks_that_differ_by_1e_16_are_distinct_everywhere():
    y, close = [0, 1, 0, 1, 0, 1], [0.1, 0.2, 0.3, 0.3 + 1e-16, 0.7, 0.8]
    apart = [0.1, 0.2, 0.3, 0.3 + 1e-13, 0.7, 0.8]
    assert len(mroc.roc_curve(y, close).fpr) == len(mroc.mroc_curve(close).fpr) == 7
    assert mroc.roc_curve(y, close).auc == mroc.roc_curve(y, apart).auc
    for test, result in all_tests(y, close).items():
        assert result.statistic == pytest.approx(all_tests(y, apart)[test].statistic, rel=1e-6)


@pytest.mark.parametrize("uncertain", [0, 200])
def test_certain_risks_that_agree_with_their_outcomes(uncertain):
    y, p = calibrated(uncertain)
    certain = [0] * 50 + [1] * 50
    with nullcontext() if uncertain else pytest.warns(mroc.MrocWarning, match="GiViTI test needs"):
        results = all_tests(np.r_[y, certain], np.r_[p, certain])
    assert uncertain or np.isnan(results.pop("giviti").pvalue)
    for result in results.values():
        assert np.isfinite(result.statistic)
        assert 0 < result.pvalue <= 1
    if uncertain:
        assert results["likelihood_ratio"] == mroc.likelihood_ratio_test(y, p)


def test_an_impossible_outcome_refutes_the_model():
    y, p = [1, 0, 0, 1, 0, 1], [0, 1, 0.2, 0.4, 0.6, 0.8]
    for test in mroc.likelihood_ratio_test, mroc.hosmer_lemeshow_test:
        with pytest.warns(mroc.MrocWarning, match="2 of 6 rows"):
            assert test(y, p).pvalue == 0


@pytest.mark.filterwarnings("ignore:The risks look like probabilities of survival")
def test_a_model_worse_than_chance_is_not_flipped():
    y, p = calibrated(300)
    assert mroc.roc_curve(y, 1 - p).auc == pytest.approx(1 - mroc.roc_curve(y, p).auc)
    assert mroc.roc_curve(y, 1 - p).auc < 0.5


@pytest.mark.parametrize("n", [20, 200])
def test_one_class(n):
    y, p = np.zeros(n), np.resize([0.01, 0.03], n)
    with pytest.warns(mroc.MrocWarning, match="All outcomes are the same"):
        result = mroc.mroc_test(y, p, rng=1)
    with pytest.warns(mroc.MrocWarning, match="All outcomes are the same"):
        assert np.isnan(mroc.roc_curve(y, p).auc)
    assert result.mean_calibration.statistic == pytest.approx(0.02)
    assert result.mean_calibration.difference == pytest.approx(-0.02)
    assert 0 < result.mean_calibration.pvalue < 1
    assert np.isnan(
        [result.roc_equality.statistic, result.roc_equality.pvalue, result.pvalue]
    ).all()


@pytest.mark.parametrize("n", [20, 1000])
def test_one_distinct_risk(n):
    events = n // 4 + 2
    result = mroc.mroc_test(np.arange(n) < events, np.full(n, 0.25), rng=1)
    assert result.roc_equality.statistic == 0
    assert result.roc_equality.pvalue == 0.5
    assert result.pvalue == result.mean_calibration.pvalue
    distance = np.abs(np.arange(n + 1) - n / 4)
    exact = stats.binom.pmf(np.arange(n + 1), n, 0.25) @ np.heaviside(distance - 2, 0.5)
    assert result.pvalue == pytest.approx(exact, abs=4 * 0.5 / np.sqrt(100_000))


@pytest.mark.parametrize("n", [10, 100])
def test_risks_that_are_all_zero(n):
    with pytest.warns(mroc.MrocWarning) as caught:
        result = mroc.mroc_test(np.arange(n) < 3, np.zeros(n), n_draws=99, rng=1)
    assert any("all 0 or all 1" in str(warning.message) for warning in caught)
    assert result.mean_calibration.pvalue == 0.5 / 100
    assert np.isnan(result.pvalue)


@pytest.mark.slow
def test_600_000_rows_do_not_overflow():
    y, p = calibrated(600_000)
    result = mroc.mroc_test(y, p, n_draws=40, rng=1)
    u = stats.mannwhitneyu(p[y == 1], p[y == 0]).statistic
    assert mroc.roc_curve(y, p).auc == pytest.approx(u / y.sum() / (1 - y).sum())
    assert 0 < result.roc_equality.statistic < 0.003
    assert 0.5 / 41 < result.roc_equality.pvalue < 40.5 / 41


Y, P = [0, 1, 0, 1], [0.2, 0.3, 0.6, 0.7]


@pytest.mark.parametrize(
    ("y", "p", "message"),
    [
        (P, Y, "look swapped"),
        ([1, 2, 1, 2], P, "holds 1, 2"),
        ([0, 1, 2, 1], P, "holds 0, 1, 2"),
        (["Dead", "Alive"] * 2, P, "Alive, Dead"),
        (Y, [12.5, 30, 60, 70], "percentages .* or logits"),
        (Y, [-1.2, 0.3, 0.6, 0.7], "percentages .* or logits"),
        (Y, [0.2, np.inf, 0.6, 0.7], "inf at position 1"),
        (Y, [0.2, np.nan, np.nan, 0.7], "2 missing .* position 1"),
        ([0, 1, None, 1], P, "1 missing .* position 2"),
        (pd.Series([False, True, True, pd.NA], dtype="boolean"), P, "1 missing .* position 3"),
        (Y, pl.Series([None, 0.3, 0.6, 0.7]), "1 missing .* position 0"),
        (Y, np.ma.masked_greater(P, 0.65), "1 missing .* position 3"),
        (Y, P[:3], "4 values and p has 3"),
        ([], [], "0 rows"),
        (pd.Series(Y), pd.Series(P)[::-1], "different orders"),
        (Y, np.c_[P, P], r"p\[:, 1\]"),
        (Y, 0.5, "one column"),
        (np.broadcast_to(0, 10_000_001), P, "10,000,000"),
    ],
)
@pytest.mark.parametrize(
    "function",
    [mroc.roc_curve, mroc.mroc_test, mroc.hosmer_lemeshow_test, mroc.likelihood_ratio_test],
)
def test_bad_input_is_named(function, y, p, message):
    with pytest.raises(ValueError, match=message):
        function(y, p)


@pytest.mark.parametrize(
    "options",
    [{"n_draws": 0}, {"n_draws": 100_000_001}, {"n_draws": 2.5}, {"n_draws": "9"}, {"workers": 0}],
)
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        mroc.mroc_test(Y, P, **options)


@pytest.mark.parametrize(
    "kind",
    [tuple, np.array, pd.Series, pd.DataFrame, pl.Series, pd.array, lambda x: np.c_[x]],
)
def test_any_kind_of_column(kind):
    expected = mroc.mroc_test(Y, P, n_draws=1e3, rng=1)
    assert mroc.mroc_test(kind(Y), kind(P), n_draws=1000, rng=np.random.default_rng(1)) == expected


def labelled(values, index):
    return pd.Series(values, index=index)


def test_labels_that_differ_draw_a_warning():
    with pytest.warns(mroc.MrocWarning, match="different index labels"):
        mroc.roc_curve(labelled(Y, [0, 2, 3, 4]), labelled(P, [0, 1, 2, 4]))


@pytest.mark.parametrize(
    "index",
    [
        range(4),
        pd.Index([5, 6, 8, 9], dtype="Int64"),
        pd.MultiIndex.from_arrays([list("aabb"), [5, 6, 8, 9]]),
    ],
)
def test_labels_that_agree_or_say_nothing_are_paired(index):
    assert mroc.roc_curve(labelled(Y, [5, 6, 8, 9]), labelled(P, index)).auc == 0.75
    assert mroc.roc_curve(labelled(Y, index), labelled(P, [5, 6, 8, 9])).auc == 0.75


def test_rounding_error_is_clipped():
    with pytest.warns(mroc.MrocWarning, match="rounding error"):
        curve = mroc.mroc_curve([-1e-9, 0.5, 1.0000001])
    assert list(curve.thresholds) == [np.inf, 1, 0.5, 0]


@pytest.mark.parametrize("y", [[0, 0.5, 0.25, 1], [0, 3, 12, 1]])
def test_grouped_data_are_named(y):
    with pytest.raises(mroc.InputError, match="one row a subject"):
        mroc.roc_curve(y, P)
