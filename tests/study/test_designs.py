"""Generators, scenarios, columns and estimates, from a config to its tables, without Snakemake."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from commands import mroc
from scipy import special
from studies import run_steps

from mroc import InputError
from mroc.config.loading import load_config
from mroc.runs.planning import make_plan

pytestmark = pytest.mark.slow

GENERATOR = """\
import numpy as np, pandas as pd

def generate(rng, *, n, link, size):
    assert (type(n), type(size)) == (int, int) and link in ("a/b", "NA", 0.5)
    if rng.random() < 0.2:
        raise RuntimeError("no fit")
    p = rng.random(n)
    return pd.DataFrame({"outcome": rng.random(n) < p, "risk": p, "site": "A"})

def seen(sample, rng):
    assert list(sample.columns["site"][:1]) == ["A"]
    size = sample.scenario["size"]
    return size, size - 1, size + 2 * rng.random()
"""
PYTHON = """\
iterations: 30
null_draws: 50
custom_estimates: {seen: design.py}
studies:
  s:
    generator: design.py:generate
    grid: {link: [a/b, "NA", 1/2], size: 2 ^ 3, n: 40}
    estimates: {seen: size + 1, auc: }
"""
FORMULAS = """\
iterations: 5
null_draws: 50
studies:
  s:
    predictors: {x: norm}
    columns: {eta: mu + x, twice: 2 * eta}
    true_risk: where(link == "probit", normal_cdf(eta), expit(eta))
    predicted_logit: k * twice
    scenarios:
      - {link: probit, k: 1}
      - {link: logit, k: 1/2}
    grid: {mu: [logit(0.05), -1], n: 50}
"""


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def make(config, code=GENERATOR):
        Path("my.yaml").write_text(config)
        Path("design.py").write_text(code)
        return make_plan(load_config(["my.yaml"]))

    return make


def complete(plan):
    run = run_steps(plan, populations=True)
    assert mroc("figures", plan.folder, "--formats=svg").exit_code == 0
    return run


def test_a_generator_gets_all_that_formulas_get(plan):
    run = complete(plan(PYTHON))
    rows, failures = run.simulations("s"), run.table("failures")
    assert list(rows.link.unique()) == list(run.power.link.unique()) == ["a/b", "NA", "0.5"]
    assert list(failures.test) == ["generator"] * 3
    assert 0 < failures.undefined.sum() == rows.unified_pvalue.isna().sum() < 90
    assert "no fit" in mroc(*shlex.split(failures.replay_command[0])[1:]).stderr

    found = run.estimates.query("link == 'NA'").set_index(["estimate", "summary"]).value
    own = rows.query("link == 'NA'").dropna(subset="seen_high")
    assert found["seen", "bias"] == -1
    assert found["seen", "coverage"] == pytest.approx((own.seen_high >= 9).mean())
    assert list(found["auc"].index) == [
        "mean",
        "sd",
        "width",
        "median",
        "q05",
        "q95",
        "bias_eliminated_coverage",
    ]


def test_rows_columns_names_and_constant_expressions(plan):
    blocks = list(plan(FORMULAS).blocks.values())
    assert [tuple(block.values.values()) for block in blocks] == [
        (link, k, mu, 50)
        for link, k in [("probit", 1), ("logit", 0.5)]
        for mu in (special.logit(0.05), -1)
    ]
    probit, logit = (blocks[i].scenario.generator(np.random.default_rng(1)) for i in (1, 3))
    assert np.array_equal(probit.columns["true_risk"], special.ndtr(probit.columns["x"] - 1))
    assert np.array_equal(logit.columns["true_risk"], logit.risk)


def test_a_censored_study(plan):
    code = """\
def generate(rng, n):
    return {"outcome": rng.integers(3, size=n), "risk": rng.random(n), "time": rng.random(n)}
def last(sample, rng):
    return sample.time.max()
"""
    config = (
        "iterations: 3\ncustom_tests: {last: design.py}\nnull_draws: 9\nstudies:\n  s: "
        "{generator: design.py, horizon: 1/2, grid: {n: 60}}\n"
    )
    run = complete(plan(config, code))
    assert list(run.power.test) == ["mean_calibration", "roc_equality", "unified", "last"]
    assert (run.simulations("s").last_pvalue > 0.5).all()
    with pytest.raises(InputError, match="hosmer_lemeshow cannot take censored data"):
        plan(config + "tests: hosmer_lemeshow", code)


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        ("y, p", "It is a tuple"),
        ("{'y': y, 'risk': p}", "needs `outcome`.*but has y, risk"),
        ("{'outcome': y, 'risk': p[1:]}", "`risk` has 39"),
        ("{'outcome': y + 1, 'risk': p}", "must be 0 or 1"),
        ("{'outcome': y, 'risk': 100 * p}", "between 0 and 1"),
        ("{'outcome': y, 'risk': p, 'time': p}", "`horizon`"),
        ("1 / 0", r"line 3 of design\.py\): ZeroDivisionError"),
    ],
)
def test_a_wrong_sample_is_refused_with_its_scenario(plan, returned, message):
    code = (
        f"def generate(rng, n):\n y, p = rng.integers(2, size=n), rng.random(n)\n return {returned}"
    )
    with pytest.raises(InputError, match=f"scenario n = 40: .*{message}"):
        plan("studies: {s: {generator: design.py, grid: {n: 40}}}", code)


@pytest.mark.parametrize(
    ("config", "old", "new", "message"),
    [
        (PYTHON, "size: 2 ^ 3", "size: 8, extra: 1", "cannot take the scenario"),
        (PYTHON, "auc: ", "aucc: ", "Did you mean 'auc'"),
        (PYTHON, "size + 1", "sise + 1", r"estimates\.seen uses the unknown name 'sise'"),
        (PYTHON, "size: 2 ^ 3", "size: 8, value: 1", "'value' is a column of the estimates"),
        (PYTHON, "    grid", "    true_logit: 0\n    grid", "a generator replaces"),
        (FORMULAS, ", k: 1/2", "", "only one of the rows 1 and 2 has 'k'"),
        (FORMULAS, "link: logit, k: 1/2", "link: probit, k: 1.0", "row 2 repeats"),
        (FORMULAS, "eta: mu + x", "eta: twice", "unknown name 'twice'"),
        (FORMULAS, "logit(0.05)", "lgit(0.05)", "no function 'lgit'"),
        (FORMULAS, "logit(0.05)", "logit(1)", "not a finite number"),
        (FORMULAS, "n: 50", "n: 50, k: 1", "'k' is defined twice"),
        (FORMULAS, "studies", "figure: {x: m}\nstudies", r"figure\.x .*'mu'"),
        (FORMULAS, "studies", "figure: {width: 85}\nstudies", "such as 85 mm"),
        (FORMULAS, "studies", "figure: {tests: spiegelhalter}\nstudies", r"figure\.tests"),
    ],
    ids=range(14),
)
def test_bad_configs_are_refused_by_name(plan, config, old, new, message):
    assert old in config
    with pytest.raises(InputError, match=message):
        plan(config.replace(old, new))


def test_check_describes_the_samples_and_writes_nothing(plan):
    plan(FORMULAS)
    printed = mroc("check", "my.yaml").stdout
    [prevalence] = re.findall(r"link = probit, k = 1, mu = -1 +(\S+)", printed)
    assert float(prevalence) == pytest.approx(
        special.ndtr(-(0.5**0.5)), abs=4 * 0.5 / np.sqrt(20_000)
    )
    assert "k = 1/2, mu = logit(0.05) " in printed
    assert (
        "of 7 iterations" in mroc("check", "my.yaml", "--config", "iterations=7", "seed=2").stdout
    )
    assert "4 scenarios in 4 simulation jobs" in printed
    assert not Path("results").exists()
    complete(plan(FORMULAS))
    assert "100% of the results" in mroc("check", "my.yaml").stdout


@pytest.mark.parametrize(
    "example", ["overfitting", "miscalibrations", "own_test", "shrinkage", "standard_errors"]
)
def test_the_examples_run_and_are_short(plan, example):
    assert mroc("init", ".", "--example", example).exit_code == 0
    assert all(len(path.read_text().splitlines()) < 40 for path in Path().glob(f"{example}.*"))
    run = complete(make_plan(load_config([f"{example}.yaml"], {"iterations": 4, "null_draws": 20})))
    assert run.power.undefined.sum() == 0
    if example == "own_test":
        assert list(run.power.query("a == 0").adjusted_power) == pytest.approx([0.05] * 4)
