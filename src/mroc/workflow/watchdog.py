"""Watch a run's jobs on Slurm, so that it never waits for one that will not come.

Snakemake's plug-in waits for a job in any state that it does not know as an end. It takes PREEMPTED
for running, does not know sacct's "CANCELLED by 1000", and never gives up on a job that Slurm has
forgotten.
"""

import logging
import os
import re
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Thread

from mroc.workflow import slurm

_SECONDS_BETWEEN_LOOKS = 10
_MARGIN = 15  # seconds for the plug-in's own look
_PATIENCE = 600  # seconds, with a job that may have ended well: the accounts can lag that long

_GOING = {"PENDING", "CONFIGURING", "RUNNING", "COMPLETING", "SUSPENDED", "STOPPED", "SIGNALING"}
_GOING |= {"REQUEUED", "REQUEUE_FED", "RESIZING", "STAGE_OUT"}
_PASSING = {"None", "Priority", "Resources", "BeginTime", "Prolog", "Cleaning"}  # reasons to wait
_LASTING = re.compile(r"held(?!User)|NeverSatisfied|BadConstraints", re.I)  # and those that stay
_ENDS = {
    "TIMEOUT": "ran out of time",
    "OUT_OF_MEMORY": "ran out of memory",
    "NODE_FAIL": "lost its node",
    "PREEMPTED": "had to make way for another",
    "CANCELLED": "was cancelled",
}


@dataclass
class Watchdog:
    job_name: str
    awaited: Callable[[], tuple[set[str], float]]  # Snakemake's jobs, and when it next looks
    _said: set[str] = field(default_factory=set)
    _deadlines: dict[str, float] = field(default_factory=dict)  # by each job that has ended

    def start(self) -> None:
        Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while True:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            if reason := self.look(time.monotonic()):
                print(f"Error: {reason}", file=sys.stderr, flush=True)
                os._exit(1)  # a run in the background ignores Ctrl-C's signal

    def look(self, now: float) -> str | None:
        """Say what is new, and queue preempted jobs again. Gives the reason to stop, if any."""
        if (queue := slurm.queue(self.job_name)) is None:  # the controller may come back
            return None
        awaited, seconds = self.awaited()
        going = {job for job, (state, why) in queue.items() if _is_going(state, why)}
        for job, (state, why) in queue.items():
            self._tell(job, state, why)
            if state == "PREEMPTED" and job in awaited:
                going |= {job} if slurm.ask("scontrol", "requeue", job) is not None else set()

        self._deadlines = {job: x for job, x in self._deadlines.items() if job not in going}
        for job in awaited - going:
            self._deadlines.setdefault(job, now + seconds + _MARGIN)
        if going or not awaited or any(now < self._deadlines[job] for job in awaited):
            return None
        known, job = slurm.states(self.job_name), min(awaited)
        in_doubt = [x for x in awaited if known.get(x, "COMPLETED") == "COMPLETED"]
        if any(now < self._deadlines[x] + _PATIENCE for x in in_doubt):
            return None
        state, why = queue.get(job, (known.get(job, "nothing"), "None"))
        return (
            f"Slurm says {state}{'' if why == 'None' else f' ({why})'} of job {job}, which "
            "Snakemake would wait for without end. Finished work is kept, and the same command "
            "goes on from there."
        )

    def _tell(self, job: str, state: str, why: str) -> None:
        """Snakemake says neither why a job cannot start, nor why it was ended."""
        if state in _ENDS:
            topic, words = job, f"Slurm's job {job} {_ENDS[state]} ({state})."
        elif state == "PENDING" and why not in _PASSING:
            topic = why
            words = (
                f"Slurm cannot start job {job} for now. Its reason: {why}. The run waits; if that "
                f"reason will not pass, stop it with Ctrl-C. {slurm.LIMITS}"
            )
        else:
            return
        if topic not in self._said:
            self._said.add(topic)
            logging.getLogger("snakemake.logging").warning(words)


def _is_going(state: str, why: str) -> bool:
    return state in _GOING and not _LASTING.search(why)
