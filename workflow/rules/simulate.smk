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
        step=lambda _: STEP(steps.record_config),
    shell:
        "{params.step} 2>&1 | tee {log:q} >&2"


# Not a param, since a change to those makes Snakemake repeat a job unless it is told otherwise.
SIMULATE = STEP(steps.simulate)


rule simulate:
    """Run up to 2,500 iterations of one scenario."""
    input:
        simulation_inputs,
    output:
        RUN / "simulations/{study}/{scenario}/{block}.parquet",
    log:
        RUN / "logs/simulate/{study}/{scenario}/{block}.log",
    priority: lambda wildcards: round(job_size.seconds(block(wildcards)))  # the longest first
    group:
        cluster_group
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: job_size.memory_mb(block(wildcards), attempt),
        runtime=lambda wildcards, attempt: job_size.runtime_minutes(block(wildcards), attempt),
        turns=1,  # the Slurm profile allows one a job, so that a group's members run in turn
    shell:
        "{SIMULATE} {wildcards.study:q}/{wildcards.scenario:q}/{wildcards.block:q}"
        " 2>&1 | tee {log:q} >&2"
