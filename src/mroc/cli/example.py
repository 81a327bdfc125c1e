"""`mroc example`: a small cohort to try `mroc validate` on."""

from pathlib import Path

import click

from mroc.files import BUNDLE, copy_new


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path), default=".")
def example(folder: Path) -> None:
    """Write two small simulated cohorts, cohort.csv and development.csv, into FOLDER."""
    for name in "cohort.csv", "development.csv":
        click.echo(f"Wrote {copy_new(BUNDLE / 'config' / 'examples' / name, folder / name)}")
