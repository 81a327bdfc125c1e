"""Every test against values that were computed elsewhere."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mroc
from mroc.data.construction import make_sample
from mroc.methods.classical import spiegelhalter
from mroc.methods.cumulative import brownian_bridge
from mroc.methods.recalibration import intercept

REFERENCE = Path(__file__).parents[1] / "reference"
EXPECTED = pd.read_csv(REFERENCE / "expected.csv", index_col="sample")


@pytest.fixture(params=EXPECTED.index)
def case(request):
    data = pd.read_csv(REFERENCE / "samples" / f"{request.param}.csv")
    return data.outcome, data.risk, EXPECTED.loc[request.param]


def test_areas(case):
    y, p, expected = case
    assert mroc.roc_curve(y, p).auc == pytest.approx(expected.auc, abs=1e-9)
    assert mroc.mroc_curve(p).auc == pytest.approx(expected.mauc, abs=1e-9)


def test_mroc_test(case):
    y, p, expected = case
    result = mroc.mroc_test(y, p, n_draws=400_000, rng=1)
    assert result.mean_calibration.statistic == pytest.approx(expected.a, abs=1e-9)
    assert result.roc_equality.statistic == pytest.approx(expected.b, abs=1e-9)

    def mcse(pvalue):  # of a difference between two runs
        return np.sqrt(2 * pvalue * (1 - pvalue) / 400_000)

    assert abs(result.mean_calibration.pvalue - expected.p_a) < 4 * mcse(expected.p_a)
    assert abs(result.roc_equality.pvalue - expected.p_b) < 4 * mcse(expected.p_b)
    # log p_unified moves by no more than log p_A + log p_B does.
    relative = np.hypot(mcse(expected.p_a) / expected.p_a, mcse(expected.p_b) / expected.p_b)
    assert result.pvalue == pytest.approx(expected.p_unified, rel=4 * relative)
    if not np.isnan(expected.authors_b):
        assert abs(result.roc_equality.statistic - expected.authors_b) < 0.5 / len(y)


def test_closed_form_tests(case):
    y, p, expected = case
    sample = make_sample(y, p)
    hl, lr = mroc.hosmer_lemeshow_test(y, p), mroc.likelihood_ratio_test(y, p)
    found = {
        "hl": hl.statistic,
        "hl_groups": hl.df,
        "p_hl": hl.pvalue,
        "lr": lr.statistic,
        "p_lr": lr.pvalue,
        "slope": lr.slope,
        "intercept_slope_fixed": intercept(sample),
        "spiegelhalter_z": spiegelhalter(sample).statistic,
    }
    assert found == pytest.approx(expected[list(found)].to_dict(), abs=1e-6)
    if not np.isnan(expected.p_bridge):
        assert brownian_bridge(sample).pvalue == pytest.approx(expected.p_bridge, abs=1e-4)
