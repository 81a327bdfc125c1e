"""Ways for tests to make studies and blocks."""

import pickle
import runpy
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

from commands import ROOT

from mroc import read_run
from mroc.config.config import Config
from mroc.config.loading import load_config
from mroc.errors import collected_warnings, located
from mroc.runs.folder import block_list, record_config
from mroc.runs.outputs import (
    PROVENANCE,
    RANKING_TABLE,
    other_tables,
    population_files,
    study_files,
    summary_files,
)
from mroc.runs.plan import Plan
from mroc.runs.planning import make_plan
from mroc.settings import check
from mroc.store.blocks import blocks_of
from mroc.store.job import run_block
from mroc.study.user_code import UserFunction, load_afresh


def scenario_of(grid, custom=None, **keys):
    """The first scenario of a study with these keys, and these functions as its own tests."""
    study = check(Config, {"name": "s", "studies": {"s": keys | {"grid": grid}}}).study("s")
    own = {name: UserFunction(name, given=function) for name, function in (custom or {}).items()}
    return next(iter(replace(study, tests=[*own, *study.tests], custom=own)))


def plan_blocks(config):
    load_afresh()
    return [block for study in config.all_studies().values() for block in blocks_of(study)]


def plan_of(config="my.yaml"):
    return make_plan(load_config([config]))


def run_script(name, inputs, outputs, **wildcards):
    """One of the workflow's scripts, as Snakemake would run it, but in this process."""
    with TemporaryDirectory() as folder:
        given = {"input": inputs, "output": outputs, "log": [Path(folder, "log")]}
        snakemake = SimpleNamespace(**given, wildcards=SimpleNamespace(**wildcards))
        runpy.run_path(ROOT / "workflow/scripts" / f"{name}.py", {"snakemake": snakemake})


def run_steps(config, populations=False, forced=""):
    """What the workflow does up to the tables of results, in this process."""
    plan = (
        config if isinstance(config, Plan) else make_plan(load_config([config]), None, bool(forced))
    )
    folder = plan.folder
    record_config(plan, *(stored := [folder / "config.yaml", block_list(plan)]))
    for block in plan.blocks.values() if forced else plan.missing_blocks():
        load_afresh()
        block = pickle.loads(pickle.dumps(block))  # as a job's own process has it
        with located(block.scenario.title), collected_warnings():
            run_block(folder, block, block.path(folder), forced)
    recorded = read_run(folder).config
    stored += [block.path(folder) for block in plan.blocks.values()]

    def step(script, outputs, **wildcards):
        run_script(script, stored, paths := [folder / name for name in outputs], **wildcards)
        stored.extend(paths)

    for name, study in recorded.all_studies().items():
        step("summarise_study", study_files(study), study=name)
        if populations:
            step("trace_populations", population_files([name]), study=name)
    step("join_studies", summary_files(recorded))
    if populations and RANKING_TABLE in other_tables(recorded):
        step("rank_tests", [RANKING_TABLE])
    step("record_provenance", PROVENANCE)
    return read_run(folder)
