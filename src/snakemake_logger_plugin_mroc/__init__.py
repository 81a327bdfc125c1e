"""A calm terminal for mroc's workflow: one progress bar, and every warning and error.

Snakemake finds a logger plug-in by the name of its package. Its full log stays in .snakemake/log/,
and `--logger-mroc-full` shows it.
"""

import logging
import re
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.settings import LogHandlerSettingsBase

_ROUTINE = LogEvent.WORKFLOW_STARTED, LogEvent.RESOURCES_INFO, LogEvent.RUN_INFO
_ROUTINE_WORDS = "Building DAG", "Using ", "Assuming ", "host: ", "Group jobs", "Config file"
_NOISE = (
    *("No SLURM account given", "No account was given", "Unable to guess SLURM account"),
    *(
        "Some jobs were triggered by provenance",
        "MinJobAge",
        "Cannot restore",
        "\n===== A Job preemption",
    ),
)
_UNWRITABLE_CACHE = re.compile(r"sourcecache.py.*makedirs.*Error: \[Errno \d+\] .*: ('.*')", re.S)
# The script has said why. Snakemake would add the command with which it started it.
_FAILED_SCRIPT = re.compile(r"CalledProcessError in file .*workflow/rules/\w+\.smk")
_NEWS = "Complete log", "Trying to restart", "Will exit after", "Terminating"


@dataclass
class LogHandlerSettings(LogHandlerSettingsBase):
    full: bool = field(default=False, metadata={"help": "Show Snakemake's full log."})


class LogHandler(LogHandlerBase):
    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        common = self.common_settings
        wants_all = common.verbose or common.printshellcmds or common.debug_dag
        self._shows_all = wants_all or getattr(self.settings, "full", False)
        self._stream = sys.stdout if common.stdout else sys.stderr
        self._progress: _Progress | None = None
        self._last = ""
        self._shown: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        event, text = getattr(record, "event", None), self.format(record)
        if missing := re.search(r"No rule to produce (.*) \(if you use", text):
            from mroc.workflow.handlers import hint_on_target

            if hint := hint_on_target(Path(missing[1])):
                text = f"Error: no rule makes {missing[1]}. {hint}"
        if self._shows_all or text.startswith(_NEWS):
            self._write(text)
        elif text.startswith(_NOISE) or _FAILED_SCRIPT.search(text):
            return
        elif cache := _UNWRITABLE_CACHE.search(text):
            self._write(
                f"Error: Snakemake cannot write its cache in {cache[1]}. Name a folder that you "
                "can write to, as in: export XDG_CACHE_HOME=$PWD/.cache"
            )
        elif self.common_settings.dryrun and record.levelno < logging.WARNING:
            self._show_dry_run(event, text)
        elif event in (LogEvent.JOB_ERROR, LogEvent.GROUP_ERROR):  # the run ends with the causes
            rule = getattr(record, "rule_name", None)
            cause = (getattr(record, "rule_msg", None) or "").partition("For further error")[0]
            line = f"A job of the rule {rule} failed. {cause[:500]}".strip()
            if rule and line != self._last:
                self._write(line)  # once for all the members of a group
        elif record.levelno >= logging.WARNING:
            self._write(text)
        elif seconds := getattr(record, "seconds_by_job", None):
            self._write(text)
            self._progress = _Progress(seconds, self._stream)
        elif self._progress is None:
            if event not in _ROUTINE and not text.startswith(_ROUTINE_WORDS):
                self._write(text)
        elif event == LogEvent.JOB_FINISHED:
            self._progress.advance(vars(record)["job_id"])

    def _show_dry_run(self, event: LogEvent | None, text: str) -> None:
        """The count of jobs by rule, once, and the reasons. Not each job."""
        is_of_a_job = event in (LogEvent.JOB_INFO, LogEvent.GROUP_INFO, LogEvent.SHELLCMD)
        is_routine = event == LogEvent.WORKFLOW_STARTED or text.startswith(_ROUTINE_WORDS)
        if not (is_of_a_job or is_routine or text in self._shown):
            self._shown.add(text)
            self._write(
                text.replace("check individual jobs above", "--logger-mroc-full lists each job")
            )

    def _write(self, text: str) -> None:
        from tqdm import tqdm

        if text and text != "None":
            tqdm.write(text, self._stream)
            self._stream.flush()
            self._last = text


class _Progress:
    """Weighted by each job's expected time. Without a terminal, a line for each tenth."""

    def __init__(self, seconds: dict[int, float], stream: Any) -> None:
        from tqdm import tqdm

        self._left, self._total, self._stream = dict(seconds), sum(seconds.values()), stream
        self._started, self._tenths = time.monotonic(), 0
        layout = "{percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
        options = {"smoothing": 0, "leave": False, "disable": None, "miniters": 0}
        self._bar = tqdm(total=self._total * (1 + 1e-9), bar_format=layout, file=stream, **options)  # type: ignore[call-overload]

    def advance(self, job: int) -> None:
        self._bar.update(self._left.pop(job, 0))
        done = 1 - sum(self._left.values()) / self._total
        if not self._left:
            self._bar.close()
        elif not self._stream.isatty() and int(10 * done) > self._tenths:
            self._tenths, spent = int(10 * done), time.monotonic() - self._started
            elapsed, left = map(self._bar.format_interval, (spent, spent * (1 - done) / done))
            print(f"{done:4.0%} done after {elapsed}, {left} left", file=self._stream, flush=True)
