"""Run one step, as calling.py describes."""

import gc
import os
import sys
from pathlib import Path

from mroc.errors import InputError, collected_warnings, printed_warnings, spelt_for
from mroc.workflow import steps
from mroc.workflow.calling import Files


def main(name: str, *words: str) -> None:
    gc.set_threshold(100_000)  # imports make no garbage, and sweeping is a tenth of their time
    os.environ["MPLBACKEND"] = "agg"  # a notebook's backend may not exist outside it
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # a job has one core
    names, outputs = words[: words.index("--")], words[words.index("--") + 1 :]
    files = Files([Path(x) for x in sys.stdin.read().split("\n") if x], [Path(x) for x in outputs])
    # Planning has warned of the config and its files. These two can find something new.
    heed = printed_warnings if name in ("figure", "case_study") else collected_warnings
    with heed(), spelt_for("config"):
        try:
            getattr(steps, name)(files, *names)
        except (InputError, OSError) as error:
            sys.exit(f"Error: {error}")
    gc.freeze()  # skip the last sweep of the libraries' objects


if __name__ == "__main__":
    main(*sys.argv[1:])
