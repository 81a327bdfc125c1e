for rule_name, formats, pattern in format_sets():

    rule:
        """Draw one figure from stored tables."""
        name:
            rule_name
        input:
            SETTINGS,
            figure_tables,
        output:
            report(
                RUN / f"figures/{{figure}}.{formats[0]}",
                caption="../report/figure.rst",
                category="Figures",
                labels={"figure": "{figure}"},
            ),
            expand(RUN / "figures/{{figure}}.{format}", format=formats[1:]),
        log:
            RUN / "logs/figures/{figure}.log",
        wildcard_constraints:
            figure=pattern,
        localrule: True
        params:
            step=lambda _: STEP(steps.figure),
            caption=figure_caption,
        shell:
            "{params.step} {wildcards.figure:q} 2>&1 | tee {log:q} >&2"


rule claims:
    """Set the paper's claims against the results."""
    input:
        SETTINGS,
        SUMMARIES,
        POPULATIONS,
        in_run(EXAMPLE_TABLES if CONFIG.examples else []),
    output:
        report(RUN / CLAIMS_TABLE, caption="../report/claims.rst", category="Tables"),
    log:
        RUN / "logs/claims.log",
    localrule: True
    params:
        step=lambda _: STEP(steps.claims),
    shell:
        "{params.step} 2>&1 | tee {log:q} >&2"


rule run_report:
    """One page of verdicts, tables and figures. It only links these, so outlives a failed one."""
    input:
        SETTINGS,
        SUMMARIES,
        in_run(outputs.PROVENANCE),
        in_run(outputs.other_tables(CONFIG)),
    output:
        RUN / "report.md",
    log:
        RUN / "logs/run_report.log",
    localrule: True
    params:
        step=lambda _: STEP(steps.run_report),
    shell:
        "{params.step} 2>&1 | tee {log:q} >&2"
