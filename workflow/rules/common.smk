import shlex
import sys
import time
from pathlib import Path

from snakemake.exceptions import WorkflowError

from mroc.runs import resources as job_size
from mroc.workflow import launch
from mroc.runs.storage import block_path

# The files are read afresh, not through `config`: Snakemake merges files deeply, and lets a
# repeated key pass.
try:
    PLAN = launch.make_plan(workflow.overwrite_configfiles, workflow.config_settings.config)
except ValueError as error:
    print(f"Error: {error}", file=sys.stderr, flush=True)
    raise SystemExit(2) from None

RUN, CONFIG, BLOCKS, FIGURES = PLAN.folder, PLAN.config, PLAN.blocks, PLAN.figures
STARTED = time.time()

PYTHON = [sys.executable, "-P", "-m"]  # -P: a user's random.py must not shadow the real one
ENVIRONMENT = "../../environment.yml"


def tables(*names):
    return [RUN / "tables" / name for name in names]


def population_tables(study):
    return tables(*(f"{study}/{kind}.csv" for kind in ("calibration", "curves", "areas")))


SETTINGS = [RUN / "config.yaml", PLAN.stamp]
SIMULATIONS = [block_path(RUN, planned) for planned in BLOCKS.values()]
POWER = [RUN / "power.csv", RUN / "power.parquet"]
POWER += tables("paired.csv", "sample_size.csv", "failures.csv")
EXAMPLES = tables("figure_1_curves.csv", "figure_1_areas.csv", "figure_s1_curves.csv")
CASE_STUDY = tables("table_1.csv", "table_2.csv", "case_study.csv", "case_study.json")
PROVENANCE = [RUN / "run.json", *tables("jobs.csv")]

EVIDENCE = [table for study in CONFIG.studies for table in population_tables(study)]
EVIDENCE += POWER * bool(CONFIG.studies) + EXAMPLES * CONFIG.examples
TABLES = EVIDENCE + PROVENANCE + CASE_STUDY * bool(CONFIG.case_study)
TABLES += tables("claims.csv") * bool(CONFIG.claims and CONFIG.studies)
PICTURES = [RUN / "figures" / f"{name}.{kind}" for name in FIGURES for kind in ("png", "pdf")]
RESULTS = [*SETTINGS, *SIMULATIONS, *TABLES, *PICTURES, RUN / "report.md"]


def block(wildcards):
    return BLOCKS[wildcards.block]


def call(function):
    """The command that calls a function of the package on this run."""
    return lambda _: shlex.join([*PYTHON, "mroc.cli.step", function, str(RUN)])


def call_simulation(wildcards):
    job = block(wildcards).to_json()
    return shlex.join([*PYTHON, "mroc.runs.job", str(RUN), job])


def figure_tables(wildcards):
    kind, study, *_ = FIGURES[wildcards.figure]
    sources = {"power": POWER, "case_mix": EXAMPLES, "uniform": EXAMPLES, "case_study": CASE_STUDY}
    return sources.get(kind) or population_tables(study)


def figure_caption(wildcards):
    return FIGURES[wildcards.figure].caption


def begin():
    try:
        launch.lock(RUN)
    except ValueError as error:
        raise WorkflowError(str(error)) from None


def finish():
    from mroc.report.run_report import closing_words
    from mroc.runs.run import Run

    page = RUN / "report.md"  # the last file of a whole run
    if page.exists() and PLAN.stamp.exists() and page.stat().st_mtime >= PLAN.stamp.stat().st_mtime:
        launch.set_aside(RUN, RESULTS)
        print(closing_words(Run(RUN)), flush=True)


def show_causes():
    """A job writes to its log only when something is wrong."""
    logs = [log for log in (RUN / "logs").rglob("*.log") if log.stat().st_size]
    recent = sorted((log.stat().st_mtime, log) for log in logs if log.stat().st_mtime >= STARTED)
    for _, log in recent[-3:]:
        lines = log.read_text(errors="replace").splitlines()
        print(f"\nFrom {log}:", *lines[-12:], sep="\n  ", file=sys.stderr, flush=True)
