"""`mroc init`: a commented config to start from."""

import shlex
from pathlib import Path

import click

from mroc.files import BUNDLE, copy_new

_EXAMPLES = {
    "study": ["study.yaml"],
    "overfitting": ["overfitting.yaml", "overfitting.py"],
    "miscalibrations": ["miscalibrations.yaml"],
    "own_test": ["own_test.yaml", "own_test.py"],
    "enter_benchmark": ["enter_benchmark.yaml", "enter_benchmark.py"],
    "rival_in_r": ["rival_in_r.yaml", "rival_in_r.R"],
    "shrinkage": ["shrinkage.yaml", "shrinkage.py"],
    "standard_errors": ["standard_errors.yaml", "standard_errors.py"],
}
_SCHEMA = "config.schema.json"


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--example",
    type=click.Choice(list(_EXAMPLES)),
    default="study",
    help="A plain grid; a model fitted in Python; a table of named faults; a test of your own; "
    "your test in the benchmark, in Python or R; several models on each sample; or two standard "
    "errors compared.",
)
def init(folder: Path, example: str) -> None:
    """Write a commented starter config into FOLDER, with a schema for your editor."""
    paths = [copy_new(BUNDLE / "config" / "examples" / x, folder / x) for x in _EXAMPLES[example]]
    if not (folder / _SCHEMA).exists():
        copy_new(BUNDLE / "workflow" / "schemas" / _SCHEMA, folder / _SCHEMA)
    config = shlex.quote(str(paths[0]))
    click.echo(f"Wrote {', '.join(map(str, paths))}. Edit it, then: mroc run {config} --cores 2")
    if example == "study":
        click.echo(f"Other starting points: --example {', '.join(list(_EXAMPLES)[1:])}")
