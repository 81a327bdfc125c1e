rule power:
    """Rejection rates with their Monte Carlo errors, and what follows from them."""
    input:
        SETTINGS,
        SIMULATIONS,
    output:
        POWER,
    log:
        RUN / "logs/power.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=call("mroc.summaries.power:write_power"),
    shell:
        "{params.call} 2>&1 | tee {log:q} >&2"


rule populations:
    """A study's calibration, ROC and mROC curves."""
    input:
        SETTINGS,
    output:
        population_tables("{study}"),
    log:
        RUN / "logs/populations/{study}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=call("mroc.summaries.populations:write_populations"),
    shell:
        "{params.call} {wildcards.study:q} 2>&1 | tee {log:q} >&2"


rule examples:
    """The curves of Figures 1 and S1."""
    input:
        SETTINGS,
    output:
        EXAMPLES,
    log:
        RUN / "logs/examples.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=call("mroc.paper.examples:write_examples"),
    shell:
        "{params.call} 2>&1 | tee {log:q} >&2"


rule case_study:
    """Fit a model on one cohort and validate it on another."""
    input:
        SETTINGS,
    output:
        CASE_STUDY,
    log:
        RUN / "logs/case_study.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=call("mroc.report.case_study:write_case_study"),
    shell:
        "{params.call} 2>&1 | tee {log:q} >&2"


rule provenance:
    """Versions, hardware and job times."""
    input:
        SETTINGS,
        SIMULATIONS,
    output:
        PROVENANCE,
    log:
        RUN / "logs/provenance.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=call("mroc.runs.provenance:write_provenance"),
    shell:
        "{params.call} 2>&1 | tee {log:q} >&2"
