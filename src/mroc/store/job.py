"""One simulation job: fill in what a block lacks, and write its file."""

import json
import shlex
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from mroc.errors import InputError
from mroc.files import write_text
from mroc.store.blocks import Block, place_of, timing_path
from mroc.store.digests import USES, of_uses
from mroc.store.earlier_code import helpers_of
from mroc.store.parquet import About, read_metadata, read_rows, versions
from mroc.store.reuse import Stored
from mroc.store.superseded import FINISHED, duplicate, retire, secure
from mroc.store.writing import write_block
from mroc.study.clock import working_seconds
from mroc.study.rows import Rows
from mroc.study.simulate import check_not_all_failed, simulate
from mroc.study.study import GENERATOR, Scenario, Study
from mroc.study.user_file import Record, joined


def replay_command(folder: Path, scenario: Scenario, result: str, iteration: int) -> str:
    place = place_of(scenario.study.name, scenario.values)
    return shlex.join(["mroc", "replay", str(folder), place, result, str(iteration)])


def run_block(folder: Path, block: Block, output: Path, forced_run: str = "") -> None:
    """A forced run has a name, and reuses only what its own earlier attempts finished."""
    secure(folder, output)
    _check_unchanged(block)
    finished = folder / FINISHED / forced_run / f"{block.name}.parquet"
    started, computed, simulating = time.time(), 0, 0.0
    if not finished.exists():
        computed, simulating = _fill(
            folder, replace(block, sources={}) if forced_run else block, finished
        )
    if forced_run:  # or a later run could take up what this one was told to replace
        for path, about in Stored(block, folder).files.items():
            if about["key"] == block.key and about["tests"].keys() & block.results.keys():
                retire(folder, path)
    duplicate(finished, output)

    if (record := timing_path(folder, block.name)).exists() and not computed:
        return
    import resource  # Windows has none, and runs no jobs

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    timing = {
        "computed_iterations": computed,
        "started": started,
        "finished": time.time(),
        "cpu_seconds": working_seconds(),
        "overhead_seconds": working_seconds() - simulating,
        "peak_mb": peak / (2**20 if sys.platform == "darwin" else 2**10),
    }
    write_text(record, json.dumps(timing))


def _check_unchanged(block: Block) -> None:
    study, uses = block.study, block.user_code.get(USES)
    changes = [study.files[name].change_since(x, set()) for name, x in block.planned.items()]
    if block.scenario.key != block.key or of_uses(study).get(USES) != uses:
        changes.append("a data file changed")
    if change := next(filter(None, changes), None):
        raise InputError(f"{change} during the run. Start it again.")


def _fill(folder: Path, block: Block, path: Path) -> tuple[int, float]:
    """Write the block. Gives the number of iterations that were computed, and their seconds."""
    scenario, study = block.scenario, block.study
    rows: Rows = {result: [] for result in block.results}
    wanted = dict.fromkeys(block.results, block.iterations)
    lenders: dict[str, About] = {}
    for result, (file, count) in block.sources.items():
        with suppress(InputError):  # a file that has gone since only costs the time to simulate
            rows[result], lenders[result] = (
                read_rows(file, study, result, 0, count),
                read_metadata(file),
            )
            wanted[result] = block.iterations[count:]
    start_up = working_seconds()
    for result, new in simulate(scenario, wanted).items():
        rows[result] += new
    seconds, computed = working_seconds() - start_up, max(map(len, wanted.values()))
    if block.first == 1:
        check_not_all_failed(scenario, rows, lambda x: replay_command(folder, scenario, x, 1))
    made_with = versions() if computed else next(iter(lenders.values()))["versions"]
    write_block(path, block, rows, made_with, _records(study, lenders))
    return computed, seconds


def _records(study: Study, lenders: Mapping[str, About]) -> dict[str, Record]:
    """What this job's code used, and what was used for the rows that it copied."""
    for file in study.files.values() if any("records" not in x for x in lenders.values()) else ():
        for helper in helpers_of(file.path) if file.path.suffix == ".py" else ():
            file.recorder.note(helper)
    records = study.records()
    for result, about in lenders.items():
        for name in about.get("records", {}).keys() & {result, GENERATOR}:
            records[name] = joined(about["records"][name], records[name])
    return records
