"""Hosmer-Lemeshow against pandas, and the likelihood ratio against statsmodels."""

import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import special, stats

import mroc
from mroc.data.construction import make_sample
from mroc.data.sample import Sample
from mroc.methods.recalibration import intercept, likelihood_ratio

SEEDS = st.integers(0, 2**32)


@given(SEEDS, st.integers(30, 400), st.sampled_from([2, 12]), st.sampled_from([2, 4, 8]))
def test_hosmer_lemeshow_agrees_with_pandas(seed, n, decimals, groups):
    rng = np.random.default_rng(seed)
    p = np.clip(rng.beta(0.5, 4, n).round(decimals), 0.01, 0.99)
    table = pd.DataFrame({"y": rng.random(n) < p, "p": p})
    assume(table.p.nunique() > groups)
    by = table.groupby(pd.qcut(table.p, groups, duplicates="drop"), observed=True)
    size, observed, expected = by.size(), by.y.sum(), by.p.sum()
    statistic = ((observed - expected) ** 2 / (expected * (1 - expected / size))).sum()
    result = mroc.hosmer_lemeshow_test(table.y, p, groups=groups)
    assert (result.statistic, result.df) == pytest.approx((statistic, len(size)))
    assert result.pvalue == pytest.approx(stats.chi2.sf(statistic, len(size)))


@given(SEEDS, st.integers(20, 400), st.floats(-4, 4), st.sampled_from([-1, 0.01, 1, 5]))
def test_likelihood_ratio_agrees_with_statsmodels(seed, n, a, b):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=n)
    y, logit = rng.random(n) < special.expit(x), a + b * x
    assume(2 < y.sum() < n - 2 and x[y].min() < x[~y].max())
    sample = Sample(y.astype(int), special.expit(logit), logit)
    with warnings.catch_warnings(action="ignore"):
        free = sm.Logit(y, sm.add_constant(logit)).fit(disp=False)
        fixed = sm.GLM(y, np.ones(n), sm.families.Binomial(), offset=logit).fit(tol=1e-13)
    result = likelihood_ratio(sample)
    null = special.log_expit(np.where(y, logit, -logit)).sum()
    assert result.statistic == pytest.approx(2 * (free.llf - null), abs=1e-7)
    assert [result.intercept, result.slope] == pytest.approx(free.params, rel=1e-6, abs=1e-6)
    assert intercept(sample) == pytest.approx(fixed.params[0], abs=1e-6)


def test_a_logit_whose_risk_rounds_to_one_is_no_refutation():
    logit = np.array([45.0, 1, 0.5, -0.5, -1, -2])
    result = likelihood_ratio(Sample(np.array([0, 1, 0, 1, 0, 1]), special.expit(logit), logit))
    assert 80 < result.statistic < 100


@pytest.mark.parametrize(
    ("y", "p", "best"),
    [
        ([0, 0, 1, 1], [0.1, 0.2, 0.7, 0.8], 0),
        ([1, 1, 0, 0], [0.1, 0.2, 0.7, 0.8], 0),
        ([0, 0, 1, 1], [0.1, 0.4, 0.4, 0.8], 2 * np.log(0.5)),
        ([0, 0, 0], [0.1, 0.2, 0.3], 0),
    ],
)
def test_separation_gives_the_finite_limit_and_a_warning(y, p, best):
    with pytest.warns(mroc.MrocWarning, match="coefficients"):
        result = mroc.likelihood_ratio_test(y, p)
    assert result.statistic == pytest.approx(2 * (best - stats.bernoulli.logpmf(y, p).sum()))
    assert np.isnan(result.slope)


def test_one_distinct_risk_fits_the_intercept_alone():
    y, p = [1] * 30 + [0] * 70, [0.2] * 100
    result = mroc.likelihood_ratio_test(y, p)
    g_test = stats.power_divergence([30, 70], [20, 80], lambda_="log-likelihood")
    assert (result.statistic, result.pvalue, result.df) == pytest.approx((*g_test, 1))
    assert result.intercept == pytest.approx(special.logit(0.3) - special.logit(0.2))
    assert result.intercept == pytest.approx(intercept(make_sample(y, p)))
    assert np.isnan(result.slope)


@pytest.mark.parametrize("decimals", [1, 15])
def test_b_is_the_area_between_the_papers_two_staircases(decimals):
    rng = np.random.default_rng(1)
    p = rng.uniform(0.05, 0.95, 200).round(decimals)
    y = rng.random(200) < p
    roc, expected = mroc.roc_curve(y, p), mroc.mroc_curve(p)
    t = np.union1d(roc.fpr, expected.fpr)
    area = np.abs(roc.staircase(t[:-1]) - expected.staircase(t[:-1])) @ np.diff(t)
    assert mroc.mroc_test(y, p, n_draws=1).roc_equality.statistic == pytest.approx(area, rel=1e-12)
