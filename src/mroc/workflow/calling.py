"""How a rule's shell command reaches its function in steps.py:

    printf '%s\\n' INPUT... | python -m mroc.workflow STEP [NAME...] -- OUTPUT...

The inputs go through a pipe, since thousands of blocks would not fit in a command's arguments.
"""

import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple


class Files(NamedTuple):
    input: list[Path]
    output: list[Path]


def call(step: Callable[..., None], *names: Callable[[], str] | Path) -> Callable[..., str]:
    """A rule's parameter: the command that runs the step with `names`, or else the wildcards."""

    # Snakemake repeats a job whose parameters change, as Python's path does when the project
    # moves, unless they are a function of the job's files. So this takes `output`.
    def command(wildcards: Any, output: Any) -> str:
        given = [name() if callable(name) else str(name) for name in names] or list(wildcards)
        # -P keeps a user's random.py from shadowing the real one.
        return shlex.join([sys.executable, "-P", "-m", __package__, step.__name__, *given, "--"])

    return command
