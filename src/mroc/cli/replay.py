"""`mroc replay`: one iteration of a run, with its traceback."""

import traceback
from pathlib import Path

import click

from mroc.errors import InputError, suggestion


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("scenario")
@click.argument("test")
@click.argument("iteration", type=click.IntRange(min=1))
def replay(folder: Path, scenario: str, test: str, iteration: int) -> None:
    """Repeat one ITERATION of a TEST or an estimate, and show its result or its traceback.

    SCENARIO is a folder under FOLDER/simulations, such as my_study/n_100. With `generator` as the
    TEST, only the sample is made.
    """
    from mroc.store.blocks import plan_blocks
    from mroc.store.run import Run
    from mroc.study.simulate import apply, sample_of
    from mroc.study.user_code import UserCodeError

    blocks = {f"{b.study}/{b.scenario_name}": b for b in plan_blocks(Run(folder).config)}
    if scenario not in blocks:
        raise InputError(f"the run has no scenario {scenario!r}. {suggestion(scenario, blocks, 5)}")
    block = blocks[scenario]
    if test not in (known := [*block.results, "generator"]):
        raise InputError(f"the scenario has no {test!r}. {suggestion(test, known)}")
    try:
        sample = sample_of(block.generator(), block.key, iteration)
        if test not in block.results:
            click.echo(f"{sample.n:,} subjects, with {sample.events:,} events")
            return
        rows = apply(block.method(test), sample, block.key, iteration, block.null_draws)
    except UserCodeError as error:
        if error.__cause__ is None:
            raise click.ClickException(f"{test} {error}") from None
        traceback.print_exception(error.__cause__)
        raise SystemExit(1) from None
    if block.kind(test) == "test":
        click.echo(f"p = {rows[test].values[1]}")
    else:
        click.echo("{} ({} to {})".format(*rows[test].values))
