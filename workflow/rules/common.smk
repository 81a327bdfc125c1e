import pandas as pd

from mroc.workflow import handlers  # first, since its package speeds up the other imports
from mroc.workflow.niceties import Niceties
from mroc.workflow.starting import start
from mroc.runs import outputs
from mroc.runs.folder import block_list
from mroc.store.blocks import scenario_name

# The plan is a saved copy of the checked config, with its blocks. Jobs run that, so you can edit
# the config while they wait in a queue. FORCED is empty unless the simulations are forced.
NICETIES = Niceties(workflow)
CONFIG, PLAN, FORCED, PLAN_VARIABLE = start(config, DEFAULT_CONFIG, NICETIES, __name__)


envvars:
    PLAN_VARIABLE,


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

# A priority. A short step starts as soon as it can, and not after the simulations that it never needs.
EARLY = 10**8


def files_of_figure(name):
    return [RUN / f"figures/{name}.{kind}" for kind in FIGURES[name].formats]


def figure_inputs(wildcards):
    figure = FIGURES[wildcards.figure]
    return in_run(figure.tables) + (simulations_of(figure.study) if figure.needs_rows else [])


FIGURE_FILES = [file for name in FIGURES for file in files_of_figure(name)]
handlers.figure_names += FIGURES
