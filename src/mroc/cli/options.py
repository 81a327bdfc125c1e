"""The options that say how to read a cohort, which several commands share."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from mroc.errors import InputError


class _Output(click.Path):
    """The shell leaves the ~ in --output=~/x as it is."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(os.path.expanduser(value), param, ctx)  # noqa: PTH111


OUTPUT_FILE = _Output(dir_okay=False, path_type=Path)
OUTPUT_FOLDER = _Output(file_okay=False, path_type=Path)
_PLOT_TYPES = ".png", ".pdf", ".svg"


def check_picture(plot: Path | None) -> None:
    if plot and plot.suffix.lower() not in _PLOT_TYPES:
        raise InputError(f"--plot {plot}: end the name with one of {', '.join(_PLOT_TYPES)}.")


def whole(_: click.Context, option: click.Parameter, value: str | None) -> int | None:
    from mroc.study.values import whole_number

    try:
        return None if value is None else whole_number(value)
    except InputError as error:
        raise click.BadParameter(str(error), param=option) from None


def _number(_: click.Context, option: click.Parameter, value: str | None) -> float | None:
    from mroc.study.values import number

    try:
        return None if value is None else number(value)
    except InputError as error:
        raise click.BadParameter(str(error), param=option) from None


def _groups(context: click.Context, option: click.Parameter, value: str) -> int | str:
    return "auto" if value.lower() == "auto" else int(click.INT(value, option, context))


_READING = [
    click.option(
        "--event", metavar="VALUE", help="The outcome value that marks an event, such as Dead."
    ),
    click.option(
        "--scale",
        type=click.Choice(["risk", "percent", "logit"]),
        default="risk",
        help="What the risk columns hold.",
    ),
    click.option(
        "--missing",
        multiple=True,
        metavar="VALUE",
        help="A code for a missing value, such as -99, or status=9 for one column. Repeat it for "
        "several.",
    ),
    click.option("--drop-missing", is_flag=True, help="Drop rows with a missing outcome or risk."),
    click.option("--time", metavar="COLUMN", help="Follow-up times, if outcomes are censored."),
    click.option(
        "--horizon",
        callback=_number,
        metavar="T",
        help="The time by which the risks predict the event, in the unit of --time.",
    ),
    click.option(
        "--competing",
        multiple=True,
        metavar="VALUE",
        help="An outcome value that marks a competing event.",
    ),
    click.option(
        "--censored",
        multiple=True,
        metavar="VALUE",
        help="An outcome value that marks censoring, if several do. Repeat it for each.",
    ),
    click.option(
        "--censoring-groups",
        default="1",
        callback=_groups,
        metavar="K",
        help="Estimate censoring within K groups of risk. auto chooses K.",
    ),
]


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_READING):
        command = option(command)
    return command


def check_not_an_input(path: Path | None, inputs: Sequence[str | None]) -> None:
    files = [
        Path(name) for file in inputs if file for name in (file, file.rpartition("#")[0]) if name
    ]
    if path and path.exists() and any(file.exists() and path.samefile(file) for file in files):
        raise InputError(f"{path} is an input file. Choose another name for the output.")
