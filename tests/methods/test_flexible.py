"""The spline and Stukel tests, against statsmodels and closed forms."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.special import expit, logit, xlogy

import mroc

TESTS = pytest.mark.parametrize("test", [mroc.spline_test, mroc.stukel_test])


def harrell_terms(x):
    k = np.quantile(x, [0.05, 0.35, 0.65, 0.95])
    cube = [np.maximum(x - knot, 0) ** 3 for knot in k]
    return [
        cube[j] - cube[2] * (k[3] - k[j]) / (k[3] - k[2]) + cube[3] * (k[2] - k[j]) / (k[3] - k[2])
        for j in (0, 1)
    ]


def stukel_terms(x):
    return [term for term in (x**2 * (x > 0), x**2 * (x < 0)) if term.any()]


def log_likelihood(y, p):
    return (xlogy(y, p) + xlogy(1 - y, 1 - p)).sum()


@pytest.mark.parametrize(("mean", "digits"), [(0, 9), (-1, 2), (-4.5, 9)])
@pytest.mark.parametrize(
    ("test", "terms"), [(mroc.spline_test, harrell_terms), (mroc.stukel_test, stukel_terms)]
)
def test_it_is_statsmodels_fall_in_deviance(test, terms, mean, digits):
    rng = np.random.default_rng(4)
    x = logit(p := expit(rng.normal(mean, 0.9, 3000)).round(digits))
    y = 1 * (rng.random(3000) < expit(x + 0.2 * np.sin(2 * x)))
    design = np.column_stack([np.ones(3000), x, *terms(x)])
    statistic = 2 * (sm.Logit(y, design).fit(disp=False).llf - log_likelihood(y, p))
    found = test(y, p)
    assert (found.statistic, found.df) == pytest.approx((statistic, design.shape[1]), rel=1e-6)


@TESTS
@pytest.mark.parametrize("risks", [[0.3], [0.2, 0.7], [0.1, 0.4, 0.8]])
def test_few_distinct_risks_are_each_fitted_exactly(test, risks):
    p = np.repeat(risks, 40)
    y = 1 * (np.random.default_rng(1).random(len(p)) < 0.5)
    rates = np.repeat(y.reshape(-1, 40).mean(axis=1), 40)
    expected = 2 * (log_likelihood(y, rates) - log_likelihood(y, p)), len(risks)
    assert (test(y, p).statistic, test(y, p).df) == pytest.approx(expected)


@TESTS
@pytest.mark.parametrize("cut", [0.5, 1])
def test_separation_gives_the_limit(test, cut):
    p = np.linspace(0.1, 0.9, 60)
    assert test(p > cut, p).statistic == pytest.approx(-2 * log_likelihood(1 * (p > cut), p))


@TESTS
def test_risks_of_0_or_1(test):
    p, y = np.linspace(0.1, 0.9, 60), np.arange(60) % 2
    assert test([0, 1, *y], [0, 1, *p]) == test(y, p)
    assert test([0, 1], [0, 1]).pvalue == 1
    with pytest.warns(mroc.MrocWarning, match="refutes"):
        assert test([1, *y], [0, *p]).pvalue == 0
