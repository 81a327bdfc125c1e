"""From a config to a plan: what will run, and what that should cost."""

from pathlib import Path

from mroc import __version__
from mroc.config.config import Config
from mroc.config.loading import dump_config
from mroc.errors import located
from mroc.runs.folder import files_written
from mroc.runs.outputs import all_files, figures_of
from mroc.runs.plan import Plan
from mroc.store import written
from mroc.store.blocks import blocks_of, check_job_count
from mroc.study.cost import Costs, costs_of, slowness
from mroc.study.streams import digest
from mroc.study.trial import try_scenarios

_OTHER_STEP = 5.0  # seconds for a table or a figure, on the reference core


def make_plan(config: Config, source: Path | None = None) -> Plan:
    folder = Path("results", config.name)
    costs: dict[str, Costs] = {}
    with located(f"config {config.name}"):
        figures_of(config)
        check_job_count(studies := config.all_studies().values())
        lenders = [folder.parent / x for x in config.extended_runs if x != config.name]
        blocks = {block.name: block for block in blocks_of(studies, folder, lenders)}
        for name in config.studies:
            own = [block for block in blocks.values() if block.study.name == name]
            new = {block.place: block.scenario for block in own if not block.path(folder).exists()}
            timed = dict(zip(new, try_scenarios(new.values()), strict=True))
            costs |= {x.place: costs_of(x.scenario, timed.get(x.place, {})) for x in own}
        cohorts = None
        if config.case_study:
            from mroc.case_study.cohorts import prepare  # loads pandas

            cohorts = [cohort.digest() for cohort in prepare(config.case_study)]
    whole = digest(dump_config(config, folder), list(blocks), cohorts, __version__)[:16]
    settings = config.model_dump(exclude_defaults=True)
    ours = files_written(folder)
    written.check_free(folder, all_files(config), ours, "give the run another `name`")
    return Plan(folder, settings, str(source) if source else None, blocks, whole, costs, ours)


def other_step_seconds() -> float:
    return _OTHER_STEP * slowness()
