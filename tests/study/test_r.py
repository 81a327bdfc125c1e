"""A function in R is a user's function like any other."""

import os
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest
from commands import EXAMPLES
from commands import mroc as command
from studies import plan_of, run_steps

import mroc
from mroc.errors import collected_warnings

needs_r = pytest.mark.needs_r
pytestmark = pytest.mark.slow

DESIGN = {"predictors": {"x": "norm"}, "true_logit": "x", "predicted_logit": "0.7 * x"}
GENERATOR = """\
generate <- function(n, shift) {
  x <- rnorm(n)
  data.frame(outcome = rbinom(n, 1, plogis(x + shift)), risk = plogis(x))
}
coin <- function(data) runif(1)
greedy <- function(data) { RNGkind("Wichmann-Hill"); mean(runif(99)) }
"""


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def study(code, kind="custom_tests", **keys):
    Path("own.R").write_text(code)
    keys = {"grid": {"n": 60}, "iterations": 20, kind: {"own": "own.R"}} | keys
    with collected_warnings():
        tests = keys.pop("tests", ["own"] if kind == "custom_tests" else [])
        return mroc.run_study(**({} if "generator" in keys else DESIGN), tests=tests, **keys)


@needs_r
def test_glm_gives_the_built_in_likelihood_ratio_test():
    code = """own <- function(data) {
      fit <- glm(outcome ~ logit, binomial, data, epsilon = 1e-12)
      drop <- -2 * sum(dbinom(data$outcome, 1, data$risk, log = TRUE)) - deviance(fit)
      list(statistic = drop, p.value = pchisq(drop, 2, lower.tail = FALSE))
    }"""
    rows = study(code, tests=["own", "likelihood_ratio"], grid={"n": 250}).simulations()
    assert list(rows.own_pvalue) == pytest.approx(list(rows.likelihood_ratio_pvalue), rel=1e-6)
    assert list(rows.own_statistic) == pytest.approx(list(rows.likelihood_ratio_statistic), 1e-6)


@needs_r
def test_random_numbers_follow_the_seed_alone():
    Path("design.R").write_text(GENERATOR)
    keys = {"generator": "design.R", "grid": {"n": 50, "shift": [0, 1]}, "iterations": 30}
    own = {"greedy": "design.R", "coin": "design.R"}
    both = mroc.run_study(**keys, custom_tests=own, tests=["greedy", "kuiper", "coin"], workers=2)
    alone = mroc.run_study(**keys, custom_tests=own, tests=["kuiper", "coin"]).simulations()
    assert both.simulations()[list(alone)].equals(alone)
    assert alone.coin_pvalue.nunique() == 60
    sample = both.sample(17, shift=1)
    assert mroc.kuiper_test(sample.outcome, sample.risk).pvalue == pytest.approx(
        alone.kuiper_pvalue[46]
    )


@needs_r
@pytest.mark.parametrize(
    ("failing", "words"),
    [
        ("solve(matrix(0))", "Error in solve.default(matrix(0)): Lapack routine dgesv: system is"),
        ("stop('größer 大')", "größer 大"),
        ("NA", "returned NA or NULL"),
        ("NULL", "returned NA or NULL"),
        ("list(p.value = NA_real_)", "returned NA or NULL"),
        ("sum", "returned an R function"),
    ],
)
def test_a_failure_is_counted_in_rs_words(failing, words):
    run = study(f"own <- function(data) if (sum(data$outcome) %% 2) {failing} else 0.5")
    odd = [run.sample(iteration).events % 2 == 1 for iteration in range(1, 21)]
    assert list(run.simulations().own_error.notna()) == odd
    assert words in run.table("failures").first_error[0]


@needs_r
def test_an_untidy_script_runs_and_its_warnings_are_counted():
    code = """rm(list = ls()); closeAllConnections(); length <- function(x) stop("masked")
    own <- function(data) {
      print(1:50000); message("hello"); plot(1); closeAllConnections(); warning("careful")
      t.test(data$outcome - data$risk)
    }"""
    run = study(code, iterations=3)
    assert run.simulations().own_pvalue.notna().all()
    assert list(run.table("failures").loc[0, ["warnings", "first_warning"]]) == [
        3,
        "RWarning: careful",
    ]
    assert [path.name for path in Path().iterdir()] == ["own.R"]


@needs_r
@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("own <- function(data) {", "own.R fails to load. Error.*unexpected end of input"),
        ("library(nosuch)", r'install.packages\("nosuch"\)'),
        ("onw <- function(data) 1", "has no function 'own'.*Did you mean 'onw'"),
        ("own <- function(data) { cat('bye'); quit() }", "(?s)in the function own of own.R.*bye"),
        ("own <- function(data) tools::pskill(Sys.getpid(), 9)", "quit or crashed in the function"),
        ("cat('early'); q()", "(?s)while loading own.R.*early"),
    ],
)
def test_what_cannot_run_is_refused_with_the_cause(code, words):
    with pytest.raises(mroc.InputError, match=words):
        study(code)


def test_without_r_the_cure_is_named(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(mroc.InputError, match=r"Rscript is not on the PATH\. Install R"):
        study("own <- function(data) 0.5")


@needs_r
@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_values_arrive_as_they_were(locale, monkeypatch):
    monkeypatch.setenv("LC_ALL", locale)
    Path("design.R").write_text("""generate <- function(n, lambda, on, label) {
      stopifnot(is.double(n), identical(lambda, 1 / 3), identical(on, FALSE))
      list(outcome = c(TRUE, FALSE, TRUE), risk = matrix(c(0.1, 1 / 3, 5e-324)), m = matrix(1:6, 3),
           text = factor(c(label, NA, "NA")), flag = c(TRUE, NA, FALSE), x = c(NA, -Inf, pi),
           truth = c(own = 1))
    }""")
    code = """own <- function(data, scenario) {
      stopifnot(is.data.frame(data), nrow(data) == 3, identical(data$risk, c(0.1, 1 / 3, 5e-324)),
        identical(data$text, c("é 大 \\"); q(\\"", NA, "NA")),
        identical(data$flag, c(TRUE, NA, FALSE)),
        identical(data$x, c(NA, -Inf, pi)), identical(data$m, matrix(1:6, 3)), scenario$n == 3)
      c(0.1 + 0.2, 1)
    }"""
    grid = {"n": 3, "lambda": "1/3", "on": False, "label": 'é 大 "); q("'}
    run = study(code, "custom_estimates", generator="design.R", grid=grid, iterations=1)
    row = run.simulations().iloc[0]
    assert (row.own_estimate, row.own_se, row.own_truth) == (0.1 + 0.2, 1, 1)
    columns = run.sample(1).columns
    assert list(columns["text"]) == [grid["label"], None, "NA"]
    np.testing.assert_array_equal(columns["m"], [[1, 4], [2, 5], [3, 6]])


@needs_r
def test_a_censored_sample_and_several_models():
    Path("design.R").write_text("""generate <- function(n) {
      p <- runif(n, 0.2, 0.6)
      list(outcome = rbinom(n, 1, 0.6), time = rexp(n, 0.4), risk = cbind(full = p, half = p / 2))
    }""")
    code = "own <- function(data, horizon) horizon + sum(data$weight * data$status + data$unknown)"
    run = study(code, "custom_estimates", generator="design.R", horizon=2, iterations=1)
    expected = [2 + (x.weight * x.status + x.unknown).sum() for x in run.sample(1).values()]
    assert list(run.simulations().model) == ["full", "half"]
    assert list(run.simulations().own_estimate) == pytest.approx(expected)


@needs_r
def test_edits_repeat_rows_and_a_supplement_verifies(monkeypatch):
    monkeypatch.setattr("mroc.store.replay.replay", lambda stored: [])
    monkeypatch.setattr("mroc.supplement.recomputing.check_workers", lambda _: 1)
    files = {
        "code/own.R": 'source("helper.R")\nown <- function(data) { Sys.sleep(0.02); half() }\n',
        "code/helper.R": 'half <- function() read.csv("k.csv")$k / 4\nidle <- function() 1\n',
        "code/k.csv": "k\n2\n",
        "my.yaml": "{iterations: 2, tests: own, custom_tests: {own: code/own.R}, studies: {s: "
        "{true_risk: 0.5, predicted_risk: 0.5, grid: {n: 9}, calibrated: {n: 9}}}}",
    }
    Path("code").mkdir()

    def notes(name="", old="", new=""):
        for file, text in files.items():
            Path(file).write_text(text.replace(old, new) if file == name else text)
        return " ".join(plan_of().notes)

    notes()
    run = run_steps("my.yaml", populations=True)
    assert run.table("ranking").milliseconds[0] >= 20
    assert run.table("jobs").eval("cpu_seconds - overhead_seconds")[0] >= 0.04
    assert notes("code/own.R", "; half()", " # wait\n  half()") == ""
    assert notes("code/helper.R", "function() 1", "function() 2") == ""
    assert "helper.R changed" in notes("code/helper.R", "/ 4", "/ 4.000000000000001")
    assert "k.csv changed" in notes("code/k.csv", "2", "3")
    assert notes() == ""
    assert command("replay", run.folder, "s/n_9", "own", 2).stdout == "p = 0.5; stored: p = 0.5\n"
    assert command("pack", run.folder, "--output=s.zip", "--with-data").stderr == ""
    zipfile.ZipFile("s.zip").extractall("reader")
    shutil.rmtree("code")
    assert "also used R 4." in Path("reader/s/VERIFY.md").read_text()
    assert command("verify", "reader/s").exit_code == 0


@needs_r
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_looping_r_ends_with_python(ending):
    Path("own.R").write_text("own <- function(data) { cat(Sys.getpid(), file = 'pid'); repeat {} }")
    script = (
        "import mroc, signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        f"mroc.run_study(**{DESIGN}, grid=dict(n=9), tests='own', custom_tests=dict(own='own.R'))"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.DEVNULL) as python:
        while not (Path("pid").exists() and Path("pid").read_text()):
            assert python.poll() is None
            time.sleep(0.05)
        python.send_signal(ending)
    state = ["ps", "-o", "stat=", "-p", Path("pid").read_text()]
    for _ in range(200):
        if subprocess.run(state, capture_output=True).stdout.strip()[:1] in (b"", b"Z"):
            return
        time.sleep(0.05)
    os.kill(int(state[-1]), signal.SIGKILL)
    pytest.fail("R is still running")


@needs_r
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_the_example_runs_however_it_was_saved(encoding):
    code = "# Größe\n" + (EXAMPLES / "rival_in_r.R").read_text()
    expected = study(code.replace("parabola <-", "own <-")).simulations()
    Path("saved.r").write_text(code, encoding=encoding, newline="\r\n")
    assert study("", custom_tests={"own": "saved.r:parabola"}).simulations().equals(expected)


@needs_r
def test_a_call_in_a_batch_gives_what_it_gives_alone(monkeypatch):
    code = "own <- function(data) { if (runif(1) < 0.3) stop('no'); runif(1) * data$risk[1] }"
    together = study(code).simulations()
    monkeypatch.setattr("mroc.study.simulate._BATCH_ROWS", 1)
    assert study(code).simulations().equals(together)
    assert 0 < together.own_error.count() < len(together)
