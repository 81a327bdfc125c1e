"""The smooth, GiViTI, Kolmogorov-Smirnov and Kuiper tests."""

import json

import numpy as np
import pandas as pd
import pytest
from commands import EXAMPLES, ROOT
from commands import mroc as command
from scipy import integrate, stats

import mroc
from mroc.errors import collected_warnings
from mroc.methods.giviti import giviti_tail
from mroc.methods.smooth import smooth_tail

REFERENCE = ROOT / "tests" / "reference"
NAMES = "smooth", "giviti", "kolmogorov_smirnov", "kuiper"
TESTS = {name: getattr(mroc, f"{name}_test") for name in NAMES}


@pytest.mark.parametrize(
    "row",
    [*pd.read_csv(REFERENCE / "tests.csv").itertuples()],
    ids=lambda x: f"{x.sample} {x.test}",
)
def test_the_reference_values(row):
    data = pd.read_csv(REFERENCE / "samples" / f"{row.sample}.csv")
    found = TESTS[row.test](data.outcome, data.risk)
    assert found.statistic == pytest.approx(row.statistic, rel=1e-6)
    assert found.pvalue == pytest.approx(row.p_value, rel=1e-3 if row.test == "smooth" else 1e-6)
    assert getattr(found, "df", np.nan) == pytest.approx(row.df, nan_ok=True)


@pytest.mark.parametrize("count", range(3, 9))
def test_the_smooth_tail_against_simulated_chi_squares(count):
    squares = np.random.default_rng(count).normal(size=(count, 300_000)) ** 2
    d = np.minimum([[2], [4], [8]], count)
    t = squares.cumsum(axis=0)[d[:, 0] - 1]
    statistics = np.log([0.5, 0.25, 0.25] @ ((1 + 9 / d) ** (-d / 2) * np.exp(t / 2 * 9 / (d + 9))))
    for level in 0.9, 0.05, 0.001:
        error = np.sqrt(level * (1 - level) / len(statistics))
        assert smooth_tail(np.quantile(statistics, 1 - level), count) == pytest.approx(
            level, abs=4 * error
        )


def test_tiny_p_values_keep_their_precision():
    c = stats.chi2.isf(0.05, 1)
    inner = integrate.quad(lambda z: stats.chi2.pdf(z, 1) * np.exp(z / 2), c, 900)[0] * np.exp(-450)
    assert giviti_tail(900, 2) == pytest.approx(
        (stats.chi2.sf(900, 1) + inner) / 0.05, rel=1e-7, abs=0
    )
    # So far out, the term of two directions decides alone.
    only_l = (400 - np.log(0.5 / 5.5)) * 22 / 9
    assert smooth_tail(400, 8) == pytest.approx(np.exp(-only_l / 2), rel=1e-6, abs=0)
    y, p = np.ones(900), np.full(900, 0.5)
    assert mroc.kolmogorov_smirnov_test(y, p).pvalue == pytest.approx(4 * stats.norm.sf(30), abs=0)
    assert mroc.kuiper_test(y, p).pvalue == pytest.approx(8 * stats.norm.sf(30), abs=0)


@pytest.mark.parametrize(
    ("y", "p"),
    [
        ([1], [0.3]),
        ([0, 1, 1], [0.4] * 3),
        ([0, 0, 1, 1], [0.1, 0.2, 0.7, 0.8]),
        ([0] * 6, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6]),
        ([0, 1], [0, 1]),
        ([1, 0, 1, 0], [0, 0.2, 0.5, 0.6]),
        ([0, 0, 1, 0, 1], [0, 0.2, 0.5, 0.6, 1]),
        ([0, 1, 0, 1], [0.3, 0.3, 0.3 + 1e-15, 0.3 + 1e-15]),
    ],
)
def test_awkward_samples_give_the_likelihood_ratio_test_or_a_reason(y, p):
    with collected_warnings() as reasons:
        line, found = mroc.likelihood_ratio_test(y, p), {k: test(y, p) for k, test in TESTS.items()}
    if found["smooth"].df <= 2:
        assert found["smooth"].pvalue == line.pvalue
    if line.df == 2:
        assert found.pop("giviti").pvalue == pytest.approx(line.pvalue)
    else:
        assert np.isnan(found.pop("giviti").pvalue)
        assert any("two or more distinct risks" in reason for reason in reasons)
    assert all(0 <= result.pvalue <= 1 for result in found.values())


def test_they_are_chosen_by_name_and_refuse_censored_data():
    data = pd.read_csv(EXAMPLES / "cohort.csv")
    y, p = data.outcome, data.risk
    chosen = mroc.validate(y, p, tests=NAMES, n_draws=50).tests
    assert list(chosen)[3:] == list(NAMES)
    options = "--outcome=outcome", "--risk=risk", "--draws=50", "--json", "--test=kuiper"
    printed = json.loads(command("validate", EXAMPLES / "cohort.csv", *options).stdout)
    assert (
        printed["tests"]["kuiper"]["pvalue"]
        == chosen["kuiper"].pvalue
        == mroc.kuiper_test(y, p).pvalue
    )
    with collected_warnings(), pytest.raises(mroc.InputError, match="smooth cannot take censored"):
        mroc.validate(y, p, time=data.index + 1, horizon=600, tests=["smooth"])


def test_an_estimate_of_a_users_may_keep_a_name_that_a_test_now_has():
    own = {"custom_estimates": {"smooth": lambda sample, rng: 7}, "iterations": 2, "null_draws": 9}
    run = mroc.run_study(true_risk=0.5, predicted_risk=0.5, grid={"n": 20}, tests="all", **own)
    assert run.estimates.value[0] == 7
    assert {"giviti", "smooth"} & set(run.power.test) == {"giviti"}
