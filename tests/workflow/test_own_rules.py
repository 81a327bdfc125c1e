"""Real Snakemake runs of a user's own rules, and of the targets and flags that users reach for."""

import base64
import json
import re
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
import tutorials
from commands import ROOT, SNAKEMAKE, run
from matplotlib.image import imread

pytestmark = pytest.mark.slow

CONFIG = """\
iterations: 20
tests: [spiegelhalter]
extra: {bins: 20}
studies:
  s: {predictors: {x: norm}, true_logit: x, predicted_logit: b * x, grid: {b: [1, 2], n: 50}}
"""
SNAKEFILE = """\
from mroc.workflow import SNAKEFILE
include: SNAKEFILE

rule mine:
    input: simulations_of("s")
    output: RUN / "figures/mine.png"
    params: bins=config["extra"]["bins"] + 1, sizes=list(SCENARIOS.n), seed=config["seed"]
    shell: "python main.py old {params} > {output}"
"""
MROC_RUN = [sys.executable, "-m", "mroc", "run", "my.yaml"]
JOBS = "results/my/tables/jobs.csv"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "my.yaml").write_text(CONFIG)
    return tmp_path


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def jobs_in(output):
    return {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", output, re.M)}


def test_a_rule_runs_again_when_its_code_settings_or_inputs_change(folder):
    (folder / "Snakefile").write_text(SNAKEFILE.replace('"python', f'"{sys.executable}'))
    (folder / "main.py").write_text("import sys, helper; print(*sys.argv[1:])")
    (folder / "helper.py").touch()

    def made():
        output = run([*MROC_RUN, "results/my/figures/mine.png", "--snakefile=Snakefile"], folder)
        simulated = re.search(r"Running (\d) simulation", output)
        return (folder / "results/my/figures/mine.png").read_text(), simulated and int(simulated[1])

    assert made() == ("old 21 [50, 50] 1\n", 2)
    assert made() == ("old 21 [50, 50] 1\n", None)
    edit(folder / "Snakefile", "old", "new")
    assert made() == ("new 21 [50, 50] 1\n", 0)
    edit(folder / "my.yaml", "bins: 20", "bins: 5")
    assert made() == ("new 6 [50, 50] 1\n", 0)
    edit(folder / "Snakefile", 'simulations_of("s")', "SIMULATIONS[:1]")
    assert made() == ("new 6 [50, 50] 1\n", 0)


def test_a_move_and_an_upgrade_simulate_nothing(folder, tmp_path_factory):
    run([*MROC_RUN, "simulations"], folder)
    moved = shutil.copytree(folder, tmp_path_factory.mktemp("to") / "moved")
    records = [
        path
        for path in moved.glob(".snakemake/metadata/*")
        if base64.urlsafe_b64decode(path.name).endswith(b".parquet")
    ]
    assert len(records) == 2
    for path in records:  # as an earlier release's rule would have left them
        path.write_text(json.dumps(json.loads(path.read_text()) | {"code": "x", "params": ["1"]}))
    kept = [*moved.glob("results/my/simulations/*/*/*"), *moved.glob("results/my/logs/**/*.json")]
    before = [path.read_bytes() for path in kept]
    run([*MROC_RUN, "simulations"], moved)
    assert [path.read_bytes() for path in kept] == before  # a job that simulates notes its time
    assert "Nothing to be done" in run([*MROC_RUN, "simulations"], moved)


@pytest.mark.parametrize(
    ("target", "simulations"), [("figure_4", 45), ("figure_2", 0), ("figures", 120), ("all", 120)]
)
def test_a_target_needs_only_what_it_shows_and_a_dry_run_is_short(tmp_path, target, simulations):
    output = run([sys.executable, "-m", "mroc", "run", "paper", target, "--dry-run"], tmp_path)
    assert jobs_in(output).get("simulate", 0) == simulations
    assert "output files have to be generated" in output
    assert len(output.splitlines()) < 40
    assert max(map(len, output.splitlines())) < 200


def test_a_quick_look_says_where_rows_go_and_deleting_all_computes_all(folder):
    run([*MROC_RUN, "results/my/power.csv"], folder)
    output = run(
        [*MROC_RUN, "results/my/power.csv", "--cores=32", "--config", "iterations=5"], folder
    )
    assert "(2 files) will move to results/my/superseded. Their own config takes" in output
    assert "takes them back" in run([*MROC_RUN, "results/my/power.csv"], folder)
    run([*MROC_RUN, "--delete-all-output"], folder)
    run([*MROC_RUN, JOBS], folder)
    assert list(pd.read_csv(folder / JOBS).computed_iterations) == [20, 20]


def test_a_home_that_cannot_be_written_gets_one_line(folder):
    (folder / "a file").touch()
    output = run(["env", f"XDG_CACHE_HOME={folder}/a file/x", *MROC_RUN], folder, succeeds=False)
    assert "export XDG_CACHE_HOME=" in output
    assert len(output.splitlines()) <= 2


def test_the_manuals_rule_works_word_for_word(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/own-rules.md").read_text().partition("## Inside your own workflow")[0]
    assert tutorials.follow(page) == page
    assert Path("results/sizes/figures/qq.png").read_bytes().startswith(b"\x89PNG")


def test_the_papers_own_workflow(tmp_path):
    run([*SNAKEMAKE, "--cores=2", "--config", "iterations=8", "null_draws=50"], tmp_path)
    folder = tmp_path / "results/paper"
    names = [f"figure_{x}" for x in (1, 2, 3, 4, 5, "s1", "s2", "s3", "s4")]
    report = (folder / "report.md").read_text()
    for name in names:
        assert imread(folder / f"figures/{name}.png").std() > 0.05
        assert (folder / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")
        assert f"](figures/{name}.png)" in report
    assert len(pd.read_csv(folder / "power.csv")) == 120 * 5

    claims, committed = (
        pd.read_csv(x / "tables/claims.csv") for x in (folder, ROOT / "results/reference")
    )
    assert list(claims.claim) == list(committed.claim)
    areas = claims.claim.str.startswith("AUC")  # these need no simulation, so any run has them
    assert list(claims.ours[areas]) == list(committed.ours[areas])
    assert not claims.ours.str.contains("not all of its scenarios").any()
    assert f"Of the {len(claims)} claims that we chose" in report
    assert "Table 2. Log odds ratios" in report

    target = "results/paper/tables/claims.csv"
    changes = "iterations=8", "null_draws=50", "alpha=0.01"
    assert "Running 0 simulation" in run(
        [*SNAKEMAKE, target, "-c2", "--config", *changes], tmp_path
    )
    assert (
        pd.read_csv(tmp_path / target).ours == "this run has no results at alpha 0.05"
    ).sum() == 9
