# The whole paper:        snakemake --cores N
# One figure of it:       snakemake --cores N figure_4
# Studies of your own:    snakemake --cores N --configfile my.yaml

from snakemake.utils import min_version

min_version("9.27")

# This is run unless --configfile names another. It is no `configfile:` line, since Snakemake would
# then merge your own config into it.
DEFAULT_CONFIG = Path(workflow.basedir, "config/config.yaml")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"  # the config, expanded into scenarios and their files
include: "workflow/rules/simulate.smk"  # a scenario -> parquet rows
include: "workflow/rules/tables.smk"  # rows -> tables
include: "workflow/rules/present.smk"  # tables -> figures and the report


rule all:
    default_target: True
    input:
        SIMULATIONS,
        TABLES,
        FIGURE_FILES,
        RUN / "report.md",
    localrule: True


rule simulations:
    input:
        SETTINGS,
        SIMULATIONS,
    localrule: True


rule tables:
    input:
        TABLES,
    localrule: True


rule figures:
    input:
        FIGURE_FILES,
    localrule: True


onstart:
    handlers.begin(PLAN, REQUESTS, NICETIES)


onsuccess:
    handlers.finish(PLAN, [*TABLES, *FIGURE_FILES])


onerror:
    handlers.show_causes(PLAN)


# Rules of your own go here. They can use RUN, SCENARIOS, SIMULATIONS, simulations_of("STUDY") and
# config["extra"]. docs/own-rules.md has an example.
