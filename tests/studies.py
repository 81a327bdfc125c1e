"""Ways for tests to make studies and blocks."""

from dataclasses import replace

from mroc import read_run
from mroc.config.config import Config
from mroc.config.loading import load_config
from mroc.settings import check
from mroc.store.blocks import blocks_of
from mroc.study.user_code import UserFunction
from mroc.workflow import steps
from mroc.workflow.planning import make_plan


def scenario_of(grid, custom=None, **keys):
    """The first scenario of a study with these keys, and these functions as its own tests."""
    study = check(Config, {"name": "s", "studies": {"s": keys | {"grid": grid}}}).study("s")
    own = {name: UserFunction(name, given=function) for name, function in (custom or {}).items()}
    return next(iter(replace(study, tests=[*own, *study.tests], custom=own)))


def plan_blocks(config, folder=None):
    return list(blocks_of(config.all_studies().values(), folder))


def run_steps(config):
    """What the workflow does up to the tables of results, in this process."""
    plan = make_plan(load_config([config]))
    steps.record_config(plan)
    for block in plan.missing_blocks():
        steps.simulate(plan, block.name)
    steps.power(plan)
    return read_run(plan.folder)
