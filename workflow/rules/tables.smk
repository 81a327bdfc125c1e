from mroc.case_study.outputs import CASE_STUDY_TABLES
from mroc.paper.outputs import EXAMPLE_TABLES
from mroc.workflow.patterns import grouped, one_of

# One rule serves all the studies that have the same tables.
for tables, studies in grouped(STUDIES, lambda study: study.summaries):

    rule:
        """A study's rejection rates and estimates, with their Monte Carlo errors."""
        name:
            f"summarise_{tables[-1]}" if "estimates" in tables else "summarise"
        input:
            SETTINGS,
            lambda wildcards: simulations_of(wildcards.study),
        output:
            expand(RUN / "tables/{{study}}/{table}.csv", table=tables),
        log:
            RUN / "logs/summarise/{study}.log",
        wildcard_constraints:
            study=one_of(studies),
        priority: EARLY
        localrule: True
        script:
            "../scripts/summarise_study.py"


rule power:
    """Join the studies' tables into the run's, and find the sample sizes that they imply."""
    input:
        SETTINGS,
        [in_run(outputs.study_files(study)) for study in STUDIES.values()],
    output:
        SUMMARIES or in_run(outputs.POWER_TABLES),
    log:
        RUN / "logs/power.log",
    localrule: True
    script:
        "../scripts/join_studies.py"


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
    script:
        "../scripts/rank_tests.py"


rule populations:
    """A study's calibration, ROC and mROC curves."""
    input:
        SETTINGS,
    output:
        in_run(outputs.population_files(["{study}"])),
    log:
        RUN / "logs/populations/{study}.log",
    wildcard_constraints:
        study=one_of(STUDIES),
    priority: EARLY
    localrule: True
    script:
        "../scripts/trace_populations.py"


rule examples:
    """The curves of Figures 1 and S1."""
    input:
        SETTINGS,
    output:
        in_run(EXAMPLE_TABLES),
    log:
        RUN / "logs/examples.log",
    priority: EARLY
    localrule: True
    script:
        "../scripts/trace_examples.py"


rule case_study:
    """Fit a model on one cohort and validate it on another."""
    input:
        SETTINGS,
    output:
        in_run(CASE_STUDY_TABLES),
    log:
        RUN / "logs/case_study.log",
    priority: EARLY
    localrule: True
    script:
        "../scripts/analyse_case_study.py"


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
    script:
        "../scripts/record_provenance.py"
