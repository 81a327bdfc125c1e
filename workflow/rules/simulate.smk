import sys

from mroc.workflow.patterns import one_of, unwatched
from mroc.workflow.resources import Requests

REQUESTS = Requests(PLAN, NICETIES)  # of a cluster


rule record_config:
    """Keep the whole config beside the results. Every later step reads that copy."""
    input:
        plan=PLAN.file,
    output:
        update(RUN / "config.yaml"),  # so that one that was edited can be set aside
        block_list(PLAN),
    log:
        RUN / "logs/record_config.log",
    priority: 10**9  # first, so that a failed iteration can be replayed from it
    localrule: True
    script:
        "../scripts/record_config.py"


rule simulate:
    """Run up to 2,500 iterations of one scenario: draw a sample, and apply each test to it."""
    output:
        update(BLOCK_FILE),  # so that Snakemake does not delete the old rows first
    log:
        RUN / "logs/simulate/{study}/{scenario}/{block}.log",
    wildcard_constraints:
        study=one_of(STUDIES),
        scenario="[^/]+",
        block=r"\d+-\d+\.[0-9a-f]+",
    priority: REQUESTS.expected_seconds  # the longest first
    group:
        REQUESTS.group
    threads: 1
    resources:
        mem_mb=REQUESTS.memory_mb,
        runtime=REQUESTS.runtime_minutes,
        turns=1,  # the Slurm profile allows one a job, so that a group's members run in turn
    params:
        python=unwatched(sys.executable),
        plan=unwatched(PLAN.file),
        forced=unwatched(FORCED),
    shell:
        # -P keeps a file of yours, such as random.py, from shadowing one of Python's.
        "{params.python:q} -P -m mroc.workflow.simulate --plan {params.plan:q}"
        " --block {wildcards.study:q}/{wildcards.scenario:q}/{wildcards.block}"
        " --forced={params.forced} --output {output:q} >{log:q} 2>&1"
