"""`mroc verify`: confirm a run's results by computing them again."""

import shlex
from pathlib import Path

import click

_MOST_SHOWN = 30


@click.command()
@click.argument("folder", type=click.Path(exists=True, path_type=Path))
@click.option("--all", "everything", is_flag=True, help="Compute every iteration again.")
def verify(folder: Path, everything: bool) -> None:
    """Check the run in FOLDER, in a minute or two. Exits with 1 if anything differs.

    It computes some rows of every block again, and makes the tables, report and figures again.
    Without rows, it simulates whole scenarios. It changes nothing, but it runs the run's own code.
    """
    from mroc.errors import InputError, counted
    from mroc.store.replay import TOLERANCE
    from mroc.supplement import verifying

    if folder.suffix.lower() == ".zip" and folder.is_file():
        command = shlex.join(["python", "-m", "zipfile", "-e", str(folder), "."])
        raise InputError(f"Unpack it first, with `{command}`, and name the folder that it gives.")
    ledger = verifying.verify(folder, everything)
    for line in [*ledger.remarks, *ledger.accounts()]:
        click.echo(line)
    if differences := [line for lines in ledger.differences.values() for line in lines]:
        for line in differences[:_MOST_SHOWN]:
            click.echo(f"Differs: {line}")
        click.echo(f"Found {counted(len(differences), 'difference')}.")
        raise SystemExit(1)
    click.echo(f"Nothing differs, within a relative tolerance of {TOLERANCE:g}.")
