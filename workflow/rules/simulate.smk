rule record_config:
    """Keep the whole config beside the results. Every later step reads that copy."""
    input:
        PLAN.file,
    output:
        SETTINGS,
    log:
        RUN / "logs/record_config.log",
    priority: 10**9  # first, so that a failed iteration can be replayed from it
    localrule: True
    params:
        step=call(steps.record_config),
    shell:
        STEP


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
        step=call(steps.simulate, PLAN.file, forced_run),
    shell:
        STEP
