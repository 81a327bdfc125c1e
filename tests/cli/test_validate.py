import json
import re
from base64 import b64decode

import pandas as pd
import pytest
from commands import EXAMPLES, mroc
from statsmodels.stats.multitest import multipletests

from mroc.methods.table import DEFAULT_TESTS

COHORT = pd.read_csv(EXAMPLES / "cohort.csv")


@pytest.fixture
def validate(tmp_path):
    def call(table, *options):
        table.to_csv(tmp_path / "c.csv", index=False)
        return mroc("validate", tmp_path / "c.csv", "--outcome=outcome", "--draws=1e3", *options)

    return call


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_the_summary_is_the_same_each_time(validate):
    options = "--risk=risk", f"--development={EXAMPLES / 'development.csv'}"
    text = validate(COHORT, *options).stdout
    assert (
        text == validate(COHORT, *options).stdout != validate(COHORT, *options, "--seed=2").stdout
    )
    for words in (
        "Seed 1",
        "95% interval",
        "slope fixed at 1",
        "case-mix",
        "p < 0.001",
        "finds miscalib",
    ):
        assert words in text


@pytest.mark.parametrize(
    "table",
    [COHORT.assign(outcome=0), COHORT.assign(risk=0.3), COHORT.assign(risk=0), COHORT[:1]],
    ids=["one class", "one risk", "refuted", "one row"],
)
def test_undefined_values_leave_valid_json_and_a_page(validate, table, tmp_path):
    result = validate(table, "--risk=risk", "--json", "--report", tmp_path / "r.html")
    found = strict_json(result.stdout)
    assert list(found["tests"]) == [*DEFAULT_TESTS, "spiegelhalter", "brownian_bridge"]
    assert found["slope"] is None
    assert found["tests"]["mean_calibration"]["statistic"] == pytest.approx(
        abs((table.outcome - table.risk).mean())
    )
    assert "left out" in (tmp_path / "r.html").read_text()


def test_models_and_subgroups(validate):
    table = COHORT.assign(site=["Tiny"] * 5 + [""] * 95 + list(COHORT.site[100:]))
    found = strict_json(
        validate(table, "--risk=risk", "--risk=risk_age_only", "--by=site", "--json").stdout
    )
    assert found[5]["auc_difference"]["estimate"] == found[5]["auc"] - found[1]["auc"]
    assert [entry["subgroup"] for entry in found] == ["(missing)", "North", "South", "Tiny"] * 2
    assert (found[3]["too_small"], found[3]["n"], found[3]["tests"]) == (True, 5, {})
    for family in found[:3], found[4:7]:
        for test in DEFAULT_TESTS:
            raw, adjusted = (
                [e["tests"][test][key] for e in family] for key in ("pvalue", "pvalue_holm")
            )
            assert adjusted == pytest.approx(multipletests(raw, method="holm")[1])
    alone = strict_json(validate(table.query("site == 'South'"), "--risk=risk", "--json").stdout)
    assert found[2]["tests"]["unified"]["pvalue"] == alone["tests"]["unified"]["pvalue"]


@pytest.mark.slow
def test_users_text_stays_text(validate, tmp_path):
    table = COHORT.assign(site=["$a_$", "=1+1"] * 600).rename(columns={"risk": "<b>x</b>"})
    outputs = "--report", tmp_path / "r.html", "--plot", tmp_path / "p.svg"
    assert (
        "Model <b>x</b>, subgroup $a_$"
        in validate(table, "--risk=<b>x</b>", "--by=site", "--details", *outputs).stdout
    )
    page = (tmp_path / "r.html").read_text()
    assert "<b>" not in page
    assert "Model &lt;b&gt;x&lt;/b&gt;, subgroup =1+1" in page
    assert all(link.startswith("data:") for link in re.findall('(?:src|href)="(.*?)"', page))
    forest = b64decode(re.search('base64,([^"]*)" alt="Forest', page)[1]).decode()
    for svg in forest, (tmp_path / "p.svg").read_text(), (tmp_path / "p_forest.svg").read_text():
        assert "$a_$" in svg
    assert "Model &lt;b&gt;x&lt;/b&gt;, all subjects" in page


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--plot=a.doc"], ".png"),
        (["--report=c.csv"], ".html"),
        (["--thresholds=10,20"], "For 20%, write 0.2"),
        (["--draws=1e9"], "100,000,000"),
        (["--by=marker"], "limit is 100 subgroups"),
        (["--risk=outcome"], "both the outcome and a risk"),
    ],
)
def test_bad_options(validate, options, message):
    result = validate(COHORT, "--risk=risk", *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(("command", "file"), [("init", "study.yaml"), ("example", "cohort.csv")])
def test_starter_files_never_replace_a_users_own(command, file, tmp_path):
    assert mroc(command, tmp_path).exit_code == 0
    assert (tmp_path / file).read_bytes() == (EXAMPLES / file).read_bytes()
    (tmp_path / file).write_text("mine")
    assert mroc(command, tmp_path).exit_code == 2
    assert (tmp_path / file).read_text() == "mine"
