"""What the rules run: `python -m mroc.workflow.steps STEP PLAN_FILE [NAME]`.

Each step imports what it uses when it runs, since every job pays for its own start-up.
"""

import gc
import os
import shlex
import sys
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from mroc.errors import InputError, collected_warnings, located, printed_warnings, spelt_for

if TYPE_CHECKING:
    from mroc.store.run import Run
    from mroc.workflow.plan import Plan


def record_config(plan: "Plan") -> None:
    from mroc.workflow import folder

    folder.record_config(plan)


def simulate(plan: "Plan", name: str) -> None:
    from mroc.store.job import run_block
    from mroc.workflow.plan import AFRESH

    block = plan.blocks[name]
    with located(block.scenario.title):
        run_block(plan.folder, block, afresh=AFRESH in os.environ)


def power(plan: "Plan") -> None:
    from mroc.store.job import replay_command
    from mroc.study.summaries.tables import summary_tables
    from mroc.workflow.folder import tidy

    run = _run(plan)
    run.write_tables(summary_tables(run, partial(replay_command, run.folder)))
    tidy(plan)


def ranking(plan: "Plan") -> None:
    from mroc.study.summaries.ranking import ranking_table

    run = _run(plan)
    run.write_tables({"ranking": ranking_table(run)})


def populations(plan: "Plan", study: str) -> None:
    from mroc.study.summaries.tables import population_tables

    run = _run(plan)
    run.write_tables(population_tables(run.studies[study]))


def provenance(plan: "Plan") -> None:
    from mroc.store.provenance import write_provenance

    write_provenance(_run(plan))


def examples(plan: "Plan") -> None:
    from mroc.paper.examples import write_examples

    write_examples(_run(plan))


def case_study(plan: "Plan") -> None:
    from mroc.case_study.analysis import write_case_study

    config = _run(plan).config
    if config.case_study:
        write_case_study(config.case_study, plan.folder / "tables", config.null_draws, config.seed)


def claims(plan: "Plan") -> None:
    from mroc.paper.claims import write_claims

    write_claims(_run(plan))


def figure(plan: "Plan", name: str) -> None:
    from mroc.plots.drawing import write_figure
    from mroc.workflow.outputs import figures_of

    run = _run(plan)
    write_figure(run, name, figures_of(run.config)[name], plan.folder / "figures")


def run_report(plan: "Plan") -> None:
    from mroc.paper.report import paper_sections
    from mroc.report.run_report import write_report
    from mroc.workflow.outputs import figures_of

    run = _run(plan)
    write_report(run, figures_of(run.config), paper_sections(run))


def command(step: Callable[..., None], plan: "Plan") -> str:
    # -P keeps a user's random.py from shadowing the real one.
    return shlex.join([sys.executable, "-P", "-m", __name__, step.__name__, str(plan.file)])


def _run(plan: "Plan") -> "Run":
    from mroc.store.run import Run

    gc.enable()
    return Run(plan.folder)


def _main(name: str, plan_file: str, *arguments: str) -> None:
    gc.disable()  # imports make no garbage, and sweeping for it is a tenth of their time
    os.environ["MPLBACKEND"] = "agg"  # a notebook's backend may not exist outside it
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # a job has one core
    from mroc.workflow.plan import load_plan

    step = globals()[name]
    # Planning has warned of the config and its files. These two can find something new.
    heed = printed_warnings if step in (figure, case_study) else collected_warnings
    with heed(), spelt_for("config"):
        try:
            step(load_plan(plan_file), *arguments)
        except (InputError, OSError) as error:
            sys.exit(f"Error: {error}")
    gc.freeze()  # skip the last sweep of the libraries' objects


if __name__ == "__main__":
    _main(*sys.argv[1:])
