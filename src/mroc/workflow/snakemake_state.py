"""All that reads Snakemake's `workflow` object, which is not a public interface of Snakemake."""

import os
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from uuid import uuid4

from snakemake.persistence import PersistenceBase

from mroc.config.config import Config
from mroc.config.loading import config_from, load_config
from mroc.errors import InputError, collected_warnings, printed_warnings, spelt_for
from mroc.runs.folder import lock
from mroc.runs.plan import Plan, load_plan
from mroc.settings import check
from mroc.study.streams import digest
from mroc.workflow import slurm
from mroc.workflow.handlers import announce, refusing
from mroc.workflow.resources import Requests
from mroc.workflow.starting import config_as_typed, prepare, shield_standard_library

_FORCED = "mroc_forced_run"


def plan_for(workflow: Any, settings: Mapping[str, Any]) -> tuple[Plan, Config]:
    # A cluster job reads the Snakefile again, later. It must find the plan that was submitted.
    key = f"mroc_plan_{digest(workflow.modifier.namespace)[:8]}"
    if not workflow.is_main_process and key in workflow.config_settings.config:
        plan = load_plan(workflow.config_settings.config[key])
        with collected_warnings():
            return plan, check(Config, plan.settings)

    with refusing(), printed_warnings(), spelt_for("config"):
        if workflow.storage_settings.default_storage_provider:
            raise InputError(
                "mroc's jobs need a folder that they all share. Leave out "
                "--default-storage-provider, and copy the results afterwards."
            )
        config, source = _config_and_source(workflow, settings)
        plan = prepare(config, source, workflow.output_settings.dryrun)
    os.environ["MPLBACKEND"] = "agg"  # a notebook's backend may not exist outside it
    _hand_to_jobs(workflow, key, str(plan.file))
    if workflow.modifier.is_main_snakefile():  # or jobs would open a file that is being edited
        workflow.config_settings.configfiles = []
    _keep_blocks_through_upgrades()
    return plan, config


def _keep_blocks_through_upgrades() -> None:
    """A block's name says all that decides it. Snakemake would repeat it for a reworded rule."""

    def but_for_blocks(has_changed: Any) -> Any:
        return lambda self, job, file=None: [] if _simulates(job) else has_changed(self, job, file)

    PersistenceBase.code_changed = but_for_blocks(PersistenceBase.code_changed)
    PersistenceBase.params_changed = but_for_blocks(PersistenceBase.params_changed)


def _hand_to_jobs(workflow: Any, key: str, value: str) -> None:
    """As --config, since not every executor passes the environment on."""
    settings = workflow.config_settings
    settings.config_args = [*(settings.config_args or []), f"{key}={value}"]


def _config_and_source(workflow: Any, settings: Mapping[str, Any]) -> tuple[Config, Path | None]:
    given = workflow.config_settings
    in_snakefile = [file for file in workflow.configfiles if file not in given.configfiles]
    if not workflow.modifier.is_main_snakefile():
        file = Path([workflow.modifier.namespace, *in_snakefile, *given.configfiles][-1])
        return config_from(settings, file) if settings else load_config([]), None
    files = given.configfiles or (in_snakefile if {"studies", "extends"} & {*settings} else [])
    return config_as_typed([*map(Path, files)], given.config, given.config_args or [], settings)


def forced_run(workflow: Any) -> str:
    """A name for this run if simulations are forced, since jobs would otherwise reuse rows."""
    asked, handed = workflow.dag_settings, workflow.config_settings.config
    forced = [*asked.forcerun, *(asked.targets if asked.forcetargets else [])]
    is_forced = asked.forceall or any(
        re.search(r"simulate$|simulations/.*parquet$", str(name)) for name in forced
    )
    if workflow.is_main_process and is_forced and _FORCED not in handed:
        handed[_FORCED] = f"forced-{uuid4().hex}"
        _hand_to_jobs(workflow, _FORCED, handed[_FORCED])
        print("Repeating stored simulations: they are forced.", file=sys.stderr, flush=True)
    return str(handed.get(_FORCED, ""))


def sets_own_runtime(workflow: Any) -> bool:
    return "runtime" in workflow.resource_settings.overwrite_resources.get("simulate", {})


def _simulates(job: Any) -> bool:
    return list(job.wildcards.keys()) == ["study", "scenario", "block"] and not job.input


def begin(workflow: Any, plan: Plan, requests: Requests) -> None:
    dag, executor = workflow.dag, workflow.scheduler._executor
    jobs, job_name = list(dag.needrun_jobs()), getattr(executor, "run_uuid", "")  # only Slurm's
    submissions = list(dict.fromkeys(dag.get_job_group(x) or x for x in jobs if _simulates(x)))
    for group in (job for job in submissions if job.is_group()):  # a group compiles only once
        requests.followers |= set(sorted("/".join(job.wildcards) for job in group.jobs)[1:])
        group.attempt = group.attempt  # so that Snakemake asks for the resources again
    with refusing(), printed_warnings():
        lock(plan.folder)
        slurm.claim(plan.folder, job_name)
        if job_name:
            slurm.watch(job_name)
            _try_requests(workflow, submissions, requests)
    if workflow.non_local_exec:
        shield_standard_library()
    plan.remove_earlier()
    blocks = {dag.jobid(job): "/".join(job.wildcards) if _simulates(job) else None for job in jobs}
    at_once = workflow.nodes if job_name else workflow.resource_settings.cores
    announce(plan, blocks, at_once or 1, queues=bool(job_name))


def _try_requests(workflow: Any, submissions: list[Any], requests: Requests) -> None:
    """Send Slurm the largest requests as its plug-in would, and then those of the retries."""
    from snakemake_executor_plugin_slurm.submit_string import get_submit_command

    executor = workflow.scheduler._executor

    def refusal(job: Any, attempt: int) -> str | None:
        first, job.attempt = job.attempt, attempt
        how = {"run_uuid": "mroc", "comment_str": "mroc", "slurm_logfile": os.devnull}
        how |= {"workdir": workflow.workdir_init, "partition": executor.get_partition_arg(job)}
        how["account"] = next(executor.get_account_arg(job))
        command = get_submit_command(job, how, workflow.executor_settings)
        job.attempt = first
        return slurm.refusal(command)

    largest = {
        max(submissions, key=lambda job: job.resources.get(name, 0))
        for name in ("runtime", "mem_mb")
        if submissions
    }
    for attempt in range(1, workflow.execution_settings.retries + 2):
        if words := next(filter(None, (refusal(job, attempt) for job in largest)), None):
            if attempt == 1:
                raise InputError(words)
            requests.most_growth = attempt - 1
            break
