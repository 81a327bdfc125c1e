"""Ways for tests to make studies and blocks."""

from dataclasses import replace

from mroc.config.config import Config
from mroc.settings import check
from mroc.store.blocks import blocks_of
from mroc.study.user_code import UserFunction


def scenario_of(grid, custom=None, **keys):
    """The first scenario of a study with these keys, and these functions as its own tests."""
    study = check(Config, {"name": "s", "studies": {"s": keys | {"grid": grid}}}).study("s")
    own = {name: UserFunction(name, given=function) for name, function in (custom or {}).items()}
    return next(iter(replace(study, tests=[*own, *study.tests], custom=own)))


def plan_blocks(config):
    return list(blocks_of(config.all_studies().values()))
