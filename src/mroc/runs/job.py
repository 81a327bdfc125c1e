"""One simulation job: `python -m mroc.runs.job FOLDER BLOCK`, with the block as JSON."""

import gc
import json
import resource
import shlex
import sys
import time
from pathlib import Path

import numpy as np

from mroc.calibration.catalogue import MONTE_CARLO_TESTS
from mroc.errors import InputError
from mroc.files import write_text
from mroc.runs import storage
from mroc.runs.block import Block
from mroc.simulation.scenario import digest
from mroc.simulation.simulate import simulate
from mroc.simulation.sources import build_scenario, load_custom_test


def timing_path(folder: Path, block: Block) -> Path:
    """Times stay out of the parquet files, so that those are the same in every run."""
    return folder / "logs" / "simulate" / f"{block.name}.json"


def replay_command(folder: Path, block: Block, test: str, iteration: int) -> str:
    scenario = f"{block.study}/{block.scenario}"
    return shlex.join(["mroc", "replay", str(folder), scenario, test, str(iteration)])


def run_block(folder: Path, block: Block) -> None:
    scenario, definition = build_scenario(block.predictors, block.formulas, block.grid)
    loaded = {test: load_custom_test(test, at) for test, at in block.custom_tests.items()}
    code = {test: content for test, (_, content) in loaded.items()}
    if digest(block.seed, definition) != block.key or not code.items() <= block.tests.items():
        raise InputError("a data file or a custom test changed during the run. Start it again.")

    rows = storage.earlier_rows(folder, block)
    wanted = {test: block.iterations[len(rows[test]) :] for test in block.tests}
    if any(wanted.get(test) for test in MONTE_CARLO_TESTS):
        _compile_kernel()
    gc.freeze()  # the libraries' objects live to the end: sweeping them only slows the exit
    started, start_up = time.time(), time.process_time()
    custom = {test: function for test, (function, _) in loaded.items()}
    for test, new_rows in simulate(scenario, block.key, wanted, block.null_draws, custom).items():
        rows[test] += new_rows
    simulating = time.process_time() - start_up

    for test in custom:
        if block.first == 1 and all(row.error for row in rows[test]):
            raise InputError(
                f"the test {test} failed in all {len(rows[test])} iterations. The first error: "
                f"{rows[test][0].error}\nReplay it with: {replay_command(folder, block, test, 1)}"
            )
    storage.write_block(storage.block_path(folder, block), block, definition, rows)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    timing = {
        "computed_iterations": max(map(len, wanted.values())),
        "started": started,
        "finished": time.time(),
        "cpu_seconds": time.process_time(),
        "overhead_seconds": time.process_time() - simulating,
        "peak_mb": peak / (2**20 if sys.platform == "darwin" else 2**10),
    }
    write_text(timing_path(folder, block), json.dumps(timing))


def _compile_kernel() -> None:
    from mroc.calibration.unified import mroc_test
    from mroc.null.compiler import one_compiler_at_a_time

    with one_compiler_at_a_time() as is_cold:
        for n in (10, 100) if is_cold else (10,):  # by row, and by group
            mroc_test(np.arange(n) % 2, np.resize([0.4, 0.6], n), n_draws=1)


if __name__ == "__main__":
    job = Block.from_json(sys.argv[2])
    try:
        run_block(Path(sys.argv[1]), job)
    except (InputError, OSError) as error:
        sys.exit(f"Study {job.study}, scenario {job.scenario}: {error}")
