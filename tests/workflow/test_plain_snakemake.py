"""The workflow takes Snakemake as it comes."""

import re
import shlex
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
from commands import ROOT, SNAKEMAKE, run
from studies import run_script, run_steps

from mroc.workflow import command_line

CONFIG = """\
iterations: 6
tests: [spiegelhalter]
figure: {formats: svg}
studies: {s: {true_risk: 0.4, predicted_risk: 0.3, grid: {n: 50}}}
"""
INCLUDING = "from mroc.workflow import SNAKEFILE\ninclude: SNAKEFILE\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "my.yaml").write_text(CONFIG)
    return tmp_path


@pytest.mark.parametrize(
    ("words", "is_forced", "is_dry"),
    [
        ("-c2", False, False),
        ("-pnF", True, True),
        ("--dry-r --forcea", True, True),
        ("-R figure_4 -kc 2", False, False),
        ("--forcerun power mroc_simulate", True, False),
        ("results/a/simulations/s/n_5/000001-000002.ab.parquet -f", True, False),
        ("results/a/simulations/s/n_5/000001-000002.ab.parquet --conda-frontend conda", 0, 0),
    ],
)
def test_flags_are_read_however_they_are_spelt(words, is_forced, is_dry, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["snakemake", *words.split()])
    flags = command_line.flags()
    assert (flags.forces_simulations, flags.is_dry_run) == (is_forced, is_dry)


@pytest.mark.slow
def test_a_run_finishes_when_every_private_name_is_gone(folder):
    gone = "Niceties.__init__ = lambda self, workflow: setattr(self, '_workflow', object())"
    (folder / "Snakefile").write_text(
        f"from mroc.workflow.niceties import Niceties\n{gone}\n{INCLUDING}"
    )
    command = [sys.executable, "-m", "mroc", "run", "my.yaml", "all", "--snakefile=Snakefile"]
    output = run(command, folder)
    assert ("Running 1 simulation" in output, "Report:  results/my" in output) == (False, True)
    assert list(pd.read_csv(folder / "results/my/power.csv").iterations) == [6]


def test_only_the_niceties_know_snakemakes_workflow_object():
    files = [*ROOT.glob("src/mroc/**/*.py"), *ROOT.glob("workflow/rules/*"), ROOT / "Snakefile"]
    uses = r"^ *(?:from|import) snakemake\S*|(?<![.\w/])_?workflow\.[a-z_]+\b(?!\.|\")"
    found = {x.name: re.findall(uses, x.read_text(), re.M) for x in files}
    assert {name: x for name, x in found.items() if x and name != "niceties.py"} == {
        "Snakefile": ["from snakemake.utils", "workflow.basedir"]
    }


@pytest.mark.slow
def test_the_command_of_a_simulation_can_be_pasted(folder):
    output = run([*SNAKEMAKE, "simulations", "-np", "--configfile", "my.yaml"], folder)
    command = re.search(r"\S+ -P -m mroc.workflow.simulate [^>]*", output)[0]
    run(words := shlex.split(command), folder)
    assert len(pd.read_parquet(folder / words[-1])) == 6


@pytest.mark.slow
def test_a_bare_snakemake_runs_the_config_beside_the_snakefile(folder):
    for part in "config", "workflow", "profiles":
        shutil.copytree(ROOT / part, folder / part)
    shutil.copy(ROOT / "Snakefile", folder)
    bare = [*SNAKEMAKE[:-2], "-n", "results/paper/power.csv"]
    assert re.search(r"^simulate +120$", run(bare, folder), re.M)
    with (folder / "config/config.yaml").open("a") as config:
        config.write("iterations: 5000\n")
    assert re.search(r"^simulate +240$", run(bare, folder), re.M)


@pytest.mark.slow
def test_a_config_from_the_snakefile_and_a_key_from_a_profile(folder):
    (folder / "Snakefile").write_text(f"configfile: 'my.yaml'\n{INCLUDING}")
    (folder / "mine").mkdir()
    (folder / "mine/config.yaml").write_text("config: [iterations=2600]")
    output = run([*SNAKEMAKE[:-2], "-n", "results/my/power.csv", "--profile=mine"], folder)
    assert re.search(r"^simulate +2$", output, re.M)


def test_a_script_reads_and_writes_the_files_that_it_is_given(folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    stored = run_steps("my.yaml")
    config, tables = stored.file("config.yaml"), shutil.move(stored.file("tables"), "moved/tables")
    run_script("join_studies", [config, *Path(tables).glob("s/*")], ["for_paper/power.csv"])
    assert Path("for_paper/power.csv").read_text() == stored.file("power.csv").read_text()
    with pytest.raises(SystemExit):
        run_script("summarise_study", [config], ["power.csv"], study="s")
    assert "parquet is not an input of this rule" in capsys.readouterr().err
