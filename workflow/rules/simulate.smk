rule record_config:
    """Keep the whole config beside the results. Every later step reads that copy."""
    output:
        SETTINGS,
    log:
        RUN / "logs/record_config.log",
    priority: 10**9  # first, so that a failed iteration can be replayed from it
    localrule: True
    run:
        launch.record_config(PLAN)
        Path(log[0]).touch()


rule simulate:
    """Run up to 2,500 iterations of one scenario."""
    output:
        RUN / "simulations/{block}.parquet",
    log:
        RUN / "logs/simulate/{block}.log",
    priority: lambda wildcards: round(job_size.seconds(block(wildcards)))  # the longest first
    group:
        lambda wildcards: job_size.group(block(wildcards))
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: job_size.memory_mb(block(wildcards), attempt),
        runtime=lambda wildcards, attempt: job_size.runtime_minutes(block(wildcards), attempt),
    params:
        call=call_simulation,
    shell:
        "{params.call} 2>&1 | tee {log:q} >&2"
