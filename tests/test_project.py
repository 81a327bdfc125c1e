"""The project's files agree with one another."""

import sys
import tomllib

import yaml
from commands import ROOT, run
from packaging.requirements import Requirement

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_the_lock_pins_every_dependency_and_names_no_index():
    pins = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines()]
    assert all(pin.url is None and str(pin.specifier).startswith("==") for pin in pins)
    for wanted in map(
        Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]
    ):
        versions = [str(pin.specifier)[2:] for pin in pins if pin.name == wanted.name]
        assert versions, wanted
        assert all(version in wanted.specifier for version in versions), wanted


def test_the_conda_environment_installs_the_same():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python == "python" + PROJECT["requires-python"]
    assert pip == {"pip": ["--requirement requirements.lock", "--editable ."]}


def test_the_library_and_a_job_import_only_what_they_use():
    script = (
        "import sys, mroc, mroc.runs.job; mroc.mroc_test([0, 1], [0.2, 0.7]);"
        "print(mroc.__version__, *sys.modules)"
    )
    version, *loaded = run([sys.executable, "-c", script], ROOT).split()
    assert version == PROJECT["version"]
    assert not {"pandas", "matplotlib", "statsmodels", "snakemake", "scipy.stats"} & set(loaded)
