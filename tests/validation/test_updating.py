import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from cohorts import censored_cohort
from commands import EXAMPLES, ROOT
from commands import mroc as command
from scipy.special import expit, logit

import mroc
from mroc.data.construction import make_sample
from mroc.numerics.smooth_curve import smooth_curve
from mroc.study.formula import Formula

REFERENCE = ROOT / "tests" / "reference"
RNG = np.random.default_rng(1)
X = pd.DataFrame(RNG.normal(size=(800, 3)), columns=["age", "body mass", "sbp"])
P = expit(X @ [0.8, 0.5, 0.3] - 1)
Y = RNG.random(800) < expit(X @ [0.8, -0.3, 0.3] - 1)


@pytest.mark.parametrize(
    "row", [*pd.read_csv(REFERENCE / "updating.csv").itertuples()], ids=lambda x: x.sample
)
def test_the_closed_test_agrees_with_r(row):
    data = pd.read_csv(REFERENCE / "samples" / f"{row.sample}.csv")
    found, level, line = (
        mroc.update(data.outcome, data.risk, kind=x) for x in ("auto", "intercept", "slope")
    )
    assert found.kind == row.kind
    assert list(found.steps.pvalue) == pytest.approx(
        [row.p_none, row.p_intercept, row.p_slope], rel=1e-6
    )
    assert (level.intercept, level.slope) == pytest.approx((row.intercept_alone, 1), rel=1e-6)
    assert (line.intercept, line.slope) == pytest.approx((row.intercept, row.slope), rel=1e-6)


@pytest.mark.parametrize("p", [P, P.round(5)], ids=["exact", "rounded"])
def test_a_refit_agrees_with_statsmodels_and_takes_its_df_from_the_rank(p):
    found = mroc.update(Y, p, predictors=X.assign(twice=2 * X.age, one=1))
    assert (found.kind, found.steps.df[0]) == ("refit", 4)
    design = sm.add_constant(X)
    assert found.predict(p, X) == pytest.approx(
        sm.Logit(Y, design).fit(disp=False).predict(), rel=1e-5
    )


@pytest.mark.parametrize("kind", ["none", "intercept", "slope", "curve", "refit"])
def test_the_formula_gives_the_new_risks(kind):
    found = mroc.update(Y, P, kind=kind, predictors=X if kind == "refit" else None)
    assert Formula(found.formula)(
        {k: x.to_numpy() for k, x in X.assign(p=P).items()}
    ) == pytest.approx(found.predict(P, X), rel=1e-7)
    assert list(found.predict([0, 1], X[:2])) == [0, 1]
    assert "no validation" in repr(found)
    if kind == "curve":
        assert found.predict(P) == pytest.approx(
            smooth_curve(make_sample(Y, P))(logit(P.to_numpy()))
        )


def test_with_censoring_the_fit_is_weighted_and_the_kind_is_named():
    table = censored_cohort()
    options = {"y": table.status, "p": table.risk, "time": table.days, "horizon": 1826}
    assert (
        mroc.update(**options, kind="slope").slope
        == mroc.validate(**options, n_draws=9, resamples=20).slope
    )
    with pytest.raises(mroc.InputError, match="Name the kind"):
        mroc.update(**options)


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (0 * Y, {}, "all outcomes are the same"),
        (Y, {"kind": "slop"}, "Did you mean 'slope'"),
        (Y, {"kind": "refit"}, "a refit needs them"),
        (Y, {"predictors": X[1:].to_numpy()}, "each of the 800 risks"),
        (Y, {"kind": "refit", "predictors": {"leak": 1.0 * Y}}, "separate events from non-events"),
    ],
)
def test_bad_input(y, options, message):
    with pytest.raises(mroc.InputError, match=message):
        mroc.update(y, P, **options)


def test_the_command_writes_new_risks_beside_the_old_and_never_over_its_input(tmp_path):
    table = pd.read_csv(EXAMPLES / "cohort.csv").assign(note="=1+1", change=-1.5)
    table.loc[0, "outcome"] = table.loc[1, "risk"] = np.nan
    table.to_csv(file := tmp_path / "c.csv", index=False, sep=";", decimal=",")
    (link := tmp_path / "link.csv").hardlink_to(file)
    options = (
        "update",
        file,
        "--outcome=outcome",
        "--risk=risk",
        "--drop-missing",
        "--json",
        "--output",
    )
    assert "is an input file" in command(*options, link).stderr
    printed = json.loads(command(*options, tmp_path / "new.csv").stdout)
    expected = mroc.update(table.outcome[2:], table.risk[2:])
    assert (printed["kind"], printed["formula"]) == ("slope", expected.formula)
    written = pd.read_csv(tmp_path / "new.csv", sep=";", decimal=",")
    pd.testing.assert_frame_equal(written[table.columns], table.assign(note="'=1+1"))
    assert list(written.updated_risk.dropna()) == pytest.approx(
        expected.predict(table.risk.dropna())
    )
