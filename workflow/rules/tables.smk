rule power:
    """Rejection rates and estimates with their Monte Carlo errors, and what follows from them."""
    input:
        SETTINGS,
        SIMULATIONS,
    output:
        SUMMARIES or in_run(outputs.POWER_TABLES),
    log:
        RUN / "logs/power.log",
    localrule: True
    params:
        step=lambda _: STEP(steps.power),
    shell:
        "{params.step} 2>&1 | tee {log:q} >&2"


rule ranking:
    """Each test's size, mean and least power, largest loss and time."""
    input:
        SETTINGS,
        SIMULATIONS,
    output:
        RUN / outputs.RANKING_TABLE,
    log:
        RUN / "logs/ranking.log",
    localrule: True
    params:
        step=lambda _: STEP(steps.ranking),
    shell:
        "{params.step} 2>&1 | tee {log:q} >&2"


rule populations:
    """A study's calibration, ROC and mROC curves."""
    input:
        SETTINGS,
    output:
        expand(RUN / "tables/{{study}}/{table}.csv", table=POPULATION_TABLES),
    log:
        RUN / "logs/populations/{study}.log",
    localrule: True
    params:
        step=lambda _: STEP(steps.populations),
    shell:
        "{params.step} {wildcards.study:q} 2>&1 | tee {log:q} >&2"


rule examples:
    """The curves of Figures 1 and S1."""
    input:
        SETTINGS,
    output:
        in_run(EXAMPLE_TABLES),
    log:
        RUN / "logs/examples.log",
    localrule: True
    params:
        step=lambda _: STEP(steps.examples),
    shell:
        "{params.step} 2>&1 | tee {log:q} >&2"


rule case_study:
    """Fit a model on one cohort and validate it on another."""
    input:
        SETTINGS,
    output:
        in_run(CASE_STUDY_TABLES),
    log:
        RUN / "logs/case_study.log",
    localrule: True
    params:
        step=lambda _: STEP(steps.case_study),
    shell:
        "{params.step} 2>&1 | tee {log:q} >&2"


rule provenance:
    """Versions, hardware and job times."""
    input:
        SETTINGS,
        SIMULATIONS,
    output:
        in_run(outputs.PROVENANCE),
    log:
        RUN / "logs/provenance.log",
    localrule: True
    params:
        step=lambda _: STEP(steps.provenance),
    shell:
        "{params.step} 2>&1 | tee {log:q} >&2"
