"""The function that each rule runs. It is given the rule's input and output files.

Each step imports what it uses when it runs, since every job pays for its own start-up.
"""

from functools import partial
from typing import TYPE_CHECKING

from mroc.errors import located
from mroc.workflow.calling import Files

if TYPE_CHECKING:
    from mroc.store.run import Run


def record_config(files: Files) -> None:
    from mroc.runs import folder
    from mroc.runs.plan import load_plan

    folder.record_config(load_plan(files.input[0]))


def simulate(files: Files, plan_file: str, forced_run: str = "") -> None:
    from mroc.runs.plan import load_plan
    from mroc.store.job import run_block

    plan = load_plan(plan_file)
    block = plan.blocks["/".join(files.output[0].with_suffix("").parts[-3:])]
    with located(block.scenario.title):
        run_block(plan.folder, block, forced_run)


def summarise(files: Files, study: str) -> None:
    from mroc.runs.folder import tidy
    from mroc.store.job import replay_command
    from mroc.study.summaries.tables import study_tables

    run = _run(files)
    run.write_tables(study_tables(run, run.studies[study], partial(replay_command, run.folder)))
    tidy(run.folder, run.all_blocks, study)


def power(files: Files) -> None:
    from mroc.runs.folder import tidy
    from mroc.study.summaries.tables import joined_tables

    run = _run(files)
    run.write_tables(joined_tables(run, run.table))
    tidy(run.folder, run.all_blocks)


def ranking(files: Files) -> None:
    from mroc.study.summaries.ranking import ranking_table

    run = _run(files)
    run.write_tables({"ranking": ranking_table(run)})


def populations(files: Files, study: str) -> None:
    from mroc.study.summaries.population_tables import population_tables

    run = _run(files)
    run.write_tables(population_tables(run.studies[study]))


def provenance(files: Files) -> None:
    from mroc.store.provenance import write_provenance

    write_provenance(_run(files))


def examples(files: Files) -> None:
    from mroc.paper.examples import write_examples

    write_examples(_run(files))


def case_study(files: Files) -> None:
    from mroc.case_study.analysis import write_case_study

    config = _run(files).config
    if config.case_study:
        write_case_study(config.case_study, files.output, config.null_draws, config.seed)


def claims(files: Files) -> None:
    from mroc.paper.claims import write_claims

    write_claims(_run(files))


def figure(files: Files, name: str) -> None:
    from mroc.runs.outputs import figures_of
    from mroc.study.plots.drawing import write_figure

    run = _run(files)
    write_figure(run, figures_of(run.config)[name], files.output)


def run_report(files: Files) -> None:
    from mroc.paper.report import paper_sections
    from mroc.report.run_report import write_report
    from mroc.runs.outputs import figures_of

    run = _run(files)
    write_report(run, figures_of(run.config), paper_sections(run))


def _run(files: Files) -> "Run":
    """The run whose config.yaml is the first input. Only the step's own files open in it."""
    from mroc.store import written
    from mroc.store.run import PartOfRun

    folder = files.input[0].parent
    written.add(folder, (path.relative_to(folder).as_posix() for path in files.output))
    return PartOfRun(folder, frozenset([*files.input, *files.output]))
