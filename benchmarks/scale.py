"""Large samples, many draws, long files and large grids."""

import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from kernel import plain
from measure import in_new_process, row, sample, seconds

from mroc.config.loading import load_config
from mroc.data.construction import make_sample
from mroc.numerics.curves import mroc_of
from mroc.numerics.null.distribution import null_distribution
from mroc.runs.folder import block_list, record_config
from mroc.runs.planning import make_plan
from mroc.store import parquet
from mroc.store.run import Run
from mroc.store.writing import write_block
from mroc.study.rows import Row
from mroc.study.summaries.tables import summary_tables

ROOT = Path(__file__).parents[1]


def large():
    """each in a process of its own"""
    row("n, draws, workers", "seconds", "ns an outcome", "× first row", "peak MB")
    first = None
    for n, draws, workers, repeats in [
        (1000, 10**5, 1, 30),
        (10**5, 10**5, 1, 3),
        (10**5, 10**5, 2, 3),
        (10**6, 10**4, 1, 1),
        (10**6, 10**4, 2, 1),
        (250, 10**5, 1, 30),
        (250, 10**7, 1, 3),
    ]:
        taken, peak = in_new_process(
            f"ours({n}, repeats={repeats}, n_draws={draws}, workers={workers})"
        )
        cost = taken / n / draws * 1e9
        first = first or cost
        row(
            f"{n:,}, {draws:,}, {workers}",
            f"{taken:.3f}",
            f"{cost:.3f}",
            f"{cost / first:.2f}",
            f"{peak:.0f}",
        )
    print(f"Largest relative error of B in 40 draws at n = 1,000,000: {_error_of_b(10**6, 40):.1e}")


def _error_of_b(n, draws):
    from drawing import draw_outcomes

    cohort = make_sample(*sample(n))
    groups, rng = cohort.groups, np.random.default_rng
    null = null_distribution(groups, mroc_of(cohort), 1.0, draws, rng(1))  # 1.0: none is rescored
    outcomes = draw_outcomes(groups.risk, draws, rng(1), groups.size)
    events, b = plain.statistics(groups.risk.repeat(groups.size), outcomes)
    return np.abs(null.b / b[events.argsort(kind="stable")] - 1).max()


def interrupt():
    """seconds from Ctrl-C to the end of the process, while it scores"""
    for n, draws, wait in (10**6, 3000, 2), (10**7, 300, 8):
        script = (
            # A shell's background job inherits a SIGINT that is ignored.
            "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
            f"from measure import *; ours(10, repeats=1); y, p = sample({n}); print(flush=True);"
            f"mroc.mroc_test(y, p, n_draws={draws}, workers=2)"
        )
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        with subprocess.Popen(
            [sys.executable, "-c", script], cwd=ROOT / "benchmarks", **pipes
        ) as process:
            process.stdout.readline()
            time.sleep(wait)
            process.send_signal(signal.SIGINT)
            taken = seconds(process.wait)
            was_stopped = b"KeyboardInterrupt" in process.stderr.read()
        row(f"n = {n:,}", f"{taken:.2f}" if was_stopped else "ended first")


def reading():
    """a CSV of a million rows and six columns"""
    y, p = sample(10**6)
    table = pd.DataFrame({"id": range(len(y)), "y": y, "p": p, "age": 64, "site": "North", "q": p})
    row("reader", "seconds", "peak MB")
    with tempfile.TemporaryDirectory() as folder:
        clean, european = f"{folder}/clean.csv", f"{folder}/european.csv"
        table.to_csv(clean, index=False)
        table.to_csv(european, index=False, sep=";", decimal=",")
        module = "__import__('pkgutil').resolve_name('mroc.validation.reading')"
        read, options = f"{module}.read_cohorts", f"{module}.Reading('y', ['p'])"
        for name, call in {
            "pandas.read_csv": f"__import__('pandas').read_csv, {clean!r}",
            "mroc": f"{read}, [{clean!r}], {options}",
            "mroc, with decimal commas": f"{read}, [{european!r}], {options}",
        }.items():
            taken, peak = in_new_process(f"seconds({call})")
            row(name, f"{taken:.1f}", f"{peak:.0f}")


def planning():
    """seconds for a dry run, and to aggregate blocks of 2,500 made-up p-values"""
    row("scenarios", "dry run", "aggregation")
    rows = [Row((0.0, p)) for p in np.random.default_rng(1).random(2500)]
    for count in 120, 1200:
        with tempfile.TemporaryDirectory() as folder:
            config = Path(folder, "grid.yaml")
            config.write_text(
                "studies: {s: {predictors: {x: norm}, true_logit: x, predicted_logit: x + a / 1000,"
                f" grid: {{a: {list(range(count // 3))}, n: [100, 250, 1000]}}}}}}"
            )
            command = [sys.executable, "-m", "mroc", "run", config, "--dry-run"]
            dry_run = seconds(subprocess.run, command, cwd=folder, check=True, capture_output=True)
            plan = replace(make_plan(load_config([config])), folder=Path(folder))
            record_config(plan, plan.folder / "config.yaml", block_list(plan))
            for block in plan.blocks.values():
                path = block.path(Path(folder))
                write_block(path, block, dict.fromkeys(block.results, rows), parquet.versions(), {})
            row(f"{count:,}", f"{dry_run:.1f}", f"{seconds(summary_tables, Run(Path(folder))):.1f}")
