from mroc.paper.outputs import CLAIMS_TABLE, EXAMPLE_TABLES
from mroc.workflow.patterns import figure_rule, figure_targets, grouped, one_of

# One rule serves all the figures that have the same formats.
for place, (formats, names) in enumerate(grouped(FIGURES, lambda figure: figure.formats), start=1):

    rule:
        """Draw one figure from stored tables."""
        name:
            figure_rule(place, FIGURES)
        input:
            SETTINGS,
            figure_inputs,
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
            figure=one_of(names),
        priority: EARLY
        localrule: True
        params:
            caption=lambda wildcards, output: FIGURES[wildcards.figure].caption,
        script:
            "../scripts/draw_figure.py"


# So that `snakemake figure_4` makes that figure, and only what it needs.
for name in figure_targets(FIGURES):

    rule:
        name:
            name
        input:
            files_of_figure(name),
        localrule: True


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
    script:
        "../scripts/check_claims.py"


rule run_report:
    """One page of verdicts, tables and figures. It only links these, so outlives a failed one."""
    input:
        SETTINGS,
        SUMMARIES,
        POPULATIONS,
        in_run(outputs.PROVENANCE),
        in_run(outputs.other_tables(CONFIG)),
    output:
        RUN / "report.md",
    log:
        RUN / "logs/run_report.log",
    localrule: True
    script:
        "../scripts/write_report.py"
