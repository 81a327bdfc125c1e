import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from commands import EXAMPLES
from scipy import special, stats

import mroc
from mroc.case_study.analysis import write_case_study
from mroc.case_study.cohorts import prepare
from mroc.case_study.outputs import CASE_STUDY_TABLES
from mroc.config.case_study_keys import CaseStudy
from mroc.config.loading import load_config
from mroc.data.tables.table import read_table
from mroc.settings import check
from mroc.store.csv import read_csv

pytestmark = pytest.mark.slow

# Rotterdam to GBSG, at one and two years, from a separate analysis: values and their last digits.
EXPECTED = {
    "development_n": ([1544, 1542], 0),
    "development_events": ([206, 466], 0),
    "n": ([658, 623], 0),
    "events": ([56, 165], 0),
    "auc": ([0.7656, 0.7252], 1e-4),
    "mauc": ([0.7783, 0.7517], 1e-4),
    "tests_mean_calibration_statistic": ([0.01441, 0.00100], 1e-5),
    "tests_roc_equality_statistic": ([0.02086, 0.02721], 1e-5),
    "tests_hosmer_lemeshow_pvalue": ([0.716, 0.312], 1e-3),
    "tests_likelihood_ratio_pvalue": ([0.258, 0.324], 1e-3),
}
MONTE_CARLO = {
    "mean_calibration": [0.200, 0.94],
    "roc_equality": [0.82, 0.29],
    "unified": [0.46, 0.63],
}


def tables_in(folder):
    return [folder / name.removeprefix("tables/") for name in CASE_STUDY_TABLES]


def test_dropping_the_censored_gives_the_reference_values(tmp_path):
    outcomes = {
        f"{days} days": {
            "event": f"status == 1 and days <= {days}",
            "keep": f"status == 1 or days >= {days}",
        }
        for days in (365.25, 730.5)
    }
    case = check(CaseStudy, load_config([]).case_study.model_dump() | {"outcomes": outcomes})
    write_case_study(case, tables_in(tmp_path), 100_000, 1)
    found = pd.read_csv(tmp_path / "case_study.csv")
    for name, (values, digit) in EXPECTED.items():
        assert list(found[name]) == pytest.approx(values, abs=digit / 2), name
    for test, values in MONTE_CARLO.items():
        rounding, mcse = 0.005, np.sqrt(2 * 0.25 / 100_000)
        assert list(found[f"tests_{test}_pvalue"]) == pytest.approx(values, abs=rounding + 3 * mcse)


@pytest.fixture
def own(tmp_path):
    development, cohort = (
        pd.read_csv(EXAMPLES / name) for name in ("development.csv", "cohort.csv")
    )
    development["treated"] = np.arange(len(development)) % 2
    for name, table in ("old", development), ("new", cohort):
        saved = table.assign(outcome=table.outcome.map({0: "No", 1: "Yes"}), **{"=1+1": table.age})
        saved.to_csv(tmp_path / f"{name}.csv", sep=";", decimal=",")

    def analyse(**changes):
        settings = {
            "development": str(tmp_path / "old.csv"),
            "validation": str(tmp_path / "new.csv"),
            "outcomes": "outcome",
            "terms": ["`=1+1`", "log(marker)", 'site == "North"', "treated"],
            "zeroed_terms": "treated",
        }
        write_case_study(check(CaseStudy, settings | changes), tables_in(tmp_path), 99, 1)

    return analyse, development, cohort


def test_any_two_cohorts_with_a_zeroed_term(own, tmp_path):
    analyse, development, cohort = own
    analyse()
    fit = smf.logit(
        "outcome ~ age + np.log(marker) + I(1 * (site == 'North')) + treated", development
    ).fit(disp=False)
    table_2 = pd.read_csv(tmp_path / "table_2.csv")
    assert list(table_2.estimate) == pytest.approx(list(fit.params), rel=1e-5)
    assert list(table_2.standard_error) == pytest.approx(list(fit.bse), rel=1e-5)
    risk = fit.predict(cohort.assign(treated=0))
    found = pd.read_csv(tmp_path / "case_study.csv").iloc[0]
    assert (found.expected_events, found.mauc) == pytest.approx(
        (risk.sum(), mroc.mroc_curve(risk).auc), rel=1e-5
    )
    assert "=1+1; mean (IQR)" in list(read_csv(tmp_path / "table_1.csv").Characteristic)
    assert "'=1+1; mean (IQR)" in list(pd.read_csv(tmp_path / "table_1.csv").Characteristic)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"zeroed_terms": []}, r"case_study\.validation: .*no column 'treated'"),
        ({"terms": ["log(age - 60)"]}, r"log\(age - 60\) gives .* on line"),
        ({"terms": ["age", "2 * age"]}, r"2 \* age is constant, or follows"),
        ({"terms": ["outcome"]}, "does not converge"),
        ({"outcomes": "age"}, "must have both 0s and 1s"),
        ({"terms": ["site"]}, "'(North|South)' on line 2"),
    ],
)
def test_errors_name_the_cause(own, changes, message):
    with pytest.raises(ValueError, match=message):
        own[0](**changes)


@pytest.mark.filterwarnings("ignore:Censoring depends on risk")
def test_the_papers_case_study_uses_every_subject_with_weights(tmp_path):
    case = load_config([]).case_study
    write_case_study(case, tables_in(tmp_path), 99, 1)
    found, table_2 = pd.read_csv(tmp_path / "case_study.csv"), pd.read_csv(tmp_path / "table_2.csv")
    assert (set(found.n), set(found.development_n)) == ({686}, {1546})
    table = read_table("rdatasets:survival/gbsg", ["rfstime", "status"])
    data = stats.CensoredData.right_censored(table.numbers("rfstime"), table.numbers("status") == 0)
    kaplan_meier = stats.ecdf(data).cdf.evaluate([730.5, 1826.25])
    assert list(found.measures_observed_risk_estimate) == pytest.approx(kaplan_meier, rel=1e-5)

    # The coefficients solve the weighted score equations, to within their six digits.
    development, (name, outcome) = prepare(case)[0], list(case.outcomes.items())[1]
    sample, design = development.sample(name, outcome), np.c_[np.ones(1546), development.terms]
    residuals = sample.outcome - special.expit(design @ table_2.estimate[table_2.outcome == name])
    assert np.abs(sample.weight * residuals @ design / design.sum(axis=0)).max() < 1e-5


def test_zeroing_a_term_is_not_case_mix(own, tmp_path):
    own[0](validation=str(tmp_path / "old.csv"), zeroed_terms="log(marker)")
    found = pd.read_csv(tmp_path / "case_study.csv").iloc[0]
    assert (found.case_mix, found.rest) == (0, 0)


def test_a_code_that_is_not_its_labels_value_is_not_compared(tmp_path):
    table = pd.read_csv(EXAMPLES / "cohort.csv").assign(smoker=[1, 1, 1, 2] * 300)
    table.to_stata(file := tmp_path / "c.dta", value_labels={"smoker": {1: "No", 2: "Yes"}})

    def kept(keep):
        cohort = {"file": str(file), "keep": keep}
        case = {"development": cohort, "validation": cohort, "outcomes": "outcome", "terms": "age"}
        return len(prepare(check(CaseStudy, case))[0].terms)

    assert (kept('smoker == "No"'), kept("smoker")) == (900, 300)
    with pytest.raises(mroc.InputError, match=r"1 = No, 2 = Yes.*the code, or the label"):
        kept("smoker == 1")
    with pytest.warns(mroc.MrocWarning, match="label's value is used"):
        kept("smoker - 1")
