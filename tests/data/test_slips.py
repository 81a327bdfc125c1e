"""Each slip is caught, its cure gives the right answer, and ordinary data draw no warning."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from cohorts import FIVE_YEARS, censored_cohort, validated
from statsmodels.duration.survfunc import SurvfuncRight

import mroc
from mroc.data.construction import make_sample
from mroc.errors import collected_warnings
from mroc.validation.plot_data import make_display
from mroc.validation.verdict import verdict

COHORT = censored_cohort()
BINARY = "--outcome=status", "--risk=risk"


def kaplan_meier(table=COHORT, horizon=1826):
    curve = SurvfuncRight(table.days, table.status)
    return pytest.approx(1 - curve.surv_prob[curve.surv_times <= horizon][-1])


def risk_of(found):
    return found["measures"]["observed_risk"]["estimate"]


@pytest.fixture
def run(tmp_path):
    def call(table, *options, base=FIVE_YEARS, **saving):
        table.to_csv(tmp_path / "c.csv", index=False, **saving)
        replaced = {option.partition("=")[0] for option in options} - {"--risk"}
        kept = [option for option in base if option.partition("=")[0] not in replaced]
        return validated(tmp_path / "c.csv", *kept, *options)

    return call


def test_an_ordinary_cohort(run):
    found = run(COHORT)
    assert (risk_of(found), found["warnings"]) == (kaplan_meier(), [])


@pytest.mark.parametrize("status", [0, 1])
@pytest.mark.parametrize("options", [[], ["--drop-missing"]])
def test_times_that_are_missing_for_one_status_cannot_be_dropped(run, status, options):
    error = run(COHORT.assign(days=COHORT.days.mask(COHORT.status == status)), *options)
    assert error.strip().endswith("for a censored subject, the time of the last contact.")


def test_dropping_is_advised_only_where_it_leaves_the_outcomes_alike(run):
    at_random = COHORT.assign(risk=COHORT.risk.mask(COHORT.index % 7 == 0))
    assert "--drop-missing" in run(at_random)
    found = run(at_random, "--drop-missing")
    assert (risk_of(found), found["warnings"]) == (kaplan_meier(at_random.dropna()), [])
    lopsided = COHORT.assign(risk=COHORT.risk.mask((COHORT.index < 200) & (COHORT.status == 1)))
    assert run(lopsided, base=BINARY).strip().endswith("biases the results: fill them in.")
    assert "biases the results" in run(lopsided, "--drop-missing", base=BINARY)["warnings"][0]


@pytest.mark.parametrize(("horizon", "days"), [(5, 1), (60, 1), (5, 30.4375)])
def test_a_horizon_in_another_unit(run, horizon, days):
    table = COHORT.assign(days=COHORT.days.mask(COHORT.index == COHORT.status.idxmax(), 2))
    scaled = table.assign(days=table.days / days)
    [doubt] = run(scaled, f"--horizon={horizon}")["warnings"]
    cure = re.search(r"give --horizon ([\d.]+)\.$", doubt)[1]
    assert risk_of(run(scaled, f"--horizon={cure}")) == kaplan_meier(table)


@pytest.mark.parametrize("seed", range(60))
def test_no_slip_is_suspected_in_ordinary_cohorts(seed):
    rng = np.random.default_rng(seed)
    horizon, n = rng.choice([30, 1826]), rng.choice([100, 400, 3000])
    table = censored_cohort(n, rng.choice([0.1, 1, 2]), seed, horizon, rng.choice([-2.5, -1, 0]))
    risk = (table.risk * rng.choice([0.6, 1, 1.6])).clip(upper=0.999)
    with collected_warnings() as doubts:
        make_sample(table.status, risk, table.days, horizon)
    assert not [x for x in doubts if re.search("same unit\\? If|survival|CNSR", x)]


def test_one_file_has_one_decimal_mark(run):
    grouped = COHORT.assign(days=COHORT.days.map("{:,}".format))
    dotted = grouped.assign(days=grouped.days.str.replace(",", "."))
    assert risk_of(run(dotted, sep=";", decimal=",")) == kaplan_meier()
    assert risk_of(run(grouped, sep=";")) == kaplan_meier()
    whole = dotted.assign(risk=(100 * COHORT.risk).round().astype(int))
    assert "thousands mark" in run(whole, "--scale=percent", sep=";")
    assert (
        risk_of(run(whole.assign(days=COHORT.days), "--scale=percent", sep=";")) == kaplan_meier()
    )


def test_several_labels_for_censoring(run):
    lost = (COHORT.status == 0) & (COHORT.index % 3 == 0)
    table = COHORT.assign(status=COHORT.status.map({0: "Well", 1: "Relapse"}).mask(lost, "Moved"))
    assert re.search("--censored VALUE.*--competing VALUE", run(table, "--event=Relapse"))
    assert risk_of(run(table, "--censored=Well", "--censored=Moved")) == kaplan_meier()
    assert "meaning of Moved is open" in run(table, "--event=Relapse", "--censored=Well")
    assert "None of them is 'Gone'" in run(table, "--event=Relapse", "--censored=Gone")
    competing = run(table, "--event=Relapse", "--competing=Moved")
    assert competing["follow_up"]["competing"] == (lost & (COHORT.days <= 1826)).sum()


@pytest.mark.parametrize("options", [[], ["--censoring-groups=3"]])
def test_a_column_in_which_1_means_censored(run, options):
    table = COHORT.assign(status=1 - COHORT.status)
    assert "--event 0" in run(table, *options)["warnings"][0]
    assert risk_of(run(table, "--event=0")) == kaplan_meier()


def test_time_spans_in_parquet(tmp_path):
    spans = COHORT.assign(days=pd.to_timedelta(COHORT.days, "D"))
    spans.to_parquet(file := tmp_path / "c.parquet")
    assert ".dt.days" in validated(file, *FIVE_YEARS)
    spans.assign(days=spans.days.dt.days).to_parquet(file)
    assert risk_of(validated(file, *FIVE_YEARS)) == kaplan_meier()


@pytest.mark.parametrize("sd", [1, 0.25])
def test_survival_in_place_of_risk(sd):
    table = censored_cohort(sd=sd, mean=-0.3)
    options = {"time": table.days, "horizon": 1826, "n_draws": 50}
    with pytest.warns(mroc.MrocWarning, match="the risk is 1 − S"):
        found = mroc.validate(table.status, 1 - table.risk, **options)
    assert verdict(found.to_dict())[0].startswith("The risks look like probabilities of survival")
    assert mroc.validate(table.status, table.risk, **options).warnings == []


@pytest.mark.parametrize("groups", [1, 4])
def test_the_last_usable_horizon_is_usable(run, groups):
    capped = COHORT.assign(days=COHORT.days.clip(upper=1825) / 30.4375)
    capped["status"] *= COHORT.days < 1825
    error = run(capped, "--horizon=60", f"--censoring-groups={groups}")
    usable = re.search(r"usable one is ([\d.]+)\.", error)[1]
    assert risk_of(run(capped, f"--horizon={usable}")) == kaplan_meier(horizon=1824)


def test_a_code_for_missing_that_is_a_real_value_elsewhere(run):
    table = COHORT.assign(status=COHORT.status.mask(COHORT.index < 8, 9))
    table.loc[[20, 21], "days"] = 9
    found = run(table, "--missing=9", "--drop-missing")
    assert re.search(r"8 in status, \d in days.* --missing status=9", found["warnings"][0])
    found = run(table, "--missing=status=9", "--drop-missing")
    assert (risk_of(found), found["warnings"]) == (kaplan_meier(table[8:]), [])


def test_a_competing_event_need_not_occur_in_both_cohorts(run, tmp_path):
    competing = COHORT.assign(status=COHORT.status.mask(COHORT.index < 30, 2))
    for table, earlier in (competing, COHORT), (COHORT, competing):
        earlier.to_csv(tmp_path / "d.csv")
        assert run(table, "--competing=2", f"--development={tmp_path}/d.csv")["development_auc"]


def test_an_option_that_is_given_twice(run):
    found = run(COHORT, "--horizon=730", "--horizon=1826")
    assert found["warnings"] == ["--horizon is given 2 times. Only the last, 1826, is used."]
    assert risk_of(found) == kaplan_meier()


@pytest.mark.parametrize("base", [FIVE_YEARS, BINARY, (*BINARY, "--event=1")])
@pytest.mark.parametrize(
    ("row", "place"),
    [(COHORT.sum(), 600), (COHORT.mean(), 600), (["0/1", "days", "0-1"], 0)],
    ids=["totals", "means", "units"],
)
def test_a_row_that_is_no_subjects_is_named(run, base, row, place):
    extra = pd.DataFrame([list(row)], columns=COHORT.columns)
    table = pd.concat([COHORT[:place].astype(str), extra, COHORT[place:].astype(str)])
    assert re.search(f"line {place + 2} has .* totals, means or units", run(table, base=base))


def test_a_rounded_risk_of_0_does_not_refute_the_model():
    y, p = COHORT.status.to_numpy(), COHORT.risk.round(2).to_numpy()
    with pytest.warns(mroc.MrocWarning, match="look rounded") as doubts:
        found = mroc.validate(np.r_[y, 1], np.r_[p, 0], n_draws=50)
    assert found.slope == mroc.validate(y, p, n_draws=50).slope
    assert "without 1 row" in found.measures["slope"].note
    assert len(doubts) == 1
    assert found.findings["calibration"].sentence.startswith("The unified test")


def test_a_threshold_takes_in_risks_that_equal_it_but_for_rounding():
    risk = COHORT.risk.round(1).clip(0.1, 0.9)
    thresholds = np.arange(0.1, 0.75, 0.1)
    flagged = [(risk >= t).to_numpy() for t in thresholds.round(1)]
    gains = [COHORT.status - (1 - COHORT.status) * t / (1 - t) for t in thresholds]
    for kind in "float64", "float32":
        found = mroc.validate(COHORT.status, risk.astype(kind), n_draws=50)
        assert found.net_benefit(thresholds) == pytest.approx(np.multiply(flagged, gains).mean(1))


Y, P, T = COHORT.status, COHORT.risk, COHORT.days


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (pa.chunked_array([pa.array([None, *Y[1:]]).dictionary_encode()]), {}, "1 missing value"),
        (
            Y.to_numpy(),
            {"time": T.sort_values(), "horizon": 1826},
            "p and time have the same index",
        ),
        (COHORT[["days", "status"]], {}, "the time as `time`"),
        (COHORT[["status", "days"]].to_records(False), {"horizon": 1826}, "the time as `time`"),
        (Y, {"time": np.c_[0 * T, T], "horizon": 1826}, "Delayed entry is not supported"),
        (Y, {"time": T, "horizon": np.timedelta64(1826, "D")}, "horizon must be a number"),
        (Y, {"rng": -1}, "rng must be"),
        (Y, {"rng": "seed"}, "rng must be"),
        (Y, {"development": 0.8}, "Give development as"),
    ],
)
def test_slips_in_python(y, options, message):
    with pytest.raises(mroc.InputError, match=message):
        mroc.validate(y, P, n_draws=50, **options)


def test_a_seed_may_be_typed_as_a_float():
    assert mroc.mroc_test(Y, P, n_draws=50, rng=42.0) == mroc.mroc_test(Y, P, n_draws=50, rng=42)


def test_a_curve_that_resamples_cannot_bear_gives_way_to_a_simpler_one():
    noted = []
    for seed in range(4):
        table = censored_cohort(70, sd=3, seed=seed)
        with collected_warnings():
            sample = make_sample(table.status, table.risk, table.days, 1826)
        display = make_display(replace(sample, resamples=40), None)
        assert np.isfinite(display.smooth["low"]).all()
        noted.append("too many resamples" in display.note)
    assert any(noted)
