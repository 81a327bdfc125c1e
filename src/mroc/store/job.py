"""One simulation job: fill in what a block lacks, and write its file."""

import gc
import json
import resource
import shlex
import sys
import time
from pathlib import Path

from mroc.errors import InputError
from mroc.files import write_text
from mroc.store import parquet
from mroc.store.blocks import Block, place_of, timing_path
from mroc.store.digests import of_user_code
from mroc.store.reuse import Stored
from mroc.store.superseded import FINISHED, duplicate, retire, secure
from mroc.store.writing import write_block
from mroc.study.simulate import check_not_all_failed, simulate
from mroc.study.study import Scenario


def replay_command(folder: Path, scenario: Scenario, result: str, iteration: int) -> str:
    place = place_of(scenario.study.name, scenario.values)
    return shlex.join(["mroc", "replay", str(folder), place, result, str(iteration)])


def run_block(folder: Path, block: Block, output: Path, forced_run: str = "") -> None:
    """A forced run has a name, and reuses only what its own earlier attempts finished."""
    secure(folder, output)
    scenario = block.scenario
    if scenario.key != block.key or of_user_code(block.study, True) != block.reached_code:
        raise InputError("a data file or your own code changed during the run. Start it again.")

    stored = Stored.find(folder, block)
    kept_in = f"{FINISHED}/{forced_run}"
    usable = Stored.find(folder, block, kept_in) if forced_run else stored
    rows = {result: usable.rows(result) for result in block.results}
    models = len(scenario.model_names)
    wanted = {result: block.iterations[len(rows[result]) // models :] for result in block.results}
    gc.freeze()  # the libraries' objects live to the end: sweeping them only slows the exit
    started, start_up = time.time(), time.process_time()
    for result, new in simulate(scenario, wanted).items():
        rows[result] += new
    simulating = time.process_time() - start_up
    if block.first == 1:
        check_not_all_failed(scenario, rows, lambda x: replay_command(folder, scenario, x, 1))

    finished = folder / kept_in / f"{block.name}.parquet"
    made_with = parquet.versions()
    if not any(wanted.values()):  # the rows are only copied
        made_with = next(iter(usable.joinable.values()))["versions"]
    write_block(finished, block, rows, made_with)
    if forced_run:  # or a later run could take up what this one was told to replace
        for path, about in stored.own_files.items():
            if about["key"] == block.key and about["tests"].keys() & block.results.keys():
                retire(folder, path)
    duplicate(finished, output)

    computed, record = max(map(len, wanted.values())), timing_path(folder, block.name)
    if computed or not record.exists():
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        timing = {
            "computed_iterations": computed,
            "started": started,
            "finished": time.time(),
            "cpu_seconds": time.process_time(),
            "overhead_seconds": time.process_time() - simulating,
            "peak_mb": peak / (2**20 if sys.platform == "darwin" else 2**10),
        }
        write_text(record, json.dumps(timing))
