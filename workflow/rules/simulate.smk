import sys

from mroc.workflow.patterns import one_of, unwatched
from mroc.workflow.resources import Requests

REQUESTS = Requests(PLAN)  # of a cluster


rule record_config:
    """Keep the whole config beside the results. Every later step reads that copy."""
    input:
        plan=PLAN.file,
    output:
        SETTINGS,
    log:
        RUN / "logs/record_config.log",
    priority: 10**9  # first, so that a failed iteration can be replayed from it
    localrule: True
    script:
        "../scripts/record_config.py"


rule simulate:
    """Run up to 2,500 iterations of one scenario: draw a sample, and apply each test to it."""
    output:
        BLOCK_FILE,
    log:
        RUN / "logs/simulate/{study}/{scenario}/{block}.log",
    wildcard_constraints:
        study=one_of(STUDIES),
        scenario="[^/]+",
        block=r"\d+-\d+\.[0-9a-f]+",
    priority: lambda wildcards: round(PLAN.seconds(block(wildcards)))  # the longest first
    group:
        cluster_group
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: REQUESTS.memory_mb(block(wildcards), attempt),
        runtime=lambda wildcards, attempt: REQUESTS.runtime_minutes(block(wildcards), attempt),
        turns=1,  # the Slurm profile allows one a job, so that a group's members run in turn
    params:
        python=unwatched(sys.executable),
        plan=unwatched(PLAN.file),
        forced=lambda wildcards, output: snakemake_state.forced_run(workflow),
    shell:
        # -P keeps a file of yours, such as random.py, from shadowing one of Python's.
        "{params.python:q} -P -m mroc.workflow.simulate --plan {params.plan:q}"
        " --block {wildcards.study:q}/{wildcards.scenario:q}/{wildcards.block}"
        " --forced={params.forced} --output {output:q} >{log:q} 2>&1"
