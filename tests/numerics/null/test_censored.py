"""The censored null against a full enumeration, and against the plain implementation."""

from dataclasses import replace

import numpy as np
import pandas as pd
import plain_censored
import pytest
from scipy import special, stats

import mroc
from mroc.data.construction import make_sample
from mroc.numerics.curves import area_between, mroc_of, roc_of
from mroc.numerics.null.censored import censored_null

pytestmark = pytest.mark.slow

LEVEL = 1e-5  # the chance that a check fails a correct kernel


def setting(status, p, time, horizon, groups=1):
    p, time = np.array(p, dtype=float), np.array(time, dtype=float)
    sample = make_sample(np.array(status), p, time, horizon, groups, reviewed=False)
    subjects = [
        (min(t, horizon), None if s == 0 and t < horizon else int(s == 1 and t <= horizon))
        for s, t in zip(status, time, strict=True)
    ]
    strata = pd.qcut(p, groups, labels=False).tolist()
    return sample, (p, subjects, strata)


def cohort(n, rng, decimals=9):
    p = special.expit(rng.normal(size=n) - 0.5).round(decimals).clip(0.01, 0.99)
    times = np.ceil(10 * rng.exponential([-1 / np.log1p(-p), np.full(n, 4), np.full(n, 2)]))
    return np.array([1, 2, 0])[times.argmin(axis=0)], p, times.min(axis=0)


@pytest.mark.parametrize(
    ("status", "p", "time", "groups"),
    [
        ([1, 0, 1, 2, 0], [0.8, 0.6, 0.45, 0.3, 0.1], [1, 1, 3, 2, 9], 1),
        ([1, 0, 0, 1, 0], [0.7, 0.7, 0.4, 0.4, 0.2], [3, 1, 2, 2, 5], 1),
        ([1, 0, 0, 0, 1, 0], [0.9, 0.7, 0.6, 0.4, 0.3, 0.1], [3, 1, 7, 2, 1, 6], 2),
    ],
    ids=["competing", "tied", "two groups"],
)
def test_a_tiny_sample_agrees_with_a_full_enumeration(status, p, time, groups):
    sample, plain = setting(status, p, time, 5, groups)
    chance, *exact = plain_censored.enumerate_null(*plain)
    assert chance.sum() == pytest.approx(1)
    drawn = censored_null(sample, mroc_of(sample), 200_000, np.random.default_rng(1))
    possible, found = (events + np.pi * np.nan_to_num(b, nan=-1) for events, b in (exact, drawn))
    values = np.sort(possible)
    cells = values[np.diff(values, prepend=-9) > 1e-9]
    cell = cells.searchsorted(found + 1e-10) - 1
    assert np.abs(cells[cell] - found).max() < 1e-9
    expected = np.bincount(cells.searchsorted(possible + 1e-10) - 1, chance) * len(found)
    pooled = np.where(expected > 10, np.arange(len(cells)), expected.argmax())
    counts = [
        np.bincount(pooled, x, len(cells))[expected > 10]
        for x in (np.bincount(cell, minlength=len(cells)), expected)
    ]
    assert stats.chisquare(*counts).pvalue > LEVEL


@pytest.mark.parametrize(("decimals", "groups"), [(9, 1), (1, 1), (9, 3)])
def test_a_larger_sample_agrees_with_the_plain_implementation(decimals, groups):
    rng = np.random.default_rng(2)
    status, p, time = cohort(90, rng, decimals)
    sample, plain = setting(status, p, time, 8, groups)
    observed = sample.weighted.events.sum(), area_between(roc_of(sample), mroc_of(sample))
    assert observed == pytest.approx(plain_censored.statistics(*plain))
    drawn = censored_null(sample, mroc_of(sample), 50_000, rng)
    for ours, theirs in zip(drawn, plain_censored.null_draws(*plain, 2000, rng), strict=True):
        assert stats.ks_2samp(ours.round(9), theirs.round(9)).pvalue > LEVEL


@pytest.mark.filterwarnings("ignore:Censoring depends on risk")
def test_row_order_and_workers_change_nothing():
    rng = np.random.default_rng(3)
    status, p, time = cohort(3000, rng, 2)

    def test(rows, workers):
        options = {"horizon": 8, "censoring_groups": 3, "n_draws": 7000, "rng": 1}
        return mroc.mroc_test(status[rows], p[rows], time=time[rows], workers=workers, **options)

    assert test(np.arange(3000), 1) == test(rng.permutation(3000), 3)


def test_with_nobody_censored_it_is_the_binary_test_seed_for_seed():
    status, p, time = cohort(200, np.random.default_rng(4))
    time = np.where(status == 0, time + 8, time)
    y = (status == 1) & (time <= 8)
    assert mroc.mroc_test(status, p, time=time, horizon=8, rng=1) == mroc.mroc_test(y, p, rng=1)
    censored, binary = mroc.validate(status, p, time=time, horizon=8), mroc.validate(y, p)
    pd.testing.assert_frame_equal(censored.to_frame(), binary.to_frame())


def test_censoring_groups_from_another_models_risks():
    rng = np.random.default_rng(5)
    status, p, time = cohort(90, rng, 1)
    first = rng.random(90)
    sample = replace(make_sample(status, p, time, 8, 3, reviewed=False), first_risk=first)
    plain = p, *setting(status, first, time, 8, 3)[1][1:]
    drawn = censored_null(sample, mroc_of(sample), 50_000, rng)
    for ours, theirs in zip(drawn, plain_censored.null_draws(*plain, 2000, rng), strict=True):
        assert stats.ks_2samp(ours.round(9), theirs.round(9)).pvalue > LEVEL
