import pandas as pd

from mroc.runs import outputs
from mroc.runs.folder import block_list
from mroc.store.blocks import scenario_name
from mroc.workflow import handlers, snakemake_state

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
POPULATIONS = in_run(outputs.population_files(STUDIES))
TABLES = in_run(outputs.table_files(CONFIG))
FIGURES = outputs.figures_of(CONFIG)


def files_of_figure(name):
    return [RUN / f"figures/{name}.{kind}" for kind in FIGURES[name].formats]


FIGURE_FILES = [file for name in FIGURES for file in files_of_figure(name)]
handlers.suggest_figures(FIGURES)


def figure_inputs(wildcards):
    figure = FIGURES[wildcards.figure]
    return in_run(figure.tables) + (simulations_of(figure.study) if figure.needs_rows else [])


def block(wildcards):
    return PLAN.blocks[f"{wildcards.study}/{wildcards.scenario}/{wildcards.block}"]


def cluster_group(wildcards):
    """A group asks for the sum of its members' times, so a time set by hand turns groups off."""
    return None if snakemake_state.sets_own_runtime(workflow) else REQUESTS.group(block(wildcards))
