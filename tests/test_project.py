"""The project's files agree with one another."""

import json
import re
import sys
import tomllib
from graphlib import TopologicalSorter

import grimp
import jsonschema
import pytest
import yaml
from commands import ROOT, SNAKEMAKE, output_of, run
from packaging.requirements import Requirement

from mroc.config.config import Config
from mroc.config.schema import config_schema
from mroc.errors import InputError
from mroc.settings import check

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


@pytest.mark.parametrize(
    ("lock", "extra"),
    [("requirements.lock", []), ("requirements-dev.lock", PROJECT["optional-dependencies"]["dev"])],
)
def test_the_lock_pins_every_dependency_and_names_no_index(lock, extra):
    pins = [Requirement(line) for line in (ROOT / lock).read_text().splitlines()]
    assert all(pin.url is None and str(pin.specifier).startswith("==") for pin in pins)
    for wanted in map(Requirement, PROJECT["dependencies"] + extra):
        versions = [str(pin.specifier)[2:] for pin in pins if pin.name == wanted.name]
        assert versions, wanted
        assert all(version in wanted.specifier for version in versions), wanted


def test_the_conda_environment_installs_the_same():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python == "python" + PROJECT["requires-python"].removeprefix(">")
    assert pip == {"pip": ["--requirement requirements.lock", "--editable ."]}


def test_the_library_and_a_job_import_only_what_they_use():
    script = (
        "import sys, mroc, mroc.workflow.simulate; "
        "mroc.mroc_test([0, 1], [0.2, 0.7]);"
        "print(mroc.__version__, *sys.modules)"
    )
    version, *loaded = output_of([sys.executable, "-c", script]).split()
    assert version == PROJECT["version"]
    assert not {
        "pandas",
        "matplotlib",
        "statsmodels",
        "snakemake",
        "scipy.stats",
        "pydantic",
    } & set(loaded)


def test_the_schema_is_current_and_accepts_our_configs():
    stored = (ROOT / "workflow" / "schemas" / "config.schema.json").read_text()
    assert json.loads(stored) == json.loads(config_schema()), "Run: make schema"
    validator = jsonschema.Draft202012Validator(json.loads(stored))
    for path in (ROOT / "config").rglob("*.yaml"):
        validator.validate(yaml.safe_load(path.read_text()))


@pytest.mark.parametrize(
    "wrong",
    [
        {"null_draws": "many"},
        {"iterations": 0},
        {"iterations": 2.5},
        {"seed": -1},
        {"seed": "true"},
        {"alpha": [5]},
        {"tests": ["unified", "unified"]},
        {"claims": 3},
        {"figure": {"formats": "jpg"}},
        {"custom_tests": {"my test": "a.py"}},
        {"studies": {"s": {"true_logti": "x"}}},
        {"studies": {"a/b": {}}},
    ],
)
def test_the_schema_rejects_what_the_loader_rejects(wrong):
    validator = jsonschema.Draft202012Validator(json.loads(config_schema()))
    assert check(Config, {"name": "a", "examples": True}).examples
    assert not validator.is_valid({"examples": True} | wrong)
    with pytest.raises(InputError):
        check(
            Config, {"name": "a", "examples": True} | json.loads(json.dumps(wrong), parse_int=str)
        )


@pytest.mark.slow
def test_snakemakes_linter_asks_only_for_environments():
    """Jobs run in the environment of Snakemake itself, which must import mroc anyway."""
    lints = run([*SNAKEMAKE, "--lint"], ROOT, succeeds=False)
    assert set(re.findall(r"^ +\* (.*?):", lints, re.M)) == {
        "Specify a conda environment or container for each rule."
    }


def test_no_files_import_each_other_in_a_circle():
    graph = grimp.build_graph("mroc", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) > 150  # a circle would raise
