"""Write a block's parquet file."""

from collections.abc import Mapping
from pathlib import Path

from mroc.store.blocks import Block
from mroc.store.digests import each_used
from mroc.store.parquet import FORMAT_VERSION, write_table
from mroc.study.rows import Rows, to_table, warnings_in
from mroc.study.user_file import Record


def write_block(
    path: Path, block: Block, rows: Rows, made_with: dict[str, str], records: Mapping[str, Record]
) -> None:
    scenario = block.scenario
    metadata = {
        "format_version": FORMAT_VERSION,
        "scenario": scenario.generator.definition,
        "seed": block.study.seed,
        "null_draws": block.study.null_draws,
        "key": block.key,
        "tests": block.results,
        "user_code": block.user_code,
        "versions": made_with,
    }
    if records:
        metadata["records"] = records
    if block.study.uses:
        metadata["uses"] = each_used(block.study)
    if len(scenario.model_names) > 1:
        metadata["models"] = scenario.model_names
    if warned := warnings_in(block.iterations, rows):
        metadata["warnings"] = warned
    write_table(path, to_table(scenario, block.iterations, rows), metadata)
