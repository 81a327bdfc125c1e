"""Thresholds, differences, pooled centres and the yardstick; from Python as from the command."""

import json

import numpy as np
import pandas as pd
import pytest
from cohorts import FIVE_YEARS, censored_cohort, validated
from commands import EXAMPLES, ROOT
from scipy import stats
from scipy.special import expit
from statsmodels.stats.proportion import proportion_confint

import mroc
from mroc.files import to_json
from mroc.methods.chance import gaps_by_chance
from mroc.methods.decisions import at_thresholds
from mroc.methods.differences import differences
from mroc.methods.gaps import e90, emax, ici
from mroc.validation.cohort import make_cohort
from mroc.validation.pooling import reml

REFERENCE = ROOT / "tests" / "reference"
COHORT = pd.read_csv(EXAMPLES / "cohort.csv")
MODELS = COHORT[["risk", "risk_age_only"]]


def test_the_measures_at_a_threshold():
    y, flagged = COHORT.outcome == 1, COHORT.risk >= 0.2
    found = mroc.validate(y, COHORT.risk, n_draws=9).at_thresholds([0.2, 0.999])
    assert list(found) == ["threshold", "measure", "estimate", "low", "high"]
    rows = found[found.threshold == 0.2].set_index("measure").drop(columns="threshold")
    cases = {"sensitivity": flagged[y], "specificity": ~flagged[~y], "ppv": y[flagged]}
    for name, x in (cases | {"npv": ~y[~flagged], "flagged": flagged}).items():
        expected = x.mean(), *proportion_confint(x.sum(), len(x), method="wilson")
        assert list(rows.loc[name]) == pytest.approx(expected)
    terms = flagged * np.where(y, 1, -0.25)
    expected = terms.mean(), *stats.norm.interval(0.95, terms.mean(), terms.sem())
    assert list(rows.loc["net_benefit"]) == pytest.approx(expected)
    assert found.query("threshold > 0.9 and measure == 'ppv'").estimate.isna().all()


def two_models(rng, n, is_censored):
    x, noise = rng.normal(-1, 1, n), rng.normal(0, 0.8, n)
    y, time = rng.random(n) < expit(x), None
    if is_censored:
        end, leaving = np.where(y, rng.random(n), 2), rng.uniform(0, 3, n)
        y, time = y & (end < leaving), np.minimum(end, leaving)
    risks = {"a": expit(x), "b": expit(x + noise)}
    return make_cohort(y, risks, time, 1 if is_censored else None, 1, resamples=50).samples.values()


@pytest.mark.parametrize(("is_censored", "runs"), [(False, 600), (True, 150)])
@pytest.mark.slow
def test_the_intervals_hold_their_coverage(is_censored, runs):
    def rows(first, second):
        return pd.DataFrame(
            at_thresholds(first, np.array([0.3]))
            + differences(second, [first, second], np.array([0.3]))
        )

    rng = np.random.default_rng(1)
    truth = rows(*two_models(rng, 500_000, False)).estimate
    found = [rows(*two_models(rng, 400, is_censored)) for _ in range(runs)]
    coverage = np.mean([truth.between(x.low, x.high) for x in found], axis=0)
    assert coverage == pytest.approx(0.95, abs=3.5 * np.sqrt(0.95 * 0.05 / runs))


@pytest.mark.parametrize(("n", "is_censored"), [(150, False), (5000, False), (600, True)])
@pytest.mark.slow
def test_calibrated_cohorts_stay_under_the_yardstick_95_times_in_100(n, is_censored):
    rng, runs = np.random.default_rng(2), 600
    samples = [next(iter(two_models(rng, n, is_censored))) for _ in range(runs)]
    yardsticks = pd.DataFrame(map(gaps_by_chance, samples[:20])).mean()
    for measure in ici, e90, emax:
        over = np.mean([measure(x).estimate > yardsticks[measure.__name__] for x in samples])
        assert over == pytest.approx(0.05, abs=3.5 * np.sqrt(0.95 * 0.05 / runs))


@pytest.mark.parametrize("name", ["centres_varied", "centres_alike"])
def test_pooled_centres_agree_with_metafor(name):
    data = pd.read_csv(REFERENCE / "samples" / f"{name}.csv")
    found = mroc.compare(data.outcome, data[["risk"]], by=data.centre, n_draws=9).pooled
    expected = pd.read_csv(REFERENCE / "centres.csv").query("sample == @name")
    expected = expected.rename(columns={"ci_low": "low", "ci_high": "high"})
    for column in "estimate", "low", "high", "prediction_low", "prediction_high", "tau2":
        assert list(found[column]) == pytest.approx(list(expected[column]), rel=1e-6)


def test_with_equal_errors_the_variance_between_centres_has_a_closed_form():
    theta = np.array([0.1, 0.9, 0.4, -0.6])
    assert reml(theta, np.full(4, 0.05)) == pytest.approx(theta.var(ddof=1) - 0.05)


def test_too_few_centres_are_not_pooled_and_those_left_out_are_named():
    with pytest.warns(mroc.MrocWarning, match="subgroup 3: Too small"):
        found = mroc.compare(
            COHORT.outcome, MODELS, by=[3] * 4 + [1, 2] * 598, pool=True, n_draws=9
        )
    assert found.pooled.estimate.isna().all()
    assert "error: 3. Not pooled: that needs 3 usable centres" in " ".join(repr(found).split())
    rows = [text.get_text() for text in mroc.plot_forest(found).get_yticklabels()]
    assert rows == ["Whole cohort", "1", "2"]
    assert found["risk", 1].n == found["risk", 2.0].n == 598
    with pytest.raises(KeyError, match="Did you mean"):
        found["rsk"]


def test_python_gives_the_commands_numbers(tmp_path):
    table = censored_cohort().assign(site=["<i>", "b", "c"] * 200, other=lambda x: x.risk**1.2)
    table["status"] = table.status.map({0: "Well", 1: "Dead"}).mask(table.index % 9 == 0, "Lost")
    table["status"] = table.status.mask(table.index % 31 == 0, "Transplant")
    table.to_csv(file := tmp_path / "c.csv")
    flags = "--risk=other --by=site --pool --thresholds=0.2,0.4 --censoring-groups=2 --event=Dead"
    flags += f" --censored=Well --censored=Lost --competing=Transplant --development={file}"
    printed = validated(file, *FIVE_YEARS, *flags.split())
    options = {"time": table.days, "horizon": 1826, "censoring_groups": 2, "thresholds": [0.2, 0.4]}
    options |= {"event": "Dead", "censored": ["Well", "Lost"], "competing": "Transplant"}
    options |= {"n_draws": 50, "resamples": 20}
    risks = table[["risk", "other"]]
    earlier = table.status, risks, table.days, table.site
    found = mroc.compare(
        table.status, risks, by=table.site, development=earlier, pool=True, **options
    )
    for entry in printed:
        own = json.loads(to_json(found[entry["model"], entry["subgroup"]].to_dict()))
        assert own.pop("findings").items() <= entry["findings"].items()
        assert own.items() <= entry.items()
    assert printed[-1]["pooled"] == found.pooled.query("model == 'other'").to_dict("records")
    assert found["risk"].measures == mroc.validate(table.status, table.risk, **options).measures
    assert list(found.differences.measure) == ["auc", "brier", "net_benefit", "net_benefit"]
    assert found.differences.estimate[1] == pytest.approx(
        found["other"].brier - found["risk"].brier
    )
    assert set(found.to_frame().query("name == 'auc'").subgroup.dropna()) == {"<i>", "b", "c"}
    assert "<i>" not in found._repr_html_()


def test_the_pages_from_python(tmp_path):
    found = mroc.compare(
        COHORT.outcome, {"<old>": COHORT.risk, "new": COHORT.risk_age_only}, n_draws=9
    )
    found.to_html(tmp_path / "both.html")
    page = (tmp_path / "both.html").read_text()
    assert "<old>" not in page
    assert page.index("side by side") < page.index("Model &lt;old&gt;")
    mroc.validate(COHORT.outcome, COHORT.risk, n_draws=9, thresholds=0.1).to_html(
        tmp_path / "one.html"
    )
    assert "Positive predictive value" in (tmp_path / "one.html").read_text()
