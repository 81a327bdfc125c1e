rule simulate:
    """Run up to 2,500 iterations of one scenario."""
    output:
        RUN / "simulations/{block}.parquet",
    log:
        RUN / "logs/simulate/{block}.log",
    priority: lambda wildcards: round(job_size.seconds(BLOCKS[wildcards.block]))  # longest first
    group:
        lambda wildcards: job_size.group(BLOCKS[wildcards.block])
    conda:
        "mroc"
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: job_size.memory_mb(BLOCKS[wildcards.block], attempt),
        runtime=lambda wildcards, attempt: job_size.runtime_minutes(BLOCKS[wildcards.block], attempt),
    params:
        block=lambda wildcards: BLOCKS[wildcards.block].to_json(),
    shell:
        "{PYTHON:q} -m mroc.study.job {RUN:q} {params.block:q} > {log:q} 2>&1"
