"""What a run says when it is refused, when it begins, when it ends, and when it fails."""

import logging
import os
import sys
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from mroc.data.columns import check_workers
from mroc.errors import InputError, check_known, counted, list_values, printed_warnings, suggestion
from mroc.runs.folder import lock
from mroc.runs.plan import Plan
from mroc.runs.planning import other_step_seconds
from mroc.store import written
from mroc.store.superseded import release_secured, secure
from mroc.study.cost import duration
from mroc.workflow import slurm
from mroc.workflow.command_line import flags
from mroc.workflow.niceties import Niceties
from mroc.workflow.resources import Requests
from mroc.workflow.watchdog import Watchdog

_STARTED = time.time()

figure_names: list[str] = []  # the run's, for the hint on a target that no rule makes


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


def hint_on_target(target: Path) -> str | None:
    if figure_names and target.parent.name in ("", "figures") and target.stem not in figure_names:
        return suggestion(target.stem, [*figure_names, "figures", "tables", "simulations"])
    return None


def begin(plan: Plan, requests: Requests, niceties: Niceties) -> None:
    job_name = niceties.slurm_job_name()
    with refusing(), printed_warnings():
        lock(plan.folder)
        slurm.claim(plan.folder, job_name)
        if job_name:
            requests.most_growth = slurm.most_growth(*niceties.largest_requests())
            Watchdog(job_name, niceties.awaited).start()
    shadows = any(path.stem in sys.stdlib_module_names for path in Path().glob("*.py"))
    if shadows and not niceties.runs_locally():
        # A cluster job starts as `python -m snakemake`, which a random.py here would break.
        os.environ["PYTHONSAFEPATH"] = "1"
    plan.remove_earlier()
    if flags().forces_simulations and (listed := written.entries(plan.folder)):
        # If a block's file is the only target, record_config does not run to do this.
        written.replace(plan.folder, written.expired(listed))
    for block in plan.blocks.values():
        secure(plan.folder, block.path(plan.folder))
    if blocks := niceties.blocks_by_job():
        _announce(plan, blocks, niceties.jobs_at_once(), queues=bool(job_name))


def _announce(plan: Plan, blocks: Mapping[int, str | None], at_once: int, queues: bool) -> None:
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

    release_secured(plan.folder)
    folder, listed = plan.folder, written.entries(plan.folder)
    names = [path.relative_to(folder).as_posix() for path in results]
    if all(written.state(folder, name, listed) == "current" for name in ["report.md", *names]):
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
