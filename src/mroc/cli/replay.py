"""`mroc replay`: one iteration of a run, with its traceback."""

from pathlib import Path

import click

from mroc.errors import InputError, counted, suggestion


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
    from mroc.store.blocks import place_of
    from mroc.store.run import Run
    from mroc.study.simulate import apply
    from mroc.study.user_code import UserCodeError

    studies = Run(folder).studies.values()
    places = {place_of(study.name, x.values): x for study in studies for x in study}
    if scenario not in places:
        raise InputError(f"the run has no scenario {scenario!r}. {suggestion(scenario, places, 5)}")
    chosen, study = places[scenario], places[scenario].study
    if test not in (known := [*study.results, "generator"]):
        raise InputError(f"the scenario has no {test!r}. {suggestion(test, known)}")
    try:
        for model, (sample, _) in chosen.models(iteration).items():
            found = f"{counted(sample.n, 'subject')}, with {counted(sample.events, 'event')}"
            if test in study.results:
                values = apply(study.method(test), sample, chosen, iteration)[test].values
                found = (
                    f"p = {values[1]}" if test in study.tests else "{} ({} to {})".format(*values)
                )
            click.echo(f"{model}: {found}" if model else found)
    except UserCodeError as error:
        raise click.ClickException(f"{test} failed:\n{error.traceback}") from None
