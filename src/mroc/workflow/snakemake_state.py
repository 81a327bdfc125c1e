"""All that reads Snakemake's `workflow` object, which is not a public interface of Snakemake."""

import logging
import os
import shutil
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mroc.config.config import Config
from mroc.config.loading import CONFIG_FILE, config_from, load_config
from mroc.config.yaml_file import read_yaml
from mroc.errors import InputError, collected_warnings, counted, printed_warnings, spelt_for
from mroc.files import BUNDLE
from mroc.settings import check
from mroc.store.blocks import FINISHED
from mroc.store.reuse import other_libraries, repeats
from mroc.study.cost import duration
from mroc.study.streams import digest
from mroc.workflow import slurm
from mroc.workflow.folder import block_list, check_owner, lock
from mroc.workflow.handlers import refusing
from mroc.workflow.plan import AFRESH, Plan, load_plan
from mroc.workflow.planning import make_plan, other_step_seconds
from mroc.workflow.resources import Requests

_log = logging.getLogger("snakemake.logging")


def plan_for(workflow: Any, settings: Mapping[str, Any]) -> tuple[Plan, Config]:
    # A cluster job reads the Snakefile again, later. It must find the plan that was submitted.
    key, handed = (
        f"mroc_plan_{digest(workflow.modifier.namespace)[:8]}",
        workflow.config_settings.config,
    )
    if not workflow.is_main_process and key in handed:
        plan = load_plan(handed[key])
        os.environ |= {AFRESH: "1"} if AFRESH in handed else {}
        with collected_warnings():
            return plan, check(Config, plan.settings)

    with refusing(), printed_warnings(), spelt_for("config"):
        if workflow.storage_settings.default_storage_provider:
            raise InputError(
                "mroc's jobs need a folder that they all share. Leave out "
                "--default-storage-provider, and copy the results afterwards."
            )
        config, source = _config_and_source(workflow, settings)
        plan = make_plan(config, source)
        check_owner(plan)
    plan.save()
    if block_list(plan).exists():  # the file is an input of record_config, and must not look new
        os.utime(plan.file, (0, 1))
    _hand_to_jobs(workflow, key, str(plan.file))
    os.environ["PYTHONSAFEPATH"] = "1"  # see steps.command
    os.environ.pop(AFRESH, None)
    if workflow.modifier.is_main_snakefile():  # or jobs would open a file that is being edited
        workflow.config_settings.configfiles = []
    reused = other_libraries(plan.folder, plan.blocks.values())
    for line in repeats(plan.folder, plan.missing_blocks()) + reused:
        print(line, file=sys.stderr, flush=True)
    return plan, config


def _hand_to_jobs(workflow: Any, key: str, value: str) -> None:
    """As --config, since not every executor passes the environment on."""
    settings = workflow.config_settings
    settings.config_args = [*(settings.config_args or []), f"{key}={value}"]


def _config_and_source(workflow: Any, settings: Mapping[str, Any]) -> tuple[Config, Path | None]:
    files = [Path(file) for file in workflow.config_settings.configfiles]
    if not workflow.modifier.is_main_snakefile():
        files = [Path(file) for file in [*workflow.configfiles, *files]]
        if not settings:
            return load_config([]), None
        file = files[-1] if files else Path(workflow.modifier.namespace)
        return config_from(settings, file), None
    # The files are read afresh, since Snakemake merges them deeply and lets a repeated key pass.
    overrides = dict(workflow.config_settings.config)
    for key, _, text in (x.partition("=") for x in workflow.config_settings.config_args or []):
        if isinstance(overrides.get(key), int | float):  # it reads 2024_05 as 202405
            overrides[key] = text
    if CONFIG_FILE in settings:
        files[:1] = [Path(settings[CONFIG_FILE])]
    config = load_config(files, overrides)
    source = files[-1].resolve() if files else BUNDLE / "config" / "paper.yaml"
    if "name" in overrides or "name" in read_yaml(source):
        return config, None
    return config, source


def note_forcing(workflow: Any, plan: Plan) -> None:
    """Tell the jobs if simulations are forced, since they would otherwise reuse stored rows."""
    asked = workflow.dag_settings
    forced = [*asked.forcerun, *(asked.targets if asked.forcetargets else [])]
    is_forced = asked.forceall or any(
        str(x).endswith(("simulate", ".parquet")) and "power" not in Path(x).name for x in forced
    )
    if workflow.is_main_process and is_forced and AFRESH not in os.environ:
        os.environ[AFRESH] = "1"
        _hand_to_jobs(workflow, AFRESH, "1")
        print("Repeating stored simulations: they are forced.", file=sys.stderr, flush=True)
        if not workflow.dryrun:
            with refusing(), printed_warnings():
                lock(plan.folder)
            shutil.rmtree(plan.folder / FINISHED, ignore_errors=True)


def sets_own_runtime(workflow: Any) -> bool:
    return "runtime" in workflow.resource_settings.overwrite_resources.get("simulate", {})


def begin(workflow: Any, plan: Plan, requests: Requests) -> None:
    jobs = list(workflow.dag.needrun_jobs())
    simulations = [job for job in jobs if job.rule.name == "simulate"]
    job_name = getattr(workflow.scheduler._executor, "run_uuid", "")  # only Slurm's has one
    _count_compiling_once(workflow, requests)
    with refusing(), printed_warnings():
        lock(plan.folder)
        slurm.claim(plan.folder, job_name)
        if job_name:
            _try_requests(workflow, requests)
    plan.remove_earlier()

    seconds = {workflow.dag.jobid(job): other_step_seconds() for job in jobs}
    for job in simulations:
        block = plan.blocks["/".join(job.wildcards)]
        seconds[workflow.dag.jobid(job)] = plan.seconds(block, AFRESH in os.environ)
    at_once = (workflow.nodes if job_name else workflow.resource_settings.cores) or 1
    wait = duration(max(sum(seconds.values()) / at_once, *seconds.values()))
    _log.info(
        f"Running {counted(len(simulations), 'simulation job')} and "
        f"{len(jobs) - len(simulations):,} other steps, {at_once} at a time: about "
        f"{wait}{', plus queueing' if job_name else ''}.",
        extra={"seconds_by_job": seconds},
    )


def _submissions(workflow: Any) -> list[Any]:
    """The jobs and groups of jobs that would go to a cluster."""
    needed = [job for job in workflow.dag.needrun_jobs() if job.rule.name == "simulate"]
    return list(dict.fromkeys(workflow.dag.get_job_group(job) or job for job in needed))


def _count_compiling_once(workflow: Any, requests: Requests) -> None:
    for group in (x for x in _submissions(workflow) if x.is_group()):
        requests.followers |= set(sorted("/".join(job.wildcards) for job in group.jobs)[1:])
        group.attempt = group.attempt  # so that Snakemake asks for the resources again


def _try_requests(workflow: Any, requests: Requests) -> None:
    """Send Slurm the largest requests as its plug-in would, and then those of the retries."""
    from snakemake_executor_plugin_slurm.submit_string import get_submit_command

    executor, submissions = workflow.scheduler._executor, _submissions(workflow)

    def refusal(job: Any, attempt: int) -> str | None:
        first, job.attempt = job.attempt, attempt
        names = dict.fromkeys(["run_uuid", "comment_str"], "mroc")
        places = {"slurm_logfile": os.devnull, "workdir": workflow.workdir_init}
        payer = {
            "account": next(executor.get_account_arg(job)),
            "partition": executor.get_partition_arg(job),
        }
        command = get_submit_command(job, names | places | payer, workflow.executor_settings)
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
