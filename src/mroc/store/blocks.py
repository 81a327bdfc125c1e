"""Expand a config's grids into blocks, and try everything that could fail in a job."""

import math
import traceback
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mroc.data.sample import Sample
from mroc.errors import InputError, located
from mroc.methods.table import BY_RESULT
from mroc.store import digests
from mroc.store.block import BLOCK_ITERATIONS, Block, scenario_name
from mroc.study.formula import Formula
from mroc.study.formula_generator import FormulaGenerator
from mroc.study.simulate import make_generator
from mroc.study.streams import digest, stream
from mroc.study.user_code import UserCodeError, UserFunction
from mroc.study.values import describe

if TYPE_CHECKING:  # a job checks its code here, and must not wait for pydantic
    from mroc.config.config import Config
    from mroc.config.study_keys import Study

MAX_BLOCKS = 20_000
GENERATOR = "the generator"  # its entry in a block's `user_code`
_TRIAL_ROWS = 1000
_TRIAL_ITERATIONS = 20


def design_of(study: "Study") -> dict[str, Any]:
    keys = {"generator", "predictors", "columns", *study.formulas, "horizon", "censoring_groups"}
    return study.model_dump(include=keys, exclude_none=True)


def plan_blocks(config: "Config") -> list[Block]:
    count = sum(
        study.size * math.ceil(config.iterations_of(name) / BLOCK_ITERATIONS)
        for name, study in config.studies.items()
    )
    if count > MAX_BLOCKS:
        raise InputError(
            f"the run needs {count:,} jobs of up to {BLOCK_ITERATIONS:,} iterations; the limit is "
            f"{MAX_BLOCKS:,}. Lower `iterations`, or thin the grids."
        )
    return [block for study in config.studies for block in _blocks_of(config, study)]


def user_code(
    design: Mapping[str, Any], tests: Mapping[str, str], estimates: Mapping[str, str]
) -> dict[str, str]:
    """A digest of each of the user's functions, which must load."""
    functions = {
        **{name: (f"custom_tests.{name}", UserFunction.at(at, name)) for name, at in tests.items()},
        **{k: (f"custom_estimates.{k}", UserFunction.at(at, k)) for k, at in estimates.items()},
    }
    if "generator" in design:
        functions[GENERATOR] = "generator", UserFunction.at(design["generator"], "generate")
    for key, function in functions.values():
        with located(key):
            function.load()
    return {name: digests.of_user_function(found) for name, (_, found) in functions.items()}


def try_scenario(block: Block) -> Sample:
    """Make a sample that is none of the study's own."""
    generator, errors = block.generator(), []
    with located(f"study {block.study}, scenario {describe(block.values)}"):
        if isinstance(generator, FormulaGenerator):
            return generator.subjects(_TRIAL_ROWS, stream(block.key, "trial"))
        for iteration in range(_TRIAL_ITERATIONS):  # a fit that fails now and then is no fault
            try:
                return generator(stream(block.key, "trial", iteration))
            except UserCodeError as error:
                errors.append(error)
        frames = traceback.extract_tb(getattr(errors[0].__cause__, "__traceback__", None))[1:2]
        place = "".join(f" (line {x.lineno} of {Path(x.filename).name})" for x in frames)
        raise InputError(f"the generator fails{place}: {errors[0]}")


def _blocks_of(config: "Config", name: str) -> Iterator[Block]:
    study, iterations = config.studies[name], config.iterations_of(name)
    design, null_draws = design_of(study), config.null_draws_of(name)
    tests, estimates = config.tests_of(name), config.estimates_of(name)
    custom_tests = {test: at for test, at in config.custom_tests.items() if test in tests}
    custom_estimates = {k: at for k, at in config.custom_estimates.items() if k in estimates}
    with located(f"study {name}"):
        code = user_code(design, custom_tests, custom_estimates)
    results = {
        result: code.get(result) or digests.of_built_in(BY_RESULT[result], null_draws)
        for result in [*tests, *estimates]
    }
    if study.generator:
        censoring = [str(Formula(design.get(key, "1"))) for key in ("horizon", "censoring_groups")]
        results = {k: digest(own, code[GENERATOR], censoring) for k, own in results.items()}
    text_names = [*filter(study.is_named, study.names)]
    for values in study.points():
        with located(f"study {name}, scenario {describe(values)}"):
            key = digest(config.seed, make_generator(design, values).definition)
        for first in range(1, iterations + 1, BLOCK_ITERATIONS):
            yield Block(
                study=name,
                scenario_name=scenario_name(values),
                values=values,
                text_names=text_names,
                design=design,
                seed=config.seed,
                key=key,
                first=first,
                last=min(first + BLOCK_ITERATIONS - 1, iterations),
                null_draws=null_draws,
                results=results,
                custom_tests=custom_tests,
                custom_estimates=custom_estimates,
                user_code=code,
            )
