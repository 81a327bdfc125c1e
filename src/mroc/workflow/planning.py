"""From a config to a plan: what will run, what that should cost, and what it repeats."""

from collections.abc import Iterable
from pathlib import Path

from mroc import __version__
from mroc.config.config import Config
from mroc.config.loading import dump_config
from mroc.errors import list_values, located
from mroc.store import resources
from mroc.store.block import Block
from mroc.store.blocks import plan_blocks, try_scenario
from mroc.store.parquet import block_path
from mroc.store.reuse import Stored
from mroc.study.streams import digest
from mroc.workflow.outputs import figures_of
from mroc.workflow.plan_file import Plan


def make_plan(config: Config, source: Path | None = None) -> Plan:
    folder = Path("results", config.name)
    with located(f"config {config.name}"):
        figures_of(config)
        blocks = {block.name: block for block in plan_blocks(config)}
        for block in blocks.values():
            if block.first == 1 and not block_path(folder, block).exists():
                try_scenario(block)
        cohorts = None
        if config.case_study:
            from mroc.case_study.cohorts import prepare

            cohorts = [cohort.digest() for cohort in prepare(config.case_study)]
    parts = dump_config(config, folder), list(blocks), cohorts, __version__
    settings = config.model_dump(exclude_defaults=True)
    return Plan(folder, settings, str(source) if source else None, blocks, digest(*parts)[:16])


def repeats(folder: Path, blocks: Iterable[Block]) -> list[str]:
    """A line for each reason why stored work will be done again."""
    found: dict[str, tuple[dict[str, None], set[str]]] = {}
    for block in blocks:
        stored = Stored.find(folder, block)
        for result in block.results:
            if reason := stored.why_repeated(result):
                results, scenarios = found.setdefault(reason, ({}, set()))
                results[result] = None
                scenarios.add(f"{block.study}/{block.scenario_name}")
    return [
        f"Repeating {list_values(list(results))} in {len(scenarios):,} scenario(s): {reason}."
        for reason, (results, scenarios) in found.items()
    ]


def expected_seconds(folder: Path, block: Block, afresh: bool) -> float:
    missing = None if afresh else Stored.find(folder, block).missing_iterations()
    return resources.seconds(block, missing)


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(round(seconds, -1), 10):.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 3 * 3600 else f"{seconds / 3600:.0f} hours"
