"""`mroc verify`: confirm a run's results by computing them again."""

import shlex
from pathlib import Path

import click

_MOST_SHOWN = 30


@click.command()
@click.argument("folder", type=click.Path(exists=True, path_type=Path))
@click.option("--all", "everything", is_flag=True, help="Compute every iteration again.")
def verify(folder: Path, everything: bool) -> None:
    """Check the run in FOLDER, in about a minute. Exits with 1 if anything differs.

    It computes some rows of every block again, and rebuilds the tables from the rows. Without
    rows, it simulates whole scenarios. It changes nothing, but it runs the run's own code.
    """
    from mroc.errors import InputError, counted
    from mroc.store.replay import TOLERANCE
    from mroc.store.run import UncheckedRun
    from mroc.supplement import verifying

    if folder.suffix.lower() == ".zip" and folder.is_file():
        command = shlex.join(["python", "-m", "zipfile", "-e", str(folder), "."])
        raise InputError(f"Unpack it first, with `{command}`, and name the folder that it gives.")
    run = UncheckedRun(folder)
    found = verifying.verify(run, everything)
    for line in [*found.checked, *found.unchecked]:
        click.echo(line)
    if others := verifying.other_versions(run):
        click.echo(
            f"The run had other versions, which may give other numbers: {', '.join(others)}."
        )
    for line in found.differences[:_MOST_SHOWN]:
        click.echo(f"Differs: {line}")
    if found.differences:
        click.echo(f"Found {counted(len(found.differences), 'difference')}.")
        raise SystemExit(1)
    if not found.checked:
        raise click.UsageError("Nothing in this folder can be checked.")
    click.echo(f"Nothing differs, within a relative tolerance of {TOLERANCE:g}.")
