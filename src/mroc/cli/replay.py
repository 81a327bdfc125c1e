"""`mroc replay`: one iteration of a custom test."""

import traceback
from pathlib import Path

import click

from mroc.errors import InputError


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("scenario")
@click.argument("test")
@click.argument("iteration", type=click.IntRange(min=1))
def replay(folder: Path, scenario: str, test: str, iteration: int) -> None:
    """Run a custom TEST on one ITERATION's sample, and show its p-value or its traceback.

    SCENARIO is a folder under FOLDER/simulations, such as my_study/n_100.
    """
    from mroc.errors import suggestion
    from mroc.runs.plan import plan_blocks
    from mroc.runs.run import Run
    from mroc.simulation import simulate
    from mroc.simulation.sources import build_scenario, load_custom_test

    blocks = {f"{b.study}/{b.scenario}": b for b in plan_blocks(Run(folder).config)}
    if scenario not in blocks:
        raise InputError(f"the run has no scenario {scenario!r}. {suggestion(scenario, blocks, 5)}")
    block = blocks[scenario]
    if test not in block.custom_tests:
        raise InputError(f"{test!r} is not among the scenario's `custom_tests`. Name one that is.")
    source, _ = build_scenario(block.predictors, block.formulas, block.grid)
    function, _ = load_custom_test(test, block.custom_tests[test])
    try:
        row = simulate.replay(source, block.key, iteration, test, function)
    except Exception:
        traceback.print_exc()
        raise SystemExit(1) from None
    if row.error:
        raise click.ClickException(f"{test} {row.error}")
    click.echo(f"p = {row.pvalue}")
