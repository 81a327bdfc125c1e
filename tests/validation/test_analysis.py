import numpy as np
import pandas as pd
import pytest
from commands import EXAMPLES
from matplotlib.figure import Figure
from scipy import stats
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.proportion import proportion_confint

import mroc
from mroc.numerics.holm import holm
from mroc.validation import wording
from mroc.validation.number_text import p_text, percent

COHORT = pd.read_csv(EXAMPLES / "cohort.csv")
Y, P = COHORT.outcome.to_numpy(), COHORT.risk.round(2).clip(0.01, 0.99).to_numpy()


@pytest.fixture(scope="module")
def result():
    return mroc.validate(Y, P, development=(Y[:500], P[:500]), n_draws=999)


def test_delong_interval_against_all_pairs(result):
    pairs = np.heaviside(P[Y == 1, None] - P[Y == 0], 0.5)
    error = np.hypot(stats.sem(pairs.mean(axis=0)), stats.sem(pairs.mean(axis=1)))
    assert result.auc_interval == pytest.approx(stats.norm.interval(0.95, pairs.mean(), error))


def test_other_estimates(result):
    t = stats.ttest_1samp(Y - P, 0)
    assert (result.t_test.statistic, result.t_test.pvalue) == pytest.approx((t.statistic, t.pvalue))
    assert result.brier == pytest.approx(np.mean((Y - P) ** 2))
    assert result.tests["unified"] == mroc.mroc_test(Y, P, n_draws=999, rng=1)
    earlier, mauc = mroc.roc_curve(Y[:500], P[:500]).auc, mroc.mroc_curve(P).auc
    assert result.auc_change == {
        "development_auc": earlier,
        "case_mix": mauc - earlier,
        "rest": result.auc - mauc,
    }


def test_deciles_have_wilson_intervals(result):
    groups = pd.Series(Y).groupby(pd.qcut(P, 10), observed=True)
    low, high = proportion_confint(groups.sum(), groups.size(), method="wilson")
    deciles = result.display.deciles
    assert deciles["low"] + deciles["high"] == pytest.approx([*low, *high], rel=1e-4)


@pytest.mark.parametrize("p", [P, np.linspace(0.02, 0.7, 5000)], ids=["each risk", "pooled risks"])
def test_the_band_holds_95_percent_of_calibrated_curves(p):
    rng, point = np.random.default_rng(1), 40
    band = mroc.validate(rng.random(len(p)) < p, p, n_draws=1).display.band
    curves = (mroc.roc_curve(rng.random(len(p)) < p, p) for _ in range(2000))
    heights = np.array([np.interp(band["fpr"][point], c.fpr, c.tpr) for c in curves])
    covered = np.mean((band["low"][point] <= heights) & (heights <= band["high"][point]))
    assert covered == pytest.approx(0.95, abs=4 * np.sqrt(2 * 0.95 * 0.05 / 2000))


def test_plots_draw_on_the_axes_given(result):
    left, right = Figure().subplots(1, 2)
    assert mroc.plot_roc(result, ax=left) is left
    assert mroc.plot_calibration(result, ax=right) is right
    [roc] = [line for line in left.lines if line.get_label().startswith("Validation ROC")]
    assert np.trapezoid(roc.get_ydata(), roc.get_xdata()) == pytest.approx(result.auc, abs=1e-4)
    assert list(right.lines[-1].get_ydata()) == result.display.deciles["observed"]


def test_holm_against_statsmodels():
    pvalues = np.r_[np.random.default_rng(1).random(9) ** 4, 0.01, 0.01]
    assert holm(pvalues) == pytest.approx(multipletests(pvalues, method="holm")[1])


@pytest.mark.parametrize(
    ("pvalue", "floor", "text"),
    [
        (0.5 / 100_001, 1e-5, "p < 0.00001"),
        (0.5 / 301, 1 / 300, "p < 0.0034"),
        (0.000123, 1e-5, "p = 0.00012"),
        (0.4567, 1e-5, "p = 0.46"),
        (0.0496, 1e-5, "p = 0.0496"),
        (np.nan, 1e-5, "p undefined"),
    ],
)
def test_p_values_respect_their_resolution(pvalue, floor, text):
    assert p_text(pvalue, floor) == text


def test_a_unified_p_value_built_on_a_bound_is_shown_as_one(result):
    assert result.tests["roc_equality"].pvalue < 1 / 999 < result.tests["unified"].pvalue
    assert wording.tests(result.to_dict())[0][2].startswith("p < ")


def test_not_rejected_is_never_read_as_calibrated():
    text = " ".join(repr(mroc.validate([0, 1, 0, 1, 0, 1], [0.2, 0.4, 0.5, 0.6, 0.3, 0.8])).split())
    assert "does not show that the model is calibrated" in text


def test_perfect_separation_has_no_auc_interval():
    with pytest.warns(mroc.MrocWarning) as caught:
        result = mroc.validate([0, 0, 0, 1, 1, 1], [0.1, 0.2, 0.3, 0.6, 0.7, 0.8])
    assert np.isnan(result.auc_interval).all()
    assert any("no interval" in str(warning.message) for warning in caught)
    assert {warning.filename for warning in caught} == {__file__}


@pytest.mark.parametrize(
    ("share", "text"), [(3e-5, "0.0030%"), (0.28917, "28.92%"), (0, "0.00%"), (0.99997, "99.9970%")]
)
def test_small_shares_keep_their_digits(share, text):
    assert percent(share) == text


def test_a_plot_says_what_to_pass():
    with pytest.raises(mroc.InputError, match=r"mroc\.validate.*not a Curve"):
        mroc.plot_roc(mroc.roc_curve(Y, P))
