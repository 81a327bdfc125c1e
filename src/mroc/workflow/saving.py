"""Write a study that ran in memory as a run's folder."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from mroc.config.config import Config
from mroc.errors import InputError
from mroc.report.run_report import write_report
from mroc.store.blocks import blocks_of
from mroc.store.parquet import versions, write_block
from mroc.store.provenance import write_provenance
from mroc.store.run import BLOCK_LISTS, Run
from mroc.study.rows import Rows
from mroc.study.study import Study
from mroc.workflow.folder import record_config, set_aside, tidy
from mroc.workflow.outputs import tables_and_figures
from mroc.workflow.plan import Plan

_SAVED = "saved"  # in place of a plan's digest, to say that no workflow made the folder


def save_run(
    folder: Path,
    config: Config,
    study: Study,
    rows: Mapping[str, Rows],
    tables: Mapping[str, pd.DataFrame],
) -> Run:
    """`rows` are by each scenario's place."""
    outputs = [folder / x for x in ("config.yaml", "report.md", *tables_and_figures(config))]
    is_ours = (folder / BLOCK_LISTS / _SAVED).is_file()
    if not is_ours and (taken := [x for x in [*outputs, folder / "simulations"] if x.exists()]):
        raise InputError(f"{taken[0]} exists, and is not from run_study. Save in another folder.")
    if is_ours:
        outputs += [folder / name for name in tables_and_figures(Run(folder).config)]
        outputs += folder.glob("figures/*")
    for path in outputs:
        set_aside(folder, path)

    blocks = {block.name: block for block in blocks_of([study])}
    for block in blocks.values():
        set_aside(folder, block.path(folder))
        models = len(block.scenario.model_names)
        span = slice((block.first - 1) * models, block.last * models)
        own = {result: found[span] for result, found in rows[block.place].items()}
        write_block(block.path(folder), block, own, versions())
    plan = Plan(folder, config.model_dump(exclude_defaults=True), None, blocks, _SAVED, {})
    record_config(plan)
    tidy(plan)
    (run := Run(folder)).write_tables(tables)
    write_provenance(run)
    write_report(run, {}, "")
    return run
