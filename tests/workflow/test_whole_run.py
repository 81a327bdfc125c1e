"""Real Snakemake runs: the numbers, the files, and what a rerun repeats."""

import re
import shlex
import shutil
import sys

import numpy as np
import pandas as pd
import pytest
from commands import ROOT, SNAKEMAKE, mroc, run
from studies import run_steps

import mroc as library
from mroc.config.loading import load_config
from mroc.store.parquet import read_metadata
from mroc.study.streams import stream

pytestmark = pytest.mark.slow

CONFIG = """\
# Zürich
iterations: 40
null_draws: 300
custom_tests:
  mine: my tests.py
studies:
  shift:
    predictors:
      x: {file: cohort.csv, column: score}
    true_logit: x
    predicted_logit: a + x
    grid:
      a: [0, 3/2]
      n: 120
"""
CUSTOM = """\
def mine(sample, rng):
    if sample.events % 5 == 0:
        raise RuntimeError("a multiple of five")
    return rng.random()
"""
MROC_RUN = [sys.executable, "-m", "mroc", "run", "étude 1.yaml", "--cores", "2"]
RESULTS = "results/étude 1"


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a folder's name")
    (folder / "étude 1.yaml").write_text(CONFIG, encoding="utf-16")
    (folder / "my tests.py").write_text(CUSTOM)
    pd.DataFrame({"score": np.linspace(-2, 2, 200)}).to_csv(folder / "cohort.csv")
    (folder / "random.py").write_text("raise ImportError")
    notebook = "env", "MPLBACKEND=module://matplotlib_inline.backend_inline"
    return folder, run([*notebook, *MROC_RUN], folder)


@pytest.fixture
def folder(first_run, tmp_path):
    """A copy of the finished run, moved elsewhere and without Snakemake's own records."""
    copy = shutil.copytree(
        first_run[0], tmp_path / "moved", ignore=shutil.ignore_patterns(".snakemake")
    )
    (copy / "étude 1.yaml").write_text(CONFIG)
    return copy


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def planned(folder):
    """The number of jobs of each rule that a run would start."""
    output = run([*SNAKEMAKE, "--dry-run", "--configfile", "étude 1.yaml"], folder)
    return {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", output, re.M)}


def simulations(folder):
    return pd.read_parquet(folder / RESULTS / "simulations").sort_values(
        ["a", "iteration"], ignore_index=True
    )


def test_the_numbers(first_run):
    folder, _ = first_run
    rows, power = simulations(folder), pd.read_csv(folder / RESULTS / "power.csv")
    assert list(power) == [
        "study",
        "test",
        "a",
        "n",
        "alpha",
        "power",
        "mcse",
        "iterations",
        "undefined",
    ]
    pd.testing.assert_frame_equal(power, pd.read_parquet(folder / RESULTS / "power.parquet"))
    assert len(power) == 12
    for row in power.itertuples():
        pvalues = rows.loc[rows.a == row.a, f"{row.test}_pvalue"].dropna()
        rate = (pvalues < 0.05).mean()
        assert (row.power, row.iterations, row.undefined) == pytest.approx(
            (rate, 40, 40 - len(pvalues))
        )
        assert row.mcse == pytest.approx(np.sqrt(rate * (1 - rate) / len(pvalues)))
    unified = power.query("test == 'unified'").set_index("a").power
    assert unified[0] <= 8 / 40  # more has a chance of 1 in 8,000
    assert unified[1.5] == 1

    [path] = (folder / RESULTS / "simulations" / "shift" / "a_0__n_120").iterdir()
    metadata = read_metadata(path)
    assert (metadata["format_version"], metadata["seed"]) == (1, 1)
    assert metadata["scenario"]["grid"] == {"a": 0, "n": 120}
    sample = next(iter(load_config([folder / "étude 1.yaml"]).study("shift"))).sample(7)
    rng = stream(metadata["key"], "unified", 7)
    assert (
        rows.unified_pvalue[6]
        == library.mroc_test(sample.outcome, sample.risk, n_draws=300, rng=rng).pvalue
    )


def test_the_files(first_run):
    folder, output = first_run
    figures = {path.name for path in (folder / RESULTS / "figures").iterdir()}
    assert figures == {
        f"shift_{a}.{b}" for a in ("calibration", "roc", "power") for b in ("png", "pdf")
    }
    assert f"Figures: {RESULTS}/figures" in output
    assert "Running 2 simulation jobs" in output
    assert len(output.splitlines()) < 25
    assert "figures/shift_power.png" in (folder / RESULTS / "report.md").read_text()
    assert str(folder) not in (folder / RESULTS / "config.yaml").read_text()


def test_failures_are_counted_and_can_be_replayed(first_run, monkeypatch):
    folder, output = first_run
    count = simulations(folder).mine_error.count()
    assert 0 < count < 80
    assert f"mine failed in {count} iterations" in output
    assert "RuntimeError: a multiple of five" in output
    monkeypatch.chdir(folder)
    _, *command = shlex.split(re.search("Replay it with: (.*)", output)[1])
    assert "a multiple of five" in mroc(*command).stderr
    good = simulations(folder).dropna(subset="mine_pvalue").iloc[0]
    assert (
        mroc(*command[:-1], good.iteration).stdout
        == f"p = {good.mine_pvalue}; stored: p = {good.mine_pvalue}\n"
    )


def test_comments_and_a_move_repeat_nothing(folder):
    edit(folder / "étude 1.yaml", "# Zürich", "# Bern")
    edit(folder / "my tests.py", "    return", "    # a comment\n    return")
    (folder / "cohort.csv").write_text((folder / "cohort.csv").read_text().replace(",", "\t"))
    assert planned(folder) == {}


def test_more_iterations_and_fewer_values_give_what_a_fresh_run_gives(folder, monkeypatch):
    edit(folder / "étude 1.yaml", "iterations: 40", "iterations: 55")
    edit(folder / "étude 1.yaml", "[0, 3/2]", "0")
    (folder / RESULTS / "figures" / "my_plot.png").touch()
    run([*MROC_RUN, f"{RESULTS}/power.csv", f"{RESULTS}/tables/jobs.csv"], folder)
    assert (folder / RESULTS / "figures" / "my_plot.png").exists()
    assert list(pd.read_csv(folder / RESULTS / "tables/jobs.csv").computed_iterations) == [15]
    assert len(list((folder / RESULTS / "superseded/simulations").rglob("*.parquet"))) == 2
    grown, power = simulations(folder), (folder / RESULTS / "power.csv").read_text()
    assert (len(grown), set(pd.read_csv(folder / RESULTS / "power.csv").a)) == (55, {0})

    shutil.rmtree(folder / "results")
    monkeypatch.chdir(folder)
    run_steps("étude 1.yaml")
    pd.testing.assert_frame_equal(simulations(folder), grown, check_exact=True)
    assert (folder / RESULTS / "power.csv").read_text() == power


def test_forcing_computes_everything(folder):
    shutil.copytree(folder / RESULTS / "simulations", folder / RESULTS / "superseded/simulations")
    target = f"{RESULTS}/tables/jobs.csv"
    assert "they are forced" in run([*MROC_RUN, target, "--forceall"], folder)
    assert list(pd.read_csv(folder / target).computed_iterations) == [40, 40]


def test_another_config_of_the_same_name_is_refused(folder):
    (other := folder / "other").mkdir()
    (other / "étude 1.yaml").write_text("extends: ../étude 1.yaml\nseed: 2")
    output = run([*SNAKEMAKE, "--cores=1", "--configfile", other / "étude 1.yaml"], folder, False)
    assert f"{RESULTS} holds the results of" in output


def test_a_name_stays_as_typed_and_an_unknown_figure_is_named(folder):
    output = run(
        [*MROC_RUN, "results/2024_05/figures/shift_pover.png", "-n", "--config", "name=2024_05"],
        folder,
        False,
    )
    assert "Did you mean 'shift_power'" in output


def test_as_a_module_it_runs_the_importers_config(folder):
    (folder / "Snakefile").write_text(
        'configfile: "étude 1.yaml"\n'
        f'module mroc:\n    snakefile: "{ROOT / "Snakefile"}"\n    config: config\n'
        "use rule * from mroc as mroc_*\n"
    )
    edit(folder / "étude 1.yaml", "[0, 3/2]", "[0, 1, 3/2]")
    output = run([*SNAKEMAKE[:-2], "--cores=2", f"{RESULTS}/power.csv"], folder)
    assert re.search(r"^mroc_simulate +1$", output, re.M)
    assert set(pd.read_csv(folder / RESULTS / "power.csv").a) == {0, 1, 1.5}

    edit(folder / "étude 1.yaml", "[0, 1, 3/2]", "[0, 1, 3/2, 2]")
    output = run([*SNAKEMAKE[:-2], "--cores=2", "--dry-run", f"{RESULTS}/power.csv"], folder)
    assert re.search(r"^mroc_simulate +1$", output, re.M)
