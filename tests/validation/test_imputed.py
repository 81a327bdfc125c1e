"""Imputed cohorts: each imputation alone, and then Rubin's rules."""

import json

import numpy as np
import pandas as pd
import pytest
from commands import ROOT
from commands import mroc as command

import mroc

REFERENCE = ROOT / "tests" / "reference"
DATA = pd.read_csv(REFERENCE / "samples" / "imputed.csv")
FIRST = DATA.query("imputation == 1")
ORIGINAL = FIRST.assign(imputation=0, risk=FIRST.risk.mask(FIRST.id % 3 == 0))
QUICK = {"n_draws": 999, "thresholds": [0.3, 0.99]}


def validated(data, **options):
    return mroc.validate(data.outcome, data.risk, imputation=data.imputation, **QUICK | options)


def test_the_pooled_values_are_those_of_mice():
    found = validated(DATA)
    assert found.n == len(FIRST)
    for row in pd.read_csv(REFERENCE / "imputed_pooled.csv").itertuples():
        if row.name in found.tests:
            assert found.tests[row.name].pvalue == pytest.approx(row.pvalue, rel=1e-5)
        else:
            own = found.measures[row.name]
            assert (own.estimate, own.low, own.high) == pytest.approx(row[2:5], abs=1e-6), row.name


@pytest.mark.parametrize("intervals", ["classical", "robust"])
def test_identical_imputations_give_back_the_one_result(intervals):
    found = validated(pd.concat(FIRST.assign(imputation=m) for m in "abc"), intervals=intervals)
    alone = mroc.validate(FIRST.outcome, FIRST.risk, intervals=intervals, **QUICK)
    pd.testing.assert_frame_equal(found.to_frame(), alone.to_frame())
    assert found.at_thresholds([0.2]).equals(alone.at_thresholds([0.2]))
    assert found.findings == alone.findings


def test_neither_the_original_rows_nor_the_order_matter():
    mixed = pd.concat([ORIGINAL, DATA]).sample(frac=1, random_state=1)
    pd.testing.assert_frame_equal(validated(mixed).to_frame(), validated(DATA).to_frame())


@pytest.mark.filterwarnings("ignore::mroc.MrocWarning")
def test_models_subgroups_and_censoring_are_pooled_alike():
    time = np.random.default_rng(1).exponential(2, len(FIRST))[DATA.id - 1]
    options = {"horizon": 1, "resamples": 20, "censoring_groups": "auto"} | QUICK

    def compared(rows, **more):
        data = DATA[rows]
        risks, by = {"a": data.risk, "b": data.risk**1.2}, data.id % 2
        return mroc.compare(data.outcome, risks, by=by, time=time[rows], **options | more)

    found = compared(DATA.imputation < 4, imputation=DATA.imputation[DATA.imputation < 4])
    each = [compared(DATA.imputation == m)["b", 1] for m in (1, 2, 3)]
    assert found["b", 1].slope == pytest.approx(np.mean([x.slope for x in each]))
    gaps = [x.differences[0]["estimate"] for x in each]
    assert found["b", 1].differences[0]["estimate"] == pytest.approx(np.mean(gaps))
    assert "3 imputations" in " ".join(str(found).split())
    assert len(mroc.plot_forest(found).lines) > 0


@pytest.mark.parametrize(
    ("data", "cure"),
    [
        (DATA[1:], "drop a subject from all or none"),
        (FIRST, "leave out"),
        (pd.concat([ORIGINAL, DATA.query("id % 3 == 0")]), "mi convert flong"),
    ],
)
def test_what_cannot_be_pooled_is_refused(data, cure):
    with pytest.raises(mroc.InputError, match=cure):
        validated(data)


def test_centres_and_imputed_subgroups_are_refused():
    arguments, imputed = (DATA.outcome, DATA[["risk"]]), {"imputation": DATA.imputation}
    with pytest.raises(mroc.InputError, match="Leave out `pool`"):
        mroc.compare(*arguments, by=DATA.id % 3, pool=True, **imputed)
    with pytest.raises(mroc.InputError, match="not imputed"):
        mroc.compare(*arguments, by=DATA.risk > 0.3, **imputed)


def test_the_plots_show_each_imputation():
    found = validated(DATA.query("imputation < 4"))
    for ax in mroc.plot_roc(found), mroc.plot_calibration(found):
        assert sum(line.get_linewidth() == 0.4 for line in ax.lines) == 3


def test_the_command_pools_a_stacked_file_or_warns(tmp_path):
    file, page = tmp_path / "long.csv", tmp_path / "page.html"
    pd.concat([ORIGINAL, DATA]).rename(columns={"imputation": ".imp"}).to_csv(file, index=False)
    arguments = "validate", file, "--outcome=outcome", "--risk=risk", "--draws=999", "--json"
    assert "--imputation .imp" in command(*arguments, "--drop-missing").stderr
    done = command(*arguments, "--imputation=.imp", "--report", page)
    numbers = json.loads(done.stdout)
    assert (numbers["n"], numbers["auc"]) == (len(FIRST), validated(DATA).auc)
    assert numbers["imputations"]["count"] == DATA.imputation.max()
    assert "D2 rule" in page.read_text(encoding="utf-8")
