import re
from functools import partial

from mroc.case_study.outputs import CASE_STUDY_TABLES
from mroc.errors import InputError, suggestion
from mroc.paper.outputs import CLAIMS_TABLE, EXAMPLE_TABLES
from mroc.plots.catalogue import POPULATION_TABLES
from mroc.workflow import handlers, outputs, snakemake_state, steps
from mroc.workflow.folder import block_list
from mroc.workflow.resources import Requests

PLAN, CONFIG = snakemake_state.plan_for(workflow, config)
RUN = PLAN.folder
REQUESTS = Requests(PLAN)
STEP = partial(steps.command, plan=PLAN)

# The factorial grid. In config/paper.yaml:
#   a study     is a design: nonlinear, or logit_linear;
#   a scenario  is one combination of its grid's values, such as a_0.25__b_1__n_100;
#   a block     is up to 2,500 of its iterations, such as 000001-002500.3f9c0a1b2d4e. The digest at
#               the end covers all that decides the results, so a change there asks for a new file.
STUDIES = list(CONFIG.studies)
SIMULATIONS = expand(RUN / "simulations/{block}.parquet", block=list(PLAN.blocks))
POPULATIONS = expand(RUN / "tables/{study}/{table}.csv", study=STUDIES, table=POPULATION_TABLES)
FIGURES = outputs.figures_of(CONFIG)


def in_run(names):
    return [RUN / name for name in names]


SETTINGS = [RUN / "config.yaml", block_list(PLAN)]
SUMMARIES = in_run(outputs.summary_files(CONFIG))
RESULTS = [*SETTINGS, *map(Path, SIMULATIONS), RUN / "report.md"]
RESULTS += in_run(outputs.tables_and_figures(CONFIG))


wildcard_constraints:
    study="[^/]+",
    scenario="[^/]+",
    block="[^/]+",


def block(wildcards):
    return PLAN.blocks[f"{wildcards.study}/{wildcards.scenario}/{wildcards.block}"]


def seconds(wildcards):
    return PLAN.seconds(block(wildcards))


def simulation_inputs(wildcards):
    """There are none. But only now, as it builds its jobs, does Snakemake say what is forced."""
    snakemake_state.note_forcing(workflow, PLAN)
    return []


def cluster_group(wildcards):
    """A group asks for the sum of its members' times, so a time set by hand turns groups off."""
    return None if snakemake_state.sets_own_runtime(workflow) else REQUESTS.group(block(wildcards))


def figure_tables(wildcards):
    with handlers.refusing():
        if (name := wildcards.figure) not in FIGURES:
            raise InputError(f"there is no figure {name!r}. {suggestion(name, FIGURES)}")
    return in_run(FIGURES[name].tables)


def figure_caption(wildcards):
    return FIGURES[wildcards.figure].caption


def format_sets():
    """For each set of formats: a name, the formats, and a pattern for the figures in them."""
    for index, formats in enumerate(dict.fromkeys(tuple(x.formats) for x in FIGURES.values())):
        others = [re.escape(name) for name, x in FIGURES.items() if tuple(x.formats) != formats]
        pattern = rf"(?!({'|'.join(others)})\.[a-z]+$)[^/]+" if others else "[^/]+"
        yield f"figure_{index + 1}" if index else "figure", formats, pattern
