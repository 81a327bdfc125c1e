"""Size-adjusted power, common random numbers, quantiles, and tables for a paper."""

import re

import numpy as np
import pytest
from matplotlib import pyplot
from scipy import stats

import mroc
from mroc.study.scenarios import Scenarios
from mroc.study.summaries.estimates import Estimates, performance
from mroc.study.summaries.power import adjusted_power
from mroc.study.summaries.printed import with_error

SHIFT = {"predictors": {"x": "norm"}, "true_logit": "x", "predicted_logit": "x + a"}
SHIFT |= {"tests": ["spiegelhalter", "likelihood_ratio"], "iterations": 40}
GRID = {"a": [0, "1/2"], "n": [50, 100]}
RUNS = 600


@pytest.mark.parametrize(
    ("correlation", "step"), [(0, 0), (0.9, 0), (0, 0.5)], ids=["apart", "shared", "tied"]
)
def test_adjusted_power_and_its_error_against_repeated_runs(correlation, step):
    rng = np.random.default_rng(1)
    z = rng.multivariate_normal([0, 1.5], [[1, correlation], [correlation, 1]], (RUNS, 1000))
    pvalues = stats.norm.sf(1.4 * (np.floor(z / step) if step else z))  # far too liberal
    found = np.array([[*adjusted_power(p[:, 1], p[:, 0], 0.05).values()] for p in pvalues])
    exact = stats.norm.sf(stats.norm.isf(0.05) - 1.5)
    if step:  # the tie from 1.5 to 2 counts in part
        part = (0.05 - stats.norm.sf(2)) / (stats.norm.sf(1.5) - stats.norm.sf(2))
        exact = stats.norm.sf(0.5) + part * (0.5 - stats.norm.sf(0.5))
    spread = found[:, 0].std(ddof=1)
    assert found[:, 0].mean() == pytest.approx(exact, abs=4 * spread / np.sqrt(RUNS))
    assert np.sqrt(np.mean(found[:, 1] ** 2)) == pytest.approx(spread, rel=4 / np.sqrt(2 * RUNS))


@pytest.mark.parametrize(("name", "level"), [("median", 0.5), ("q05", 0.05), ("q95", 0.95)])
def test_quantiles_and_their_errors_against_repeated_runs(name, level):
    samples = np.random.default_rng(2).gamma(3, size=(RUNS, 1000))
    found = np.array([performance(Estimates(x, *[x * np.nan] * 4))[name][:2] for x in samples])
    assert found[:, 0] == pytest.approx(np.quantile(samples, level, axis=1))
    assert found[:, 1].mean() == pytest.approx(found[:, 0].std(ddof=1), rel=4 / np.sqrt(2 * RUNS))


def test_each_scenario_is_set_against_its_own_null():
    run = mroc.run_study(**SHIFT, grid=GRID, calibrated={"a": 0}, compare_with="likelihood_ratio")
    rows = run.simulations().query("n == 100")
    cut = np.sort(rows[rows.a == 0].spiegelhalter_pvalue)[1]  # 5% of 40
    power = run.power.query("n == 100 and test == 'spiegelhalter'")
    assert list(power.adjusted_power) == pytest.approx(
        [0.05, (rows[rows.a > 0].spiegelhalter_pvalue <= cut).mean()]
    )
    assert power.adjusted_mcse.iloc[0] == 0
    rates = run.power.pivot(index=["a", "n"], columns="test", values="power")
    assert list(run.table("paired").power_difference) == pytest.approx(
        list(rates.likelihood_ratio - rates.spiegelhalter)
    )
    ax = mroc.plot_power(run.power.query("a > 0 and test == 'spiegelhalter'"), adjusted=True)
    pyplot.close(ax.figure)
    assert ax.patches[1].get_height() == power.adjusted_power.iloc[1]


def test_a_label_and_its_numbers_name_the_same_null():
    rows = [{"fault": "none", "a": "0"}, {"fault": "high", "a": "1"}]
    for calibrated in {"fault": "none"}, {"a": 0}:
        assert Scenarios(rows, {"n": ["9", "99"]}).nulls(calibrated) == [0, 1, 0, 1]
    with pytest.raises(mroc.InputError, match="It matches 2 others"):
        Scenarios([*rows, {"fault": "nil", "a": "0"}], {"n": ["9"]}).nulls({"a": 0})


def test_a_shared_seed_gives_the_same_subjects_and_leaves_other_values_apart():
    run = mroc.run_study(**SHIFT, grid=GRID, estimates=["observed_risk"], same_seed_across="a")
    risks = run.simulations().pivot(
        index="iteration", columns=["n", "a"], values="observed_risk_estimate"
    )
    assert risks[100, 0].equals(risks[100, 0.5])
    assert not risks[100, 0].equals(risks[50, 0])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"calibrated": {"a": 2}}, "no scenario has a = 2, n = 50"),
        ({"calibrated": {"b": 0}}, "calibrated uses the unknown name 'b'"),
        ({"same_seed_across": ["b"]}, "same_seed_across uses the unknown name 'b'"),
        ({"compare_with": "unified"}, "compare_with uses the unknown name 'unified'"),
        ({"figure": {"adjusted": True}}, "needs `calibrated`"),
    ],
)
def test_bad_keys(keys, message):
    with pytest.raises(mroc.InputError, match=message):
        mroc.run_study(**SHIFT, grid=GRID, **keys)


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.78643, 0.0071, "0.786 (0.007)"),
        (0.78643, 0.0123, "0.786 (0.012)"),
        (0.78643, 0.032, "0.79 (0.03)"),
        (-0.0001, 0.032, "0.00 (0.03)"),
        (-1234.5, 52, "−1230 (50)"),
        (1, 0, "1.000 (0.000)"),
        (np.nan, np.nan, ""),
    ],
)
def test_a_value_is_rounded_to_its_error(value, error, text):
    assert with_error(value, error, 1000) == text


def test_tables_for_a_paper():
    rows = [{"case": "a_b & 5%", "a": 0}, {"case": "[x|y]", "a": "1/2"}]
    run = mroc.run_study(**SHIFT, scenarios=rows, grid={"n": 50}, estimates=["slope"])
    cells = [with_error(x.power, x.mcse, 40) for x in run.power.itertuples()]
    assert run.to_markdown("power").splitlines() == [
        "| case | a | n | Spiegelhalter | Likelihood ratio |",
        "|---|---|---|---|---|",
        rf"| a_b \& 5% | 0 | 50 | {cells[0]} | {cells[1]} |",
        rf"| \[x\|y\] | 1/2 | 50 | {cells[2]} | {cells[3]} |",
    ]
    latex = run.to_latex("estimates", ["median", "q05"])
    assert r"a\_b \& 5\% & 0 & 50 &" in latex
    assert {len(re.findall(r"(?<!\\)&", x)) for x in latex.splitlines() if x.endswith(r"\\")} == {4}
    with pytest.raises(mroc.InputError, match="`calibrated`"):
        run.to_latex("adjusted_power")


def test_a_heat_map_of_scattered_scenarios_is_one_list():
    scenarios = [{"a": a, "n": n} for a, n in [(0, 40), (1, 50), (2, 60), (2, 70)]]
    run = mroc.run_study(**SHIFT, scenarios=scenarios)
    ax = mroc.plot_power(run, kind="heatmap", x="a")
    pyplot.close(ax.figure)
    (mesh,) = ax.collections
    assert mesh.get_array().ravel().tolist() == list(run.power.power)
    assert "a = 1, n = 50" in [text.get_text().replace("\xa0", " ") for text in ax.texts]


def test_a_heat_map_shows_each_power_once():
    run = mroc.run_study(**SHIFT, grid=GRID)
    ax = mroc.plot_power(run, kind="heatmap", x="a")
    pyplot.close(ax.figure)
    for mesh, n in zip(ax.collections, GRID["n"], strict=True):
        assert mesh.get_array().ravel().tolist() == list(run.power[run.power.n == n].power)


@pytest.mark.parametrize(("shifts", "is_shown"), [([0, 1], True), ([0], False)])
def test_the_report_has_adjusted_power_only_if_there_is_a_fault(tmp_path, shifts, is_shown):
    mroc.run_study(**SHIFT, grid={"a": shifts, "n": 50}, calibrated={"a": 0}).save(tmp_path / "a")
    report = (tmp_path / "a/report.md").read_text()
    assert "Rejection rates, with" in report
    assert ("Size-adjusted power, with" in report) == is_shown
