"""Ways for tests to make studies and blocks."""

from dataclasses import replace

from mroc import read_run
from mroc.config.config import Config
from mroc.config.loading import load_config
from mroc.runs.outputs import study_files, summary_files
from mroc.runs.plan import Plan
from mroc.runs.planning import make_plan
from mroc.settings import check
from mroc.store.blocks import blocks_of
from mroc.study.plots.catalogue import POPULATION_TABLES
from mroc.study.user_code import UserFunction
from mroc.workflow import steps
from mroc.workflow.calling import Files


def scenario_of(grid, custom=None, **keys):
    """The first scenario of a study with these keys, and these functions as its own tests."""
    study = check(Config, {"name": "s", "studies": {"s": keys | {"grid": grid}}}).study("s")
    own = {name: UserFunction(name, given=function) for name, function in (custom or {}).items()}
    return next(iter(replace(study, tests=[*own, *study.tests], custom=own)))


def plan_blocks(config, folder=None):
    return list(blocks_of(config.all_studies().values(), folder))


def simulate_block(plan, block):
    steps.simulate(Files([], [block.path(plan.folder)]), plan.file)


def run_steps(config, populations=False):
    """What the workflow does up to the tables of results, in this process."""
    plan = config if isinstance(config, Plan) else make_plan(load_config([config]))
    plan.save()
    steps.record_config(Files([plan.file], []))
    for block in plan.missing_blocks():
        simulate_block(plan, block)
    recorded, stored = read_run(plan.folder).config, [plan.folder / "config.yaml"]
    stored += [block.path(plan.folder) for block in plan.blocks.values()]

    def step(function, outputs, *names):
        function(Files(stored, paths := [plan.folder / name for name in outputs]), *names)
        stored.extend(paths)

    for name, study in recorded.all_studies().items():
        step(steps.summarise, study_files(study), name)
        if populations:
            step(steps.populations, [f"tables/{name}/{x}.csv" for x in POPULATION_TABLES], name)
    step(steps.power, summary_files(recorded))
    return read_run(plan.folder)
