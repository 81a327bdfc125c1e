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


rule simulate:
    """Run up to 2,500 iterations of one scenario."""
    input:
        simulation_inputs,
    output:
        RUN / "simulations/{study}/{scenario}/{block}.parquet",
    log:
        RUN / "logs/simulate/{study}/{scenario}/{block}.log",
    priority: lambda wildcards: round(seconds(wildcards))  # the longest first
    group:
        cluster_group
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: REQUESTS.memory_mb(block(wildcards), attempt),
        runtime=lambda wildcards, attempt: REQUESTS.runtime_minutes(block(wildcards), attempt),
        turns=1,  # the Slurm profile allows one a job, so that a group's members run in turn
    params:
        # Snakemake repeats a job whose params change, unless they are a function of its files.
        step=lambda wildcards, output: STEP(steps.simulate),
    shell:
        "{params.step} {wildcards.study:q}/{wildcards.scenario:q}/{wildcards.block:q}"
        " 2>&1 | tee {log:q} >&2"
