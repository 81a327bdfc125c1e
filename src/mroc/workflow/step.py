"""What the scripts in workflow/scripts/ share. Each is given Snakemake's `snakemake` object."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mroc.errors import InputError, collected_warnings, spelt_for
from mroc.store import written
from mroc.store.run import PartOfRun, Run


@contextmanager
def step(snakemake: Any, can_warn: bool = False, how: str = "") -> Iterator[Run]:
    """The run whose config is the rule's first input. Only the rule's inputs open in it.

    The outputs enter the folder's list, with `how` they were made.
    """
    inputs, outputs = map(Path, snakemake.input), map(Path, snakemake.output)
    folder = Path(snakemake.input[0]).parent
    with logged(snakemake, can_warn), written.listing(folder, outputs, how):
        yield PartOfRun(folder, frozenset(inputs))


@contextmanager
def logged(snakemake: Any, can_warn: bool = False) -> Iterator[None]:
    """Send any error to the rule's log, and to the terminal.

    Planning has warned of the config and its files, so only a step that `can_warn` of something
    new is heard.
    """

    def say(text: str) -> None:
        with log.open("a", encoding="utf-8") as file:
            print(text, file=file)
        print(text, file=sys.stderr, flush=True)

    (log := Path(snakemake.log[0])).write_bytes(b"")
    try:
        with collected_warnings() as warnings, spelt_for("config"):
            yield
    except Exception as error:
        is_ours = not isinstance(error, InputError | OSError)
        say(traceback.format_exc() if is_ours else f"Error: {error}")
        raise SystemExit(1) from None
    for warning in warnings if can_warn else []:
        say(f"Warning: {warning}")
