"""The `mroc` command, one file a subcommand. Each imports its heavy libraries only when it runs."""

import os
import sys
from collections import Counter
from io import TextIOWrapper
from typing import Any

import click

from mroc import __version__, start_up
from mroc.cli.agree import agree
from mroc.cli.check import check
from mroc.cli.example import example
from mroc.cli.figures import figures
from mroc.cli.init import init
from mroc.cli.pack import pack
from mroc.cli.replay import replay
from mroc.cli.run import run
from mroc.cli.update import update
from mroc.cli.validate import validate
from mroc.cli.verify import verify
from mroc.errors import InputError, printed_warnings, spelt_for, warn


class _BadInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        name, command, rest = super().resolve_command(ctx, args)
        if command:
            trial = click.Context(command, ctx, resilient_parsing=True, **command.context_settings)
            values, _, given = command.make_parser(trial).parse_args(list(rest))
            for option, count in Counter(given).items():
                if count > 1 and not (option.multiple or getattr(option, "is_flag", False)):
                    used = values[str(option.name)]
                    warn(
                        f"{option.opts[0]} is given {count} times. Only the last, {used}, is used."
                    )
        return name, command, rest

    def invoke(self, ctx: click.Context) -> Any:
        os.environ["MPLBACKEND"] = "agg"  # a notebook's backend may not exist outside it
        if isinstance(sys.stdout, TextIOWrapper):  # a console that lacks a letter shows its code
            sys.stdout.reconfigure(errors="backslashreplace")
        start_up.sweep_seldom()
        try:
            with printed_warnings() as ctx.obj, spelt_for("config"):
                return super().invoke(ctx)
        except BrokenPipeError:
            raise  # Click ends quietly, as a reader such as `head` expects
        except (InputError, OSError) as error:
            raise _BadInput(str(error)) from None


@click.group(
    cls=_Commands,
    commands=[agree, check, example, figures, init, pack, replay, run, update, validate, verify],
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
@click.version_option(__version__)
def main() -> None:
    """Test a risk model's calibration with the model-based ROC curve, or simulate such tests."""
