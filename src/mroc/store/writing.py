"""Write a block's parquet file."""

import json
from pathlib import Path

import pyarrow.parquet as pq

from mroc.files import atomic
from mroc.store.blocks import Block
from mroc.store.parquet import FORMAT_VERSION
from mroc.study.rows import Rows, to_table, warnings_in


def write_block(path: Path, block: Block, rows: Rows, made_with: dict[str, str]) -> None:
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
    if block.reached_code != block.user_code:
        metadata["reached_code"] = block.reached_code
    if len(scenario.model_names) > 1:
        metadata["models"] = scenario.model_names
    if warned := warnings_in(block.iterations, rows):
        metadata["warnings"] = warned
    table = to_table(scenario, block.iterations, rows)
    with atomic(path) as partial:
        pq.write_table(table.replace_schema_metadata({"mroc": json.dumps(metadata)}), partial)
