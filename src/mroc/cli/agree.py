"""`mroc agree`: a run against a published table, or against another run."""

from pathlib import Path

import click

from mroc.cli.options import OUTPUT_FILE, check_not_an_input, check_picture, whole
from mroc.errors import spelt_for


@click.command()
@click.argument("ours")
@click.argument("theirs")
@click.option(
    "--iterations",
    callback=whole,
    metavar="N",
    help="Theirs, unless their table has that column or `mcse`.",
)
@click.option("--percent", is_flag=True, help="Their rates are percentages.")
@click.option("--plot", type=OUTPUT_FILE, help="Draw the differences in this file.")
@click.option("--json", "as_json", is_flag=True, help="Print everything as JSON.")
def agree(
    ours: str, theirs: str, iterations: int | None, percent: bool, plot: Path | None, as_json: bool
) -> None:
    """Judge whether OURS and THEIRS agree within Monte Carlo error. Exits with 1 if they differ.

    Each is a run's folder or a table: long, like power.csv, or with a column for each test.
    """
    from mroc.agreeing.agreement import agreement
    from mroc.files import to_json

    check_not_an_input(plot, [ours, theirs])
    check_picture(plot)
    with spelt_for("command"):
        found = agreement(ours, theirs, iterations=iterations, percent=percent)
    click.echo(to_json(found.to_dict(), indent=2) if as_json else str(found))
    if plot:
        from mroc.agreeing.plot import plot_agreement
        from mroc.style.saving import save

        save(plot_agreement(found).get_figure(root=True), plot)  # type: ignore[arg-type]
    if not found.agrees:
        raise SystemExit(1)
