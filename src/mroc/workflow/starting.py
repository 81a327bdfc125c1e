"""What happens when Snakemake reads the Snakefile, before any job."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

from mroc.config.config import Config
from mroc.errors import InputError, collected_warnings, printed_warnings, spelt_for
from mroc.runs.folder import (
    age_outdated,
    check_owner,
    is_recorded,
    lock,
    note_on_edits,
    note_on_other_blocks,
    retire_spare_blocks,
)
from mroc.runs.plan import Plan, load_plan
from mroc.runs.planning import make_plan
from mroc.settings import check
from mroc.study.streams import digest
from mroc.workflow import configuring
from mroc.workflow.command_line import flags
from mroc.workflow.handlers import refusing
from mroc.workflow.niceties import Niceties


class Start(NamedTuple):
    config: Config
    plan: Plan
    forced: str  # a name for this run if its simulations are forced, or else empty
    variable: str  # of the environment, which brings the last two to cluster jobs


def start(
    settings: Mapping[str, Any], default: Path, niceties: Niceties, module: str | None
) -> Start:
    """`module` is the name under which another workflow uses ours, if one does."""
    variable = f"MROC_PLAN_{digest(module)[:8]}"
    if flags().is_job and variable in os.environ:
        # A cluster job reads the Snakefile again, later. It must run the plan that was submitted.
        forced, _, file = os.environ[variable].partition(":")
        with collected_warnings():
            return Start(check(Config, (plan := load_plan(file)).settings), plan, forced, variable)

    with refusing(), printed_warnings(), spelt_for("config"):
        if flags().has_remote_storage:
            raise InputError(
                "mroc's jobs need a folder that they all share. Leave out "
                "--default-storage-provider, and copy the results afterwards."
            )
        if module is None:
            config, source = configuring.of_workflow(settings, default, niceties.config_files())
        else:
            config, source = configuring.of_module(settings, module, niceties.config_files()), None
        plan = _prepare(config, source)
    forced = f"forced-{uuid4().hex}" if flags().forces_simulations else ""
    os.environ[variable] = f"{forced}:{plan.file}"
    os.environ["MPLBACKEND"] = "agg"  # a notebook's backend may not exist outside it
    return Start(config, plan, forced, variable)


def _prepare(config: Config, source: Path | None) -> Plan:
    """Plan the run, and say what becomes of the rows that are stored."""
    plan = make_plan(config, source, flags().forces_simulations)
    check_owner(plan)
    plan.save()
    if is_recorded(plan):
        # The plan's file is the input of record_config. If it looked new, all would be made again.
        os.utime(plan.file, (0, 1))
        age_outdated(plan)
    if flags().deletes_outputs:
        if plan.folder.exists() and not flags().is_dry_run:
            lock(plan.folder)
            retire_spare_blocks(plan)
        return plan
    lines = [
        *(["Repeating stored simulations: they are forced."] if flags().forces_simulations else []),
        *plan.notes,
        *note_on_other_blocks(plan),
        *note_on_edits(plan),
    ]
    for line in lines:
        print(line, file=sys.stderr, flush=True)
    return plan
