"""The tables behind the figures, against closed forms and values by quadrature."""

import numpy as np
import pytest
from scipy import optimize, special, stats
from studies import scenario_of

from mroc.paper.examples import case_mix_example, uniform_example
from mroc.store.provenance import makespan
from mroc.study.summaries.estimates import Estimates, performance
from mroc.study.summaries.populations import calibration, first_order_b, population_b
from mroc.study.summaries.power import paired_difference, rejection_rate
from mroc.study.summaries.sample_size import required_n

QUANTILES = (np.arange(200_000) + 0.5) / 200_000


def test_figure_1_areas():
    _, areas = case_mix_example()
    assert list(areas.auc) == pytest.approx([0.7395, 0.6344, 0.6344, 0.5696], abs=5e-5)
    assert list(areas.mauc) == pytest.approx([0.7395, 0.6344, 0.7395, 0.6344], abs=5e-5)


@pytest.mark.parametrize(
    ("exponent", "f1", "f0"),
    [
        (1, lambda t: t**2, lambda t: 2 * t - t**2),
        (0.5, lambda t: t**3, lambda t: 3 * t**2 - 2 * t**3),
        (2, lambda t: t**1.5, lambda t: (3 * t**0.5 - t**1.5) / 2),
    ],
)
def test_figure_s1_has_the_closed_forms_of_table_s1(exponent, f1, f0):
    rows = uniform_example().query("exponent == @exponent")
    cuts = [optimize.brentq(lambda cut, t=t: f0(cut) - (1 - t), 0, 1) for t in rows.fpr]
    assert list(rows.mroc_tpr) == pytest.approx(1 - f1(np.array(cuts)), abs=1e-7)
    assert list(rows.roc_tpr) == pytest.approx(list(2 * np.sqrt(rows.fpr) - rows.fpr), abs=1e-7)


@pytest.mark.parametrize(
    ("x", "expected"),
    [
        (stats.norm(), [0.0071, 0.0021, 0.0021, 0.0071]),
        (stats.expon(-1), [0.0556, 0.0261, 0.0191, 0.0303]),
    ],
)
def test_population_b_under_proportional_odds(x, expected):
    logit = x.ppf(QUANTILES)
    found = [population_b(special.expit(logit), special.expit(logit + a)) for a in (-2, -1, 1, 2)]
    assert found == pytest.approx(expected, abs=6e-5)  # the values have four decimals


def test_a_calibration_curve_follows_its_formula():
    formulas = {"true_logit": "x", "predicted_logit": "1/4 + 2 * x"}
    generator = scenario_of({"n": 200_000}, predictors={"x": "norm"}, **formulas).generator
    sample = generator(np.random.default_rng(1))
    curve = calibration(sample.columns["true_risk"], sample.risk)
    predicted, true = curve["predicted_risk"], curve["true_risk"]
    exact = special.expit((special.logit(predicted) - 1 / 4) / 2)
    assert true == pytest.approx(exact, abs=0.005)  # half a bin


def test_power_leaves_out_undefined_iterations():
    pvalues = np.array([0.01, 0.05, np.nan, 0.9, 0.049])
    assert rejection_rate(pvalues, 0.05) == {
        "power": 0.5,
        "mcse": 0.25,
        "iterations": 5,
        "undefined": 1,
    }
    paired = paired_difference(pvalues, np.array([0.5, 0.5, 0, np.nan, 0]), 0.05)
    assert paired["power_difference"] == pytest.approx(1 / 3)
    assert paired["mcse"] == pytest.approx(np.sqrt(2 / 9 / 3))


def test_required_n_of_a_z_test():
    n, count = np.array([50.0, 100, 400, 1000]), np.full(4, 2000.0)
    power = stats.norm.cdf(0.15 * np.sqrt(n) - 1.96)
    found = required_n(n, power, count, 0.8)
    assert found["required_n"] == np.ceil(((1.96 + stats.norm.ppf(0.8)) / 0.15) ** 2)
    assert required_n(n[:2], power[:2], count[:2], 0.8) == {"reached": "not by n = 100"}

    rng = np.random.default_rng(1)
    repeats = [
        required_n(n, rng.binomial(2000, power) / 2000, count, 0.8)["required_n"]
        for _ in range(500)
    ]
    assert np.std(repeats) == pytest.approx(found["required_n_mcse"], rel=4 / np.sqrt(2 * 500))


def test_makespan():
    assert makespan([3, 3, 2, 2, 2, 9], 3) == 9
    assert makespan([1] * 33, 32) == 2


def test_required_n_on_a_curve_that_the_interpolation_does_not_assume():
    def power(n):  # a chi-square test on 10 df
        return stats.ncx2.sf(stats.chi2.isf(0.05, 10), 10, 0.03 * n)

    n = np.array([100.0, 200, 400, 700, 1200])
    exact = optimize.brentq(lambda n: power(n) - 0.8, 100, 1200)
    found = required_n(n, power(n), np.full(5, 2500.0), 0.8)
    assert abs(found["required_n"] - exact) < found["required_n_mcse"]


@pytest.mark.parametrize("power", [[0.516, 1], [0, 0.95]])
def test_no_interpolation_through_a_power_of_0_or_1(power):
    found = required_n(np.array([100.0, 10_000]), np.array(power), np.full(2, 2500.0), 0.8)
    assert found == {"reached": "between n = 100 and 10000"}


def test_noisy_calibration_bins_are_merged_and_no_subject_is_lost():
    rng = np.random.default_rng(1)
    x, z = rng.normal(size=(2, 200_000))
    curve = calibration(special.expit(x + 10 * z), special.expit(x))
    nodes = stats.norm.ppf(QUANTILES[50::100])
    logits = special.logit(curve["predicted_risk"])
    exact = special.expit(logits[:, None] + 10 * nodes).mean(axis=1)
    assert len(exact) > 50
    assert curve["true_risk"] == pytest.approx(exact, abs=4.5 * 0.01)


@pytest.mark.parametrize(("x", "expected"), [(stats.norm(), 0.0021), (stats.expon(-1), 0.0262)])
def test_the_first_order_formula_for_b(x, expected):
    logit = x.ppf(QUANTILES)
    assert first_order_b(special.expit(logit), special.expit(logit - 1)) == pytest.approx(
        expected, abs=6e-5
    )
    assert np.isnan(first_order_b(special.expit(logit), special.expit(logit / 2)))


def test_estimates_summaries_and_their_errors_against_repeated_studies():
    rng, repeats, count = np.random.default_rng(1), 1000, 400
    studies = [
        performance(Estimates(x, x - 3, x + 3, x * np.nan, np.ones(count)))
        for x in rng.normal(1.5, 2, (repeats, count))
    ]
    covered = stats.norm(1.5, 2).cdf(4) - stats.norm(1.5, 2).cdf(-2)
    exact = {"mean": 1.5, "sd": 2, "bias": 0.5, "rmse": np.hypot(0.5, 2), "coverage": covered}
    for summary, value in exact.items():
        values, errors = np.transpose([study[summary][:2] for study in studies])
        assert values.mean() == pytest.approx(value, abs=4 * values.std() / np.sqrt(repeats))
        assert errors.mean() == pytest.approx(values.std(), rel=4 / np.sqrt(2 * repeats))
    assert studies[0]["width"][:2] == pytest.approx((6, 0))


def test_summaries_need_a_true_value_or_an_interval():
    x, none = np.array([1.0, 3, np.nan]), np.full(3, np.nan)
    found = performance(Estimates(x, none, none, none, none))
    assert list(found) == ["mean", "sd", "median", "q05", "q95"]
    assert (found["mean"][:3], found["sd"][:3]) == ((2, 1, 1), pytest.approx((2**0.5, 1, 1)))
