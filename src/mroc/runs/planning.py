"""From a config to a plan: what will run, and what that should cost."""

from dataclasses import replace
from pathlib import Path

from mroc import __version__
from mroc.config.config import Config
from mroc.config.loading import dump_config
from mroc.errors import located
from mroc.runs.folder import files_written
from mroc.runs.outputs import all_files, check_figures
from mroc.runs.plan import Plan
from mroc.store import written
from mroc.store.blocks import Block, blocks_of, check_job_count
from mroc.store.replay import judge
from mroc.store.reuse import Stored, notes_on
from mroc.store.superseded import distrusted_in
from mroc.study.cost import Costs, costs_of, slowness
from mroc.study.streams import digest
from mroc.study.trial import try_scenarios
from mroc.study.user_code import load_afresh

_OTHER_STEP = 5.0  # seconds for a table or a figure, on the reference core


def make_plan(config: Config, source: Path | None = None, is_forced: bool = False) -> Plan:
    load_afresh()
    folder, studies = Path("results", config.name), config.all_studies().values()
    lenders = [folder.parent / x for x in config.extended_runs if x != config.name]
    blocks: dict[str, Block] = {}
    costs: dict[str, Costs] = {}
    with located(f"config {config.name}"):
        check_figures(config)
        check_job_count(studies)
        stored = [Stored(block, folder, lenders) for study in studies for block in blocks_of(study)]
        distrusted = judge(stored, distrusted_in([folder, *lenders]))
        for study in studies:
            own = [x.settled(distrusted) for x in stored if x.block.study is study]
            new = {block.place: block.scenario for block in own if not block.path(folder).exists()}
            timed = dict(zip(new, try_scenarios(new.values()), strict=True))
            costs |= {x.place: costs_of(x.scenario, timed.get(x.place, {})) for x in own}
            records = study.records()
            blocks |= {block.name: replace(block, planned=records) for block in own}
        cohorts = None
        if config.case_study:
            from mroc.case_study.cohorts import prepare  # loads pandas

            cohorts = [cohort.digest() for cohort in prepare(config.case_study)]
    ours = files_written(folder)
    written.check_free(folder, all_files(config), ours, "give the run another `name`")
    # The tables may come from other rows of the same names, if a record went with a deleted block.
    unrecorded = {
        x.study.name for x in blocks.values() if x.planned and not x.path(folder).exists()
    }
    if is_forced or any((folder / f"tables/{x}/power.csv").exists() for x in unrecorded):
        ours = written.expired(ours)
    return Plan(
        folder,
        config.model_dump(exclude_defaults=True),
        str(source) if source else None,
        blocks,
        digest(dump_config(config, folder), list(blocks), cohorts, __version__)[:16],
        costs,
        ours,
        distrusted,
        notes_on(stored),
    )


def other_step_seconds() -> float:
    return _OTHER_STEP * slowness()
