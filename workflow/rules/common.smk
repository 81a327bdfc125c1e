import re

import pandas as pd

from mroc.case_study.outputs import CASE_STUDY_TABLES
from mroc.paper.outputs import CLAIMS_TABLE, EXAMPLE_TABLES
from mroc.study.plots.catalogue import POPULATION_TABLES
from mroc.store.blocks import scenario_name
from mroc.runs import outputs
from mroc.workflow import handlers, snakemake_state, steps
from mroc.workflow.calling import call
from mroc.runs.folder import block_list
from mroc.workflow.resources import Requests

# The config is config/paper.yaml, unless --configfile names another. The plan is a saved copy of
# it for the jobs, so that you can edit the file while they wait in a queue.
PLAN, CONFIG = snakemake_state.plan_for(workflow, config)
config = CONFIG.model_dump()
STUDIES = CONFIG.all_studies()
RUN = PLAN.folder  # results/NAME

# The factorial design: a row for each point of each study's grid. In the paper that is a × b × n,
# with 3 × 5 × 3 points in the study `nonlinear` and 5 × 5 × 3 in `logit_linear`.
#
#     study      scenario              a     b    n
#     nonlinear  a_0.25__b_1__n_100    0.25  1.0  100
SCENARIOS = pd.DataFrame(
    [
        {"study": study.name, "scenario": ""}
        | values
        | {"scenario": scenario_name(values), "n": int(values["n"])}
        for study in STUDIES.values()
        for values in study.scenarios.points()
    ]
)

# A block is up to 2,500 iterations of a scenario, such as 000001-002500.3f9c0a1b2d4e. The digest at
# its end covers all that decides the results, so a change there asks for a new file.
BLOCK_FILE = RUN / "simulations/{study}/{scenario}/{block}.parquet"


def simulations_of(study):
    """The parquet files of a study."""
    handlers.check_study(study, STUDIES)
    files = []
    for scenario in SCENARIOS[SCENARIOS.study == study].scenario:
        blocks = PLAN.blocks_in(study, scenario)
        files += expand(BLOCK_FILE, study=study, scenario=scenario, block=blocks)
    return files


def in_run(names):
    return [RUN / name for name in names]


SIMULATIONS = [file for study in STUDIES for file in simulations_of(study)]
SETTINGS = [RUN / "config.yaml", block_list(PLAN)]
SUMMARIES = in_run(outputs.summary_files(CONFIG))
POPULATIONS = expand(RUN / "tables/{study}/{table}.csv", study=STUDIES, table=POPULATION_TABLES)
TABLES = in_run(outputs.table_files(CONFIG))
FIGURES = outputs.figures_of(CONFIG)


def files_of_figure(name):
    return [RUN / f"figures/{name}.{kind}" for kind in FIGURES[name].formats]


def figure_inputs(wildcards):
    figure = FIGURES[wildcards.figure]
    return in_run(figure.tables) + (simulations_of(figure.study) if figure.needs_rows else [])


FIGURE_FILES = [file for name in FIGURES for file in files_of_figure(name)]
handlers.suggest_figures(FIGURES)

# Every rule hands its input and output files to the function of mroc/workflow/steps.py that its
# `params.step` names.
STEP = "printf '%s\\n' {input:q} | {params.step} {output:q} 2>&1 | tee {log:q} >&2"


def one_of(names):
    """A wildcard's constraint, which leaves all other names to rules of your own."""
    return "|".join(map(re.escape, names)) or "(?!)"


def grouped(things, key):
    """The names of things, by a key that several may share."""
    groups = {}
    for name, thing in things.items():
        groups.setdefault(tuple(key(thing)), []).append(name)
    return groups.items()


REQUESTS = Requests(PLAN)  # of a cluster


def block(wildcards):
    return PLAN.blocks[f"{wildcards.study}/{wildcards.scenario}/{wildcards.block}"]


def cluster_group(wildcards):
    """A group asks for the sum of its members' times, so a time set by hand turns groups off."""
    return None if snakemake_state.sets_own_runtime(workflow) else REQUESTS.group(block(wildcards))


def forced_run():
    return snakemake_state.forced_run(workflow)
