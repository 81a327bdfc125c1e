"""`mroc pack`: a run as a paper's supplement."""

from pathlib import Path

import click

from mroc.cli.options import OUTPUT_FILE
from mroc.errors import InputError


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--output", type=OUTPUT_FILE, required=True, help="The zip file to write.")
@click.option(
    "--with-data", is_flag=True, help="Include data files, which may be patients' records."
)
@click.option(
    "--add",
    "added",
    multiple=True,
    type=click.Path(exists=True, path_type=Path),
    help="A file or folder of your own to include. Repeat it for several.",
)
def pack(folder: Path, output: Path, with_data: bool, added: tuple[Path, ...]) -> None:
    """Write the run in FOLDER as one zip file, with its code and how to verify it."""
    from mroc.store.run import read_run
    from mroc.supplement import packing

    if output.suffix.lower() != ".zip":
        raise InputError(f"--output {output}: end the name with .zip.")
    left_out = packing.pack(read_run(folder), output, with_data, added)
    click.echo(f"Wrote {output}")
    if left_out.private:
        names = ", ".join(left_out.private)
        click.echo(
            f"Listed by digest only, as they may show patients: {names}. --with-data includes them."
        )
    if left_out.users_own:
        click.echo(
            f"Left out, as your own: {', '.join(left_out.users_own)}. --add FILE includes one."
        )
