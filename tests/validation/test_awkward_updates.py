"""Updates from rounded risks and awkward predictors, and the files that `--output` writes."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import statsmodels.api as sm
from commands import mroc as command
from scipy.special import expit

import mroc

RNG = np.random.default_rng(5)
X = pd.DataFrame({"age": RNG.integers(40, 85, 900), "bmi": RNG.normal(27, 4, 900).round(1)})
OLD = expit(-1 + 0.05 * (X.age - 60) + 0.08 * (X.bmi - 27)).to_numpy()
Y = 1 * (RNG.random(900) < expit(-1 + 0.08 * (X.age - 60) - 0.03 * (X.bmi - 27))).to_numpy()


@pytest.mark.parametrize(
    "rounded",
    [
        OLD,
        OLD.round(6),
        OLD.round(4),
        OLD.round(2),
        OLD.astype("f4"),
        [float(f"{p:.2g}") for p in OLD],
    ],
)
def test_a_refit_does_not_fit_the_rounding(rounded):
    plain = sm.Logit(Y, sm.add_constant(X)).fit(disp=False).predict()
    assert mroc.update(Y, rounded, kind="refit", predictors=X).predict(OLD, X) == pytest.approx(
        plain
    )


def test_a_refit_keeps_risks_that_know_more_than_the_predictors():
    assert mroc.update(Y, OLD.round(2), kind="refit", predictors=X[["age"]]).chosen.slope != 0


def test_predictors_of_new_subjects():
    by_array, by_frame = (
        mroc.update(Y, OLD, kind="refit", predictors=x) for x in (X.to_numpy(), X)
    )
    expected = by_frame.predict(OLD, X)
    assert by_frame.predict(OLD, X.assign(id="patient")) == pytest.approx(expected)
    for new, patient in (
        (by_frame, X.iloc[0].to_dict()),
        (by_frame, X.iloc[0]),
        (by_array, list(X.iloc[0])),
    ):
        assert new.predict(OLD[0], patient) == pytest.approx(expected[:1])
    with pytest.raises(mroc.InputError, match="2 predictors, and this array 3 columns"):
        by_array.predict(OLD, np.c_[np.ones(900), X])
    with pytest.raises(mroc.InputError, match="different orders"):
        mroc.update(pd.Series(Y), OLD, kind="refit", predictors=X.sort_values("bmi"))


def test_a_runaway_coefficient_and_a_falling_curve_draw_warnings():
    rare = 1 * ((Y == 0) & ((Y == 0).cumsum() <= 8))
    with pytest.warns(mroc.MrocWarning, match="The predictor rare foretells") as said:
        mroc.update(Y, OLD, kind="refit", predictors=X.assign(rare=rare))
    assert len(said) == 1
    x = RNG.normal(size=1500)
    with pytest.warns(mroc.MrocWarning, match="changes the order of the risks"):
        mroc.update(RNG.random(1500) < expit(-1 + 0.9 * x - 0.6 * x**2), expit(x - 1))


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return pd.DataFrame({"y": Y, "p": OLD.round(4)})


def copy_of(file, output="out.csv"):
    return command("update", file, "--outcome=y", "--risk=p", f"--output={output}")


def test_labels_ids_and_missing_codes_come_back(table):
    coded = table.assign(y=1 - Y, id=12345678901.0 + np.arange(900), answer=9.0)
    labels = {"y": {0: "Yes", 1: "No"}}
    pyreadstat.write_sav(
        coded, "in.sav", variable_value_labels=labels, missing_ranges={"answer": [9]}
    )
    copy_of("in.sav")
    copy = pd.read_csv("out.csv", dtype=str)
    assert list(copy.y == "Yes") == list(Y == 1)
    assert (copy.id[0], copy.answer[0]) == ("12345678901", "9")


def test_a_column_of_lists_is_copied_and_a_formula_is_named(table):
    table.assign(codes=[[1, 2]] * 900, remark="=SUM(A1:A9)").to_parquet("in.parquet")
    assert "would run 900 cells as a formula, in remark" in copy_of("in.parquet").stderr
    assert list(pd.read_csv("out.csv").iloc[0, 2:4]) == ["[1, 2]", "'=SUM(A1:A9)"]


def test_an_output_keeps_its_mark_mode_and_link(table, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    table.assign(name="Müller").to_csv("in.csv", encoding="utf-8-sig")
    Path("real.csv").touch(0o600)
    Path("link.csv").symlink_to("real.csv")
    copy_of("in.csv", "~/link.csv")
    assert Path("real.csv").read_bytes().startswith("\ufeff,y,p,name,updated_risk\n0,".encode())
    assert (Path("real.csv").stat().st_mode & 0o777, Path("link.csv").is_symlink()) == (0o600, True)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["png", "pdf", "svg"])
def test_a_forest_plot_replaces_only_our_own(table, kind):
    table.assign(site=np.arange(900) // 450)[::8].to_csv("in.csv")
    Path(f"x_forest.{kind}").write_text("mine")
    how = (
        "validate",
        "in.csv",
        "--outcome=y",
        "--risk=p",
        "--by=site",
        "--draws=9",
        f"--plot=x.{kind}",
    )
    Path(f"x_forest_2.{kind}").mkdir()
    for _ in range(2):
        assert f"Wrote x_forest_3.{kind}" in command(*how).stderr
    assert Path(f"x_forest.{kind}").read_text() == "mine"
