"""What a run says when it is refused, when it ends, and when it fails."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from mroc.errors import InputError
from mroc.workflow import slurm
from mroc.workflow.folder import block_list
from mroc.workflow.plan import Plan

_STARTED = time.time()


@contextmanager
def refusing() -> Iterator[None]:
    """Show bad input as one message, without Snakemake's traceback."""
    try:
        yield
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr, flush=True)
        raise SystemExit(2) from None


def finish(plan: Plan, results: Iterable[Path]) -> None:
    from mroc.report.run_report import closing_words
    from mroc.store.run import Run

    report, listed = plan.folder / "report.md", block_list(plan)
    if all(path.exists() for path in results) and report.stat().st_mtime >= listed.stat().st_mtime:
        print(closing_words(Run(plan.folder)), flush=True)


def show_causes(plan: Plan) -> None:
    """A job writes to its log only when something is wrong."""
    for line in slurm.failed_jobs(plan.folder):
        print(line, file=sys.stderr, flush=True)
    logs = [
        (log.stat().st_mtime, log)
        for log in (plan.folder / "logs").rglob("*.log")
        if log.stat().st_size
    ]
    for _, log in sorted(x for x in logs if x[0] >= _STARTED)[-3:]:
        lines = log.read_text(errors="replace").splitlines()
        print(f"\nFrom {log}:", *lines[-12:], sep="\n  ", file=sys.stderr, flush=True)
