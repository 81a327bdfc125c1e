"""One simulation job: fill in what a block lacks, and write its file."""

import gc
import json
import resource
import shlex
import shutil
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from mroc.errors import InputError, collected_warnings
from mroc.files import atomic, write_text
from mroc.methods.mroc import mroc_test
from mroc.methods.table import EXACT
from mroc.store import parquet
from mroc.store.block import Block
from mroc.store.blocks import user_code
from mroc.store.reuse import FINISHED, Stored
from mroc.study.simulate import Row, simulate
from mroc.study.streams import digest


def timing_path(folder: Path, block_name: str) -> Path:
    """Times stay out of the parquet files, so that those are the same in every run."""
    return folder / "logs" / "simulate" / f"{block_name}.json"


def replay_command(folder: Path, scenario_folder: str, result: str, iteration: int) -> str:
    return shlex.join(["mroc", "replay", str(folder), scenario_folder, result, str(iteration)])


def run_block(folder: Path, block: Block, afresh: bool = False) -> None:
    generator, methods = block.generator(), block.methods()
    code = user_code(block.design, block.custom_tests, block.custom_estimates)
    if digest(block.seed, generator.definition) != block.key or code != block.user_code:
        raise InputError("a data file or your own code changed during the run. Start it again.")

    stored = Stored.find(folder, block)
    rows = _earlier_rows(Stored.find(folder, block, [FINISHED]) if afresh else stored)
    wanted = {result: block.iterations[len(rows[result]) :] for result in block.results}
    if any(wanted.get(test) for test in EXACT.outputs):
        load_kernel(block.is_censored)
    gc.freeze()  # the libraries' objects live to the end: sweeping them only slows the exit
    gc.enable()
    started, start_up = time.time(), time.process_time()
    for result, new in simulate(generator, block.key, methods, wanted, block.null_draws).items():
        rows[result] += new
    simulating = time.process_time() - start_up
    _check_not_all_failed(folder, block, rows)

    if afresh:  # or a later run could take up what this one was told to replace
        for path, about in stored.files.items():
            if about["key"] == block.key and about["tests"].keys() & block.results.keys():
                path.unlink(missing_ok=True)
    finished = folder / FINISHED / f"{block.name}.parquet"
    parquet.write_block(finished, block, generator.definition, rows)
    with atomic(parquet.block_path(folder, block)) as partial:
        try:
            partial.hardlink_to(finished)
        except OSError:  # some file systems have no links
            shutil.copyfile(finished, partial)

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


def is_kernel_cached(is_censored: bool) -> bool:
    from mroc.numerics.null.compiler import is_cached

    return is_cached("censored" if is_censored else "binary")


def load_kernel(is_censored: bool) -> None:
    from mroc.numerics.null.compiler import one_compiler_at_a_time

    with one_compiler_at_a_time("censored" if is_censored else "binary") as is_cold:
        for n in (10, 100) if is_cold else (10,):  # by row, and by group
            mroc_test(np.arange(n) % 2, np.resize([0.4, 0.6], n), n_draws=1)
        if is_censored:
            with collected_warnings():
                mroc_test([0, 1, 0], [0.2, 0.4, 0.6], time=[1, 2, 4], horizon=3, n_draws=1)


def _earlier_rows(stored: Stored) -> dict[str, list[Row]]:
    rows: dict[str, list[Row]] = {}
    for result in stored.block.results:
        path, count = stored.best(result)
        rows[result] = []
        if path:
            with suppress(InputError):
                rows[result] = parquet.read_rows(path, result, stored.block.kind(result))[:count]
    return rows


def _check_not_all_failed(folder: Path, block: Block, rows: Mapping[str, list[Row]]) -> None:
    for result, found in rows.items():
        if block.first == 1 and all(row.error for row in found):
            replay = replay_command(folder, f"{block.study}/{block.scenario_name}", result, 1)
            raise InputError(
                f"the {block.kind(result)} {result} failed in all {len(found)} iterations. The "
                f"first error: {found[0].error}\nReplay it with: {replay}"
            )
