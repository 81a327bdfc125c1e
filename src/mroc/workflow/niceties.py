"""All that is read of Snakemake beyond its documented interface. Nothing of it is written.

No result rests on these. If a later Snakemake takes a name away, each gives the answer that says
"unknown", and the run goes on without the nicety.
"""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

_GONE = AttributeError, ImportError, KeyError, TypeError


class Niceties:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    def config_files(self) -> list[Path]:
        """Those of a `configfile:` line or a profile too, which give a run its name."""
        with suppress(*_GONE):
            return [Path(file) for file in self._workflow.configfiles]
        return []

    def sets_own_runtime(self) -> bool:
        with suppress(*_GONE):
            return "runtime" in self._workflow.resource_settings.overwrite_resources["simulate"]
        return False

    def runs_locally(self) -> bool:
        with suppress(*_GONE):
            return not self._workflow.non_local_exec
        return False

    def group_sizes(self) -> dict[str, int]:
        with suppress(*_GONE):
            return dict(self._workflow.group_settings.group_components)
        return {}

    def jobs_at_once(self) -> int:
        with suppress(*_GONE):
            settings = self._workflow.resource_settings
            return int((settings.nodes if self.slurm_job_name() else settings.cores) or 1)
        return 1

    def blocks_by_job(self) -> dict[int, str | None]:
        """The number of each job that will run, with its block if it simulates."""
        with suppress(*_GONE):
            dag = self._workflow.dag
            return {dag.jobid(job): _block_of(job) for job in dag.needrun_jobs()}
        return {}

    def slurm_job_name(self) -> str:
        """The one name of all the jobs of a run on Slurm."""
        with suppress(*_GONE):
            return str(self._workflow.scheduler._executor.run_uuid)
        return ""

    def awaited(self) -> tuple[set[str], float]:
        """The Slurm jobs that Snakemake waits for, and the most seconds until it next looks."""
        with suppress(*_GONE):
            executor = self._workflow.scheduler._executor
            jobs = {str(job.external_jobid) for job in executor.active_jobs}
            return jobs, float(executor.next_seconds_between_status_checks)
        return set(), 0

    def largest_requests(self) -> tuple[set[str], int]:
        """The sbatch commands that ask for the most time and memory, and the number of retries."""
        with suppress(*_GONE):
            dag = self._workflow.dag
            jobs = [dag.get_job_group(job) or job for job in dag.needrun_jobs() if _block_of(job)]
            largest = [
                max(jobs, key=lambda job: job.resources.get(resource, 0))
                for resource in ("runtime", "mem_mb")
                if jobs
            ]
            return set(map(self._sbatch, largest)), self._workflow.execution_settings.retries
        return set(), 0

    def _sbatch(self, job: Any) -> str:
        from snakemake_executor_plugin_slurm.submit_string import get_submit_command
        from snakemake_executor_plugin_slurm.utils import set_gres_string

        executor = self._workflow.scheduler._executor
        how = {"run_uuid": "mroc", "comment_str": "mroc", "slurm_logfile": os.devnull}
        how |= {"workdir": "", "partition": executor.get_partition_arg(job)}
        how["account"] = next(executor.get_account_arg(job))
        command = get_submit_command(job, how, self._workflow.executor_settings)
        return str(command + set_gres_string(job))


def _block_of(job: Any) -> str | None:
    simulates = list(job.wildcards.keys()) == ["study", "scenario", "block"] and not job.input
    return "/".join(job.wildcards) if simulates else None
