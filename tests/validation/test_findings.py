"""Findings claim what their sources show, and seldom what is false."""

import json

import numpy as np
import pandas as pd
import pytest
from commands import mroc as command
from scipy import stats
from scipy.special import expit

import mroc
from mroc.data.construction import make_sample
from mroc.errors import collected_warnings
from mroc.methods.decisions import benefit_or_harm
from mroc.validation.claims import level, level_hint
from mroc.validation.verdict import findings_of

pytestmark = pytest.mark.filterwarnings("ignore::mroc.MrocWarning")


def claims(result):
    return {name: finding.claim for name, finding in result.findings.items()}


def cohort(n, true=lambda x: x, mean=-1, seed=1):
    rng = np.random.default_rng(seed)
    x = rng.normal(mean, 1, n)
    return rng.random(n) < expit(true(x)), expit(x)


@pytest.mark.parametrize(
    ("true", "expected"),
    [
        (lambda x: x, {"calibration": None, "level": None, "spread": None, "benefit": "benefit"}),
        (lambda x: x + 0.5, {"calibration": "miscalibrated", "level": "too low"}),
        (lambda x: 0.5 * x - 1, {"level": "too high", "spread": "too extreme"}),
        (lambda x: 2 * x + 1, {"spread": "too timid", "discrimination": "better than chance"}),
        (lambda x: -2 - x, {"discrimination": "reversed", "spread": None, "benefit": "harm"}),
    ],
)
def test_each_fault_is_claimed_and_comes_first(true, expected):
    found = mroc.validate(*cohort(4000, true), thresholds=[0.3], n_draws=500)
    assert claims(found).items() >= expected.items()
    assert next(iter(found.findings)) == (
        "discrimination" if "reversed" in expected.values() else "calibration"
    )
    assert found.to_dict()["findings"]["level"]["sentence"] in " ".join(repr(found).split())


def test_benefit_and_harm_are_two_exact_binomial_tests():
    rng, t = np.random.default_rng(2), 0.2
    p, seen = rng.uniform(0.1, 0.3, 400), []
    for effect in np.r_[np.zeros(400), rng.uniform(-0.15, 0.15, 200)]:
        y = rng.random(400) < t + effect * np.sign(p - t)
        tests = [
            (int(y[p >= t].sum()), (p >= t).sum(), t),
            (int((~y[p < t]).sum()), (p < t).sum(), 1 - t),
        ]
        better, worse = (
            [stats.binomtest(*x, side).pvalue for x in tests] for side in ("greater", "less")
        )
        seen += benefit_or_harm(make_sample(y, p, reviewed=False), np.array([t]))
        assert seen[-1] == (
            "harm" if min(worse) < 0.0125 else "benefit" if max(better) < 0.025 else None
        )
    assert {"benefit", "harm"} <= set(seen[400:])
    assert sum(map(bool, seen[:400])) <= stats.binom.ppf(0.999, 400, 0.05)  # of pure noise


def test_benefit_can_be_mixed_or_unsettled():
    y, p = cohort(6000, lambda x: np.minimum(x, -0.5))
    found = mroc.validate(y, p, thresholds=[0.001, 0.2, 0.6], n_draws=99).findings["benefit"]
    assert found.claim == "mixed"
    assert "harm at 60%" in found.sentence
    assert "do not settle" in found.sentence


def test_a_named_test_counts_with_holms_correction():
    y, p = cohort(1500, lambda x: x + 0.55 * np.sin(3 * x), mean=-1.5, seed=0)
    plain, named = (
        mroc.validate(y, p, tests=x, n_draws=2000) for x in (None, ["smooth", "kuiper"])
    )
    assert (claims(plain)["calibration"], claims(named)["calibration"]) == (None, "miscalibrated")
    assert "“Smooth” finds miscalibration" in named.findings["calibration"].sentence
    assert "log Bayes factor" in repr(named)
    barely = named.to_dict()
    barely["tests"]["smooth"]["pvalue"] = barely["tests"]["kuiper"]["pvalue"] = 0.02
    assert findings_of(barely)["calibration"].claim is None


@pytest.mark.parametrize("groups", [1, 5])
def test_the_order_of_censored_models_changes_no_estimate_or_test(groups):
    rng = np.random.default_rng(3)
    a, b = rng.normal(size=(2, 800))
    risks = {"new": expit(-1 + 0.5 * a + 1.1 * b), "old": expit(-0.8 + 0.4 * a)}
    event, leaving = (
        rng.exponential(-1 / np.log1p(-risks["new"])),
        rng.exponential(np.exp(-0.5 * b)),
    )
    how = {"time": np.minimum(event, leaving), "horizon": 0.5, "censoring_groups": groups}
    how |= {"n_draws": 300, "resamples": 20}
    one, other = (
        mroc.compare(event < leaving, x, **how) for x in (risks, dict(reversed(risks.items())))
    )
    for name, p in risks.items():
        alone = mroc.validate(event < leaving, p, **how)
        for found in one[name], other[name]:
            # With one group the models share the first's resamples: a seeded draw, which differs.
            drawn = ["low", "high"] if groups == 1 else []
            assert found.to_frame().drop(columns=drawn).equals(alone.to_frame().drop(columns=drawn))
    assert list(one.differences.estimate) == pytest.approx(list(-other.differences.estimate))


@pytest.mark.parametrize(("dependence", "is_warned"), [(0, False), (0.8, True)])
def test_too_few_censoring_groups_draw_advice(dependence, is_warned):
    rng = np.random.default_rng(1)
    p = expit(x := rng.normal(-1, 1.2, 20_000))
    event, leaving = (
        rng.exponential(-1 / np.log1p(-p)),
        rng.exponential(1.5 * np.exp(-dependence * (x + 1))),
    )
    with collected_warnings() as notes:
        make_sample(event < leaving, p, np.minimum(event, leaving), 0.5, 5)
    assert any("Use more, with censoring_groups=20" in note for note in notes) == is_warned


@pytest.mark.slow
def test_small_centres_pool_without_bias():
    rows = []
    for seed in range(30):
        y, p = cohort(2400, mean=-4.2, seed=seed)
        found = mroc.compare(y, {"m": p}, by=np.arange(2400) % 40, n_draws=1)
        rows.append(found.pooled.set_index("measure").loc["oe_ratio"])
    table = pd.DataFrame(rows)
    assert table.estimate.mean() == pytest.approx(1, abs=4 * table.estimate.sem())
    assert ((table.low < 1) & (table.high > 1)).sum() >= stats.binom.ppf(0.001, 30, 0.95)
    assert table.note.str.contains("evaluated at the pooled value").all()


def test_centres_that_agree_exactly_keep_an_honest_interval():
    y, p = cohort(400, lambda x: x + 0.1)
    found = mroc.compare(
        np.tile(y, 3), {"m": np.tile(p, 3)}, by=np.repeat([1, 2, 3], 400), pool=True, n_draws=99
    )
    row = found.pooled.set_index("measure").loc["oe_ratio"]
    assert row.high - row.low < 1e-6 < 0.1 < row.wider_high - row.wider_low
    assert "common effect" in row.note
    assert claims(found["m"])["level"] == ("too low" if row.wider_low > 1 else None)


def test_rows_without_a_centre_are_no_centre():
    y, p = cohort(900)
    found = mroc.compare(y, {"m": p}, by=["a", "b", None] * 300, n_draws=9)
    assert list(found.pooled.centres) == [2] * 3


@pytest.fixture(scope="module")
def centres():
    site = np.arange(6400) % 16
    y, p = cohort(6400, lambda x: x + np.linspace(-0.7, 0.7, 16)[site] - 0.03)
    return pd.DataFrame({"y": 1 * y, "old": p, "new": p**1.05, "site": site})


def test_subgroups_that_differ_lead_the_verdict_and_nothing_reassures(centres):
    found = mroc.compare(centres.y, centres[["old"]], by=centres.site, pool=True, n_draws=2000)
    (name, first), *others = found["old"].findings.items()
    assert (name, first.claim) == ("subgroups", "differ")
    assert "fails its own test in 0, " in first.sentence
    assert "In a new centre, expect" in first.sentence
    starts = [finding.sentence[:21] for _, finding in others]
    assert starts[:3] == ["The test of the whole", "Over all subgroups, t", "The spread of the ris"]

    parts = [found["old", site].measures["oe_ratio"] for site in range(16)]
    theta, w = (
        np.log([x.estimate for x in parts]),
        (3.92 / np.log([x.high / x.low for x in parts])) ** 2,
    )
    q = w @ (theta - w @ theta / w.sum()) ** 2
    assert found["old"].across_subgroups["oe_ratio"]["pvalue"] == pytest.approx(
        stats.chi2.sf(q, 15), rel=0.01
    )


@pytest.mark.slow
def test_the_default_report_is_short_and_details_give_the_rest(centres, tmp_path):
    centres.to_csv(file := tmp_path / "St. Mary 2024.csv")
    how = (
        "validate",
        file,
        "--outcome=y",
        "--risk=old",
        "--risk=new",
        "--by=site",
        "--pool",
        "--draws=99",
    )
    text = command(
        *how, "--thresholds=0.2,0.3", f"--report={tmp_path}/r.html", "--outcome-name=<i>death"
    ).stdout
    assert len(text.splitlines()) <= 120
    assert command(*how, "--details").stdout.count("Calibration intercept") == 34
    page = (tmp_path / "r.html").read_text()
    assert (page.count("<table"), page.count("<img")) == (1, 6)
    assert "<title>Validation of St. Mary 2024.csv</title>" in page
    assert "The outcome is &lt;i&gt;death." in page
    first = json.loads(command(*how, "--json").stdout)[0]
    assert first["findings"]["subgroups"]["claim"] == "differ"


def test_a_manuscripts_table_and_paragraph(centres, tmp_path):
    found = mroc.validate(
        centres.y, centres.old, n_draws=99, time=np.arange(6400) % 9, horizon=4, resamples=20
    )
    auc = found.measures["auc"]
    assert f"| AUC | {auc.estimate:.3f} ({auc.low:.3f} to {auc.high:.3f}) |" in found.to_markdown()
    assert r"Estimate (95\% interval)" in found.to_latex()
    assert "remaining uncensored. The test" in found.contents().methods  # and no competing events
    assert mroc.plot_calibration(found).get_xlabel() == "Predicted risk by time 4"


def test_pictures_of_a_comparison_and_of_a_rare_outcome(centres):
    found = mroc.compare(centres.y, centres[["old", "new"]], thresholds=[0.2, 0.3], n_draws=9)
    for plot in mroc.plot_calibration, mroc.plot_roc, mroc.plot_decision_curve:
        assert [text.get_text()[:3] for text in plot(found).get_legend().texts][:2] == [
            "old",
            "new",
        ]
    curve, *_, marks = mroc.plot_decision_curve(found["old"]).lines
    assert (curve.get_xdata()[0], list(marks.get_xdata())) == (0, [0.2, 0.3])

    y, p = cohort(20_000, lambda x: x + 0.5, mean=-5.5)
    ax = mroc.plot_calibration(mroc.validate(y, p, n_draws=9))
    [smooth] = [line for line in ax.lines if line.get_label().startswith("Smooth")]
    assert np.quantile(p, 0.99) < ax.get_xlim()[1] < p.max() / 2
    assert max(smooth.get_ydata()) < ax.get_ylim()[1]


def test_risks_that_are_only_too_extreme_are_seldom_called_too_high_or_low():
    """Test A alone, whose null has too little variance here, says so of about one in five."""
    rng, count = np.random.default_rng(2), 200
    cohorts = ((rng.random(300) < 0.5, expit(2.5 * rng.normal(size=300))) for _ in range(count))
    results = [mroc.validate(y, p, n_draws=200).numbers() for y, p in cohorts]
    limit = 0.05 + 3 * np.sqrt(0.05 * 0.95 / count)
    assert np.mean([level_hint(x) is not None for x in results]) > limit
    assert np.mean([level(x) is not None for x in results]) < limit


@pytest.mark.parametrize(("events", "is_noted"), [(250, True), (100, False), (50, False)])
def test_a_slope_below_1_casts_doubt_on_the_intercepts_interval(events, is_noted):
    at_low_risk = np.arange(500) < events  # 100 give a slope of exactly 1
    found = mroc.validate(np.r_[at_low_risk, ~at_low_risk], np.repeat([0.2, 0.8], 500), n_draws=99)
    assert ("interval assumes a slope of 1" in " ".join(str(found).split())) == is_noted


@pytest.mark.parametrize("kind", [tuple, np.array, pd.Series])
def test_named_tests_can_come_in_any_sequence(kind):
    found = mroc.validate(*cohort(200), tests=kind(["spline", "stukel"]), n_draws=9)
    assert json.loads(json.dumps(found.to_dict()))["named_tests"] == ["spline", "stukel"]


def test_numbered_centres_are_shown_in_the_order_of_their_numbers():
    y, p = cohort(300)
    names = ["Centre 1", "Centre 2", "Centre 10"]
    found = mroc.compare(y, {"m": p}, by=names * 100, n_draws=9)
    assert [row[0] for row in found.manuscript_table()[2:]] == names
    ticks = mroc.plot_forest(found).get_yticklabels()
    assert [tick.get_text().replace("\xa0", " ") for tick in ticks[1:]] == names
    assert [part.subgroup for part in found.parts][1:] == sorted(names)  # as programs know them
