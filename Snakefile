# The whole paper: `snakemake --cores N`. Your own studies: add `--configfile my.yaml`.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/present.smk"


rule all:
    default_target: True
    input:
        RESULTS,
    localrule: True


onstart:
    snakemake_state.begin(workflow, PLAN, REQUESTS)


onsuccess:
    handlers.finish(PLAN, RESULTS)


onerror:
    handlers.show_causes(PLAN)
