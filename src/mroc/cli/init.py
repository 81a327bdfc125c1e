"""`mroc init`: a commented config to start from."""

import shlex
from pathlib import Path

import click

from mroc.files import BUNDLE, copy_new


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
def init(folder: Path) -> None:
    """Write a commented starter config into FOLDER."""
    path = copy_new(BUNDLE / "config" / "examples" / "study.yaml", folder / "study.yaml")
    click.echo(f"Wrote {path}. Edit it, then: mroc run {shlex.quote(str(path))} --cores 2")
