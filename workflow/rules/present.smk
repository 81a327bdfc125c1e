rule figure:
    """Draw one figure from stored tables."""
    input:
        SETTINGS,
        figure_tables,
    output:
        report(
            RUN / "figures/{figure}.png",
            caption="../report/figure.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
        RUN / "figures/{figure}.pdf",
    log:
        RUN / "logs/figures/{figure}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        caption=figure_caption,
        call=call("mroc.figures.catalogue:write_figure"),
    shell:
        "{params.call} {wildcards.figure:q} 2>&1 | tee {log:q} >&2"


rule claims:
    """Set the paper's claims against the results."""
    input:
        SETTINGS,
        EVIDENCE,
    output:
        report(RUN / "tables/claims.csv", caption="../report/claims.rst", category="Tables"),
    log:
        RUN / "logs/claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=call("mroc.paper.claims:write_claims"),
    shell:
        "{params.call} 2>&1 | tee {log:q} >&2"


rule run_report:
    """One page with the verdicts, tables and figures."""
    input:
        SETTINGS,
        TABLES,
        PICTURES,
    output:
        RUN / "report.md",
    log:
        RUN / "logs/run_report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=call("mroc.report.run_report:write_report"),
    shell:
        "{params.call} 2>&1 | tee {log:q} >&2"
