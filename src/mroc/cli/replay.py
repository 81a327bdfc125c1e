"""`mroc replay`: one iteration of a run, with its traceback."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from mroc.errors import InputError, counted, suggestion

if TYPE_CHECKING:
    from mroc.store.run import Run
    from mroc.study.study import Scenario


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("scenario")
@click.argument("test")
@click.argument("iteration", type=click.IntRange(min=1))
def replay(folder: Path, scenario: str, test: str, iteration: int) -> None:
    """Repeat one ITERATION of a TEST or an estimate, and show it beside the stored value.

    SCENARIO is a folder under FOLDER/simulations, such as my_study/n_100. With `generator` as the
    TEST, only the sample is made.
    """
    from mroc.store.blocks import place_of
    from mroc.store.run import read_run
    from mroc.study.simulate import apply
    from mroc.study.user_errors import UserCodeError

    run = read_run(folder)
    studies = run.studies.values()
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
                form = "p = {1}" if test in study.tests else "{} ({} to {})"
                stored = _stored(run, chosen, test, iteration, model)
                found = (
                    f"{form.format(*values)}; stored: {form.format(*stored) if stored else 'none'}"
                )
            click.echo(f"{model}: {found}" if model else found)
    except UserCodeError as error:
        raise click.ClickException(f"{test} failed:\n{error.traceback}") from None


def _stored(
    run: "Run", scenario: "Scenario", result: str, iteration: int, model: str
) -> list[float]:
    from mroc.study.rows import FIELDS

    try:
        rows = run.rows(scenario.study.name, scenario.values)
    except InputError:  # as when the job failed
        return []
    rows = rows[(rows["iteration"] == iteration) & (rows["model"] == model if model else True)]
    columns = [f"{result}_{field}" for field in FIELDS[scenario.study.kind(result)]]
    return [float(value) for value in rows[columns].to_numpy().ravel()]
