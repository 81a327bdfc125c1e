"""What a run says when it is refused, when it ends, and when it fails."""

import logging
import re
import sys
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from mroc.data.columns import check_workers
from mroc.errors import InputError, check_known, counted, list_values, suggestion
from mroc.runs.folder import block_list
from mroc.runs.plan import Plan
from mroc.runs.planning import other_step_seconds
from mroc.study.cost import duration
from mroc.workflow import slurm

_STARTED = time.time()


@contextmanager
def refusing() -> Iterator[None]:
    """Show bad input as one message, without Snakemake's traceback."""
    try:
        yield
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr, flush=True)
        raise SystemExit(2) from None


def check_study(name: str, studies: Collection[str]) -> None:
    with refusing():
        check_known([name], list(studies), "simulations_of")


def suggest_figures(figures: Collection[str]) -> None:
    """Add the figures' names to Snakemake's error for a target that no rule makes."""

    def add_names(record: logging.LogRecord) -> bool:
        if missing := re.search(r"No rule to produce (.*) \(if you use", str(record.msg)):
            target = Path(missing[1])
            if target.parent.name in ("", "figures") and target.stem not in figures:
                hint = suggestion(target.stem, [*figures, "figures", "tables", "simulations"])
                record.msg = f"Error: no rule makes {target}. {hint}"
        return True

    logging.getLogger("snakemake.logging").addFilter(add_names)


def announce(plan: Plan, blocks: Mapping[int, str | None], at_once: int, queues: bool) -> None:
    """`blocks` has each job's number, with its block if it simulates. The logger draws the bar."""
    seconds = dict.fromkeys(blocks, other_step_seconds())
    simulations = {job: plan.blocks[name] for job, name in blocks.items() if name}
    for job, block in simulations.items():
        seconds[job] = plan.seconds(block, afresh=block.path(plan.folder).exists())
    cores = at_once if queues else min(at_once, check_workers(-1))
    wait = duration(max(sum(seconds.values()) / cores, *seconds.values()))
    logging.getLogger("snakemake.logging").info(
        f"Running {counted(len(simulations), 'simulation job')} and "
        f"{len(blocks) - len(simulations):,} other steps, {at_once} at a time"
        f"{f' on {cores} cores' if cores < at_once else ''}: about "
        f"{wait}{', plus queueing' if queues else ''}.",
        extra={"seconds_by_job": seconds},
    )


def finish(plan: Plan, results: Collection[Path]) -> None:
    from mroc.report.run_report import closing_words
    from mroc.store.run import Run

    report, listed = plan.folder / "report.md", block_list(plan)
    is_whole = all(path.exists() for path in [report, listed, *results])
    if is_whole and report.stat().st_mtime >= listed.stat().st_mtime:
        print(closing_words(Run(plan.folder)), flush=True)
    elif new := [x for x in results if x.exists() and x.stat().st_mtime >= _STARTED]:
        figures = [path for path in new if path.parent.name == "figures"]
        print(f"Wrote {list_values(figures or new, most=4)}", flush=True)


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
