"""Ordinary slips in users' code and configs are caught alike in Python and in a config."""

import sys
from pathlib import Path

import numpy as np
import pytest
from commands import mroc as command
from studies import plan_blocks, run_steps

import mroc
from mroc.config.loading import load_config, load_recorded
from mroc.errors import collected_warnings
from mroc.report.run_report import closing_words
from mroc.study.arguments import argument
from mroc.study.plots.choices import FigureChoices
from mroc.study.plots.layout import x_of
from mroc.study.scenarios import Scenarios
from mroc.study.values import scenario_value, warn_if_either

CODE = """\
import numpy as np, pandas as pd
def generate(rng, *, n, **others):
    p = rng.uniform(0.05, 0.7, n)
    y = 1 * (rng.random(n) < p)
    event, leaving = 5 * rng.exponential(-1 / np.log1p(-p)), rng.uniform(0, 15, n)
    time, status = np.minimum(event, leaving), 1 * (event < leaving)
    found = {"outcome": y, "risk": p}
    return found
def mine(sample, rng):
    return rng.random()
"""
CENSORED = "found = {'outcome': %s, 'risk': p, 'time': %s}\n    return found"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))


def said(old, new, **keys):
    """What `mroc check` and `run_study` each say of this code."""
    assert old in CODE
    Path("own.py").write_text(CODE.replace(old, new))
    study = {"generator": "own.py", "grid": {"n": 300}, **keys}
    top = {"iterations": 10, "tests": ["mine"], "custom_tests": {"mine": "own.py"}}
    Path("my.yaml").write_text(str(top | {"studies": {"study": study}}))
    with collected_warnings() as doubts:
        try:
            mroc.run_study(**study, **top)
        except mroc.InputError as error:
            doubts.append(str(error))
    return command("check", "my.yaml").stderr, " ".join(doubts)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("    p = rng", "    rng = np.random.default_rng(42)\n    p = rng", "same sample in every"),
        ("p = rng.uniform", "p = np.random.uniform", "generator has randomness of its own"),
        ("return rng.random()", "return np.random.rand()", "mine has randomness of its own"),
        (
            "    p = rng",
            "    n = 100\n    p = rng",
            "returns 100 rows, but the tables will say n = 300",
        ),
        ('y, "risk": p', 'pd.Series(y), "risk": pd.Series(p).sort_values()', "different orders"),
        ('"risk": p', '"risk": p, "weight": 2', "ignore the column `weight`"),
        ('"risk": p', '"risk": 1 - p', "the risk is 1 − S"),
        ("return rng.random()", "return int(rng.random() < 0.5)", "returns only 0 or 1"),
        (
            "return rng.random()",
            "return sample.y",
            "mine failed in all 10 iterations that were tried (line 10",
        ),
    ],
)
def test_a_slip_is_named_in_a_few_lines(old, new, words):
    for text in said(old, new):
        assert words in text
        assert len(text.splitlines()) == 1


@pytest.mark.parametrize(
    ("status", "time", "words"),
    [
        ("status + 1", "time", "If 1 is censored and 2 the event"),
        ("status", "time * 12", "give "),
        ("1 - status", "time", "make the status 1 for an event"),
    ],
)
def test_a_slip_in_follow_up(status, time, words):
    for text in said("return found", CENSORED % (status, time), horizon=5, grid={"n": 900}):
        assert words in text


def test_ordinary_code_draws_no_word():
    assert said("", "") == ("", "")
    assert said("return found", CENSORED % ("status", "time"), horizon=5) == ("", "")
    competing = CENSORED % ("2 - y", "0 * time + 1 + 9 * (y == 0) * (leaving > 5)")
    assert said("return found", competing, horizon=5) == ("", "")


@pytest.mark.parametrize("text", ["false", "False", "FALSE", "no", "Off", "true", "True", "YES"])
def test_a_switch_does_what_it_says(text):
    value = argument(scenario_value(text))
    assert bool(value) == (text.lower() in ("true", "yes"))
    assert value == bool(value) == np.where(value, True, False)
    assert (value == text) == (text not in ("True", "False"))  # which have always been 1 and 0


@pytest.mark.parametrize(("test", "kept"), [("others['rare'] == 'true'", 2), ("others['rare']", 1)])
def test_only_blocks_that_misread_a_switch_get_new_names(test, kept, monkeypatch):
    Path("own.py").write_text(CODE.replace("0.7, n", f"0.1 if {test} else 0.7, n"))
    Path("my.yaml").write_text(
        "studies: {s: {generator: own.py, grid: {rare: [true, false], n: 50}}}"
    )
    now = {block.name for block in plan_blocks(load_config(["my.yaml"]))}
    monkeypatch.setattr("mroc.store.blocks.marks_of", lambda _: [])
    assert len(now & {block.name for block in plan_blocks(load_config(["my.yaml"]))}) == kept


NAMES = "40-49", "0.5-1", "2024-10", "2024-01-05", "2019/20", "1/2/2020", "65+", "(0, 5]", "1.2.3"
NUMBERS = {
    "1/4": 0.25,
    "1 - 0.25": 0.75,
    "logit(0.5)": 0,
    "(40-49)": -9,
    "10/2000": 0.005,
    "1e-5": 1e-5,
}


def test_ranges_and_dates_are_names():
    for text, value in {**dict(zip(NAMES, NAMES, strict=True)), **NUMBERS}.items():
        warn_if_either(text)
        assert scenario_value(text) == value
    for text, value in {"10-5": 5, "1-0.25": 0.75, "2024_05": 202405, "40 - 49": "40 - 49"}.items():
        with pytest.warns(mroc.MrocWarning, match="is taken as"):
            warn_if_either(text)
        assert scenario_value(text) == value


def test_a_folder_in_which_a_range_was_a_number_still_opens():
    study = "{true_risk: 0.5, predicted_logit: age, grid: {age: [40-49], n: [9]}}"
    text = f"name: a\nstudies: {{s: {study}}}"
    Path("config.yaml").write_text(
        f"# The whole config of this run, written by mroc (plan 1).\n{text}"
    )
    assert load_recorded(Path("config.yaml")).study("s").scenarios.points() == [{"age": -9, "n": 9}]


def test_an_estimate_may_be_true_or_false():
    own = {
        "many": lambda sample, rng: sample.events > 10,
        "events": lambda sample, rng: sample.events,
    }
    rows = mroc.run_study(
        true_risk=0.5,
        predicted_risk=0.5,
        grid={"n": 20},
        tests=[],
        custom_estimates=own,
        iterations=20,
    ).simulations()
    assert list(rows.many_estimate) == list(1.0 * (rows.events_estimate > 10))


def with_helper(folder, helper, risk):
    Path(folder).mkdir(exist_ok=True)
    Path(folder, f"{helper}.py").write_text(f"RISK = {risk}")
    Path(folder, "own.py").write_text(
        f"import {helper}\n" + CODE.replace('"risk": p', f'"risk": 0 * p + {helper}.RISK')
    )
    return f"{folder}: {{generator: {folder}/own.py, grid: {{n: 20}}}}"


def mean_risks(*studies):
    Path("mean.py").write_text("def mean(sample, rng): return sample.risk.mean()")
    top = "iterations: 2\ntests: []\ncustom_estimates: {mean: mean.py}\n"
    Path("my.yaml").write_text(f"{top}studies: {{{', '.join(studies)}}}")
    return list(run_steps("my.yaml").estimates.query("summary == 'mean'").value)


def test_each_file_gets_its_own_helper_unless_an_installed_module_has_its_name():
    assert mean_risks(with_helper("a", "tools", 0.25), with_helper("b", "tools", 0.5)) == [
        0.25,
        0.5,
    ]
    for installed in "statistics", "click":
        with pytest.raises(mroc.InputError, match="and an installed module"):
            mean_risks(with_helper("c", installed, 0.5))


def test_a_later_plan_gets_its_own_helper_as_it_is_then():
    assert mean_risks(with_helper("a", "tools", 0.25)) == [0.25]
    assert mean_risks(with_helper("a", "tools", 0.75)) == [0.75]
    assert mean_risks(with_helper("b", "tools", 0.5)) == [0.5]
    assert "power" not in closing_words(mroc.read_run("results/my"))


@pytest.mark.parametrize(
    "rows", [[(1, 0), (2, 1), (3, 4)], [(1, 0), (2, 0), (3, 0), (1, 1), (1, 2)], [(1, 0), (2, 0)]]
)
def test_figures_run_along_what_varies(rows):
    scenarios = Scenarios([{"k": str(k), "a": str(a)} for k, a in rows], {"n": ["100"]})
    assert len(scenarios.levels(x_of(scenarios, FigureChoices()))) > 1
