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
from mroc.errors import collected_warnings, counted, printed_warnings, spelt_for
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

_log = logging.getLogger("snakemake.logging")


def plan_for(workflow: Any, settings: Mapping[str, Any]) -> tuple[Plan, Config]:
    # A cluster job reads the Snakefile again, later. It must find the plan that was submitted.
    variable = f"MROC_PLAN_{digest(workflow.modifier.namespace)[:8]}"
    if not workflow.is_main_process and variable in os.environ:
        plan = load_plan(os.environ[variable])
        with collected_warnings():
            return plan, check(Config, plan.settings)

    with refusing(), printed_warnings(), spelt_for("config"):
        config, source = _config_and_source(workflow, settings)
        plan = make_plan(config, source)
        check_owner(plan)
    plan.save()
    if block_list(plan).exists():  # the file is an input of record_config, and must not look new
        os.utime(plan.file, (0, 1))
    os.environ |= {variable: str(plan.file), "PYTHONSAFEPATH": "1"}  # see steps.command
    os.environ.pop(AFRESH, None)
    if workflow.modifier.is_main_snakefile():  # or jobs would open a file that is being edited
        workflow.config_settings.configfiles = []
    reused = other_libraries(plan.folder, plan.blocks.values())
    for line in repeats(plan.folder, plan.missing_blocks()) + reused:
        print(line, file=sys.stderr, flush=True)
    return plan, config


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
        print("Repeating stored simulations: they are forced.", file=sys.stderr, flush=True)
        if not workflow.dryrun:
            shutil.rmtree(plan.folder / FINISHED, ignore_errors=True)


def sets_own_runtime(workflow: Any) -> bool:
    return "runtime" in workflow.resource_settings.overwrite_resources.get("simulate", {})


def begin(workflow: Any, plan: Plan) -> None:
    jobs = list(workflow.dag.needrun_jobs())
    simulations = [job for job in jobs if job.rule.name == "simulate"]
    job_name = getattr(workflow.scheduler._executor, "run_uuid", "")  # only Slurm's has one
    with refusing():
        lock(plan.folder)
        slurm.claim(plan.folder, job_name)
        if job_name and simulations:
            asked = max((job.resources for job in simulations), key=lambda x: x.mem_mb)
            slurm.check_request(
                asked.get("slurm_partition"), asked.get("slurm_account"), asked.mem_mb
            )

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
