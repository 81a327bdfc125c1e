"""Write a study that ran in memory as a run's folder."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from mroc.config.config import Config
from mroc.errors import InputError
from mroc.files import write_text
from mroc.progress import with_progress
from mroc.report.run_report import report_text
from mroc.runs.folder import block_list, files_written, other_blocks, record_config, recorded_text
from mroc.runs.outputs import PROVENANCE, all_files, table_files
from mroc.runs.plan import Plan
from mroc.store import written
from mroc.store.blocks import blocks_of
from mroc.store.parquet import versions
from mroc.store.provenance import write_provenance
from mroc.store.run import BLOCK_LISTS, Run, UncheckedRun
from mroc.store.superseded import move, set_aside, supersede
from mroc.store.writing import write_block
from mroc.study.rows import Rows
from mroc.study.study import Study

_SAVED = "saved"  # in place of a plan's digest, to say that no workflow made the folder


def is_saved(folder: Path) -> bool:
    return (folder / BLOCK_LISTS / _SAVED).is_file()


def save_run(
    folder: Path,
    config: Config,
    study: Study,
    rows: Mapping[str, Rows],
    tables: Mapping[str, pd.DataFrame],
) -> Run:
    """`rows` are by each scenario's place."""
    if not is_saved(folder) and (folder / "simulations").exists():
        raise InputError(
            f"{folder} holds a run that is not from run_study. Save in another folder."
        )
    ours = files_written(folder) if is_saved(folder) else {}
    written.check_free(folder, all_files(config), ours, "save in another folder")
    records = study.records()  # of the code that ran, whatever its files hold by now
    blocks = {block.name: replace(block, planned=records) for block in blocks_of(study)}
    plan = Plan(folder, config.model_dump(exclude_defaults=True), None, blocks, _SAVED)

    # All is written apart and then renamed, so that a full disk leaves an earlier run whole.
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".saving-", dir=folder) as temporary:
        draft = Path(temporary)
        _write(replace(plan, folder=draft), rows, tables, recorded_text(config, plan))
        for name in ours:
            supersede(folder, name, is_edited=written.state(folder, name, ours) == "edited")
        for earlier in other_blocks(folder, []):
            set_aside(folder, earlier)
        for path in sorted(path for path in draft.rglob("*") if path.is_file()):
            move(path, folder / path.relative_to(draft))
    return Run(folder)


def _write(
    plan: Plan, rows: Mapping[str, Rows], tables: Mapping[str, pd.DataFrame], config_text: str
) -> None:
    """`config_text` has its paths from the folder into which this one will move."""
    for block in with_progress(plan.blocks.values(), "Saving"):
        models = len(block.scenario.model_names)
        span = slice((block.first - 1) * models, block.last * models)
        own = {result: found[span] for result, found in rows[block.place].items()}
        write_block(block.path(plan.folder), block, own, versions(), block.planned)
    folder = plan.folder
    record_config(plan, folder / "config.yaml", block_list(plan))
    with written.listing(folder, [folder / "config.yaml"]):
        write_text(folder / "config.yaml", config_text)
    run = UncheckedRun(folder)
    with written.listing(folder, [folder / x for x in ["report.md", *table_files(run.config)]]):
        run.write_tables(tables)
        write_provenance(run, *(folder / name for name in PROVENANCE))
        write_text(folder / "report.md", report_text(run, {}, ""))
