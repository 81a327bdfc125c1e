"""The measures against R, statsmodels and their definitions."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from commands import ROOT
from scipy import special, stats
from statsmodels.stats.proportion import proportion_confint

import mroc
from mroc.config.loading import load_config
from mroc.data.construction import make_sample
from mroc.methods.differences import differences
from mroc.numerics.resampling import with_interval
from mroc.numerics.smooth_curve import band, smooth_curve

REFERENCE = ROOT / "tests" / "reference"
EXPECTED = pd.read_csv(REFERENCE / "measures.csv", index_col="sample")
Z = stats.norm.ppf(0.975)


def load(name):
    data = pd.read_csv(REFERENCE / "samples" / f"{name}.csv")
    return data.outcome.to_numpy(), data.risk.to_numpy()


def error(low, high):
    return (high - low) / (2 * Z)


@pytest.mark.parametrize("name", EXPECTED.index)
def test_against_r(name):
    result = mroc.validate(*load(name), n_draws=1)
    m = result.measures
    found = {
        **{
            key: m[key].estimate
            for key in ("intercept", "slope", "scaled_brier", "ici", "e90", "emax")
        },
        **{f"{key}_se": error(m[key].low, m[key].high) for key in ("intercept", "slope")},
        "oe": m["oe_ratio"].estimate,
        "oe_log_se": error(np.log(m["oe_ratio"].low), np.log(m["oe_ratio"].high)),
        "net_benefit_20": result.net_benefit([0.2])[0],
    }
    assert found == pytest.approx(EXPECTED.loc[name].to_dict(), abs=1e-6)


def test_against_statsmodels():
    y, p = load("too_extreme_250")
    m, x = mroc.validate(y, p, n_draws=1).measures, special.logit(p)
    line = sm.Logit(y, sm.add_constant(x)).fit(disp=False)
    assert (m["slope"].low, m["slope"].high) == pytest.approx(line.conf_int()[1])
    wilson = proportion_confint(y.sum(), len(y), method="wilson")
    assert (m["observed_risk"].low, m["observed_risk"].high) == pytest.approx(wilson)

    low, *inner, high = np.quantile(x, [0.05, 0.35, 0.65, 0.95]).tolist()
    formula = f"y ~ cr(x, knots={inner}, lower_bound={low}, upper_bound={high}) - 1"
    fit = smf.glm(formula, pd.DataFrame({"x": x, "y": y}), family=sm.families.Binomial()).fit(
        tol=1e-12
    )
    expected, sample = fit.get_prediction().summary_frame(), make_sample(y, p)
    curve = smooth_curve(sample)
    found = np.column_stack((curve(x), *band(curve, sample, x)))
    assert found == pytest.approx(
        expected[["mean", "mean_ci_lower", "mean_ci_upper"]].to_numpy(), abs=1e-6
    )


def test_the_brier_scores_errors_against_the_jackknife():
    y, p = load("shifted_1000")
    m, n = mroc.validate(y, p, n_draws=1).measures, len(y)
    brier, mean = (((y - p) ** 2).sum() - (y - p) ** 2) / (n - 1), (y.sum() - y) / (n - 1)
    for values, limits in [
        (brier, [m["brier"].low, m["brier"].high]),
        (brier / (mean * (1 - mean)), [1 - m["scaled_brier"].high, 1 - m["scaled_brier"].low]),
    ]:
        assert error(*np.log(limits)) == pytest.approx(
            np.log(values).std() * np.sqrt(n - 1), rel=5 / n
        )


def test_the_paired_difference_against_all_pairs():
    y, p = load("tied_two_decimals_500")
    q = special.expit(
        special.logit(p.clip(0.01, 0.99)) + np.random.default_rng(1).normal(size=500)
    ).round(1)
    gaps = np.subtract(*(np.heaviside(x[y == 1, None] - x[y == 0], 0.5) for x in (q, p)))
    spread = np.hypot(stats.sem(gaps.mean(axis=0)), stats.sem(gaps.mean(axis=1)))
    gap, _ = differences(make_sample(y, q), [make_sample(y, p)], np.empty(0))
    found = mroc.Estimate(gap["estimate"], gap["low"], gap["high"])
    assert (found.low, found.high) == pytest.approx(stats.norm.interval(0.95, gaps.mean(), spread))


def test_net_benefit_counts_a_risk_at_the_threshold_as_positive():
    result = mroc.validate([1, 0, 1, 0], [0.5, 0.5, 0.2, 0.1], n_draws=1)
    assert result.net_benefit([0, 0.2, 0.5, 0.6]) == pytest.approx([0.5, (2 - 0.25) / 4, 0, 0])
    with pytest.raises(mroc.InputError, match=r"For 20%, write 0\.2"):
        result.net_benefit([20])


P = np.linspace(0.02, 0.9, 90)


@pytest.mark.filterwarnings("ignore::mroc.MrocWarning")
@pytest.mark.parametrize(
    ("y", "p", "name", "has_value", "note"),
    [
        (P > 0.5, P, "slope", False, "separate"),
        (P > 0.5, P, "ici", False, "separate"),
        (np.isin(range(90), [30, 70]), P, "emax", False, "too few"),
        (np.arange(90) % 4 == 0, np.resize([0.1, 0.3, 0.5], 90), "ici", True, "straight line"),
        (np.arange(90) % 8 == 0, P, "e90", True, "3 knots"),
        (0 * P, P, "auc", False, "all outcomes are the same"),
        (np.arange(90) % 4 == 0, np.r_[0, P[1:]], "intercept", False, "other outcome"),
    ],
)
def test_a_measure_that_the_data_cannot_support_costs_nothing_else(y, p, name, has_value, note):
    result = mroc.validate(y, p, n_draws=9)
    assert (np.isfinite(result.measures[name].estimate), note in result.measures[name].note) == (
        has_value,
        True,
    )
    assert result.to_frame().estimate["brier"] == pytest.approx(np.mean((y - p) ** 2))
    assert note in result._repr_html_()


def test_the_true_values_of_the_coverage_study():
    x = stats.norm.ppf((np.arange(10**5) + 0.5) / 10**5)
    for row in load_config([ROOT / "config/extended.yaml"]).studies["intervals"].space.points():
        p = special.expit(row["mu"] + x)
        auc = p @ ((1 - p).cumsum() - (1 - p) / 2) / (p.sum() * (1 - p).sum())
        assert (row["risk"], row["area"], row["score"]) == pytest.approx(
            (p.mean(), auc, (p * (1 - p)).mean()), abs=1e-5
        )


def test_the_bootstrap_of_a_binary_sample_agrees_with_the_error_of_a_mean():
    y, p = load("shifted_1000")
    found = with_interval(make_sample(y, p), lambda sample: sample.outcome.mean())
    assert error(found.low, found.high) == pytest.approx(stats.sem(y), rel=4 / np.sqrt(2 * 300))
