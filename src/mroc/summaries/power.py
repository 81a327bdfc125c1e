"""From p-values to rejection rates, paired differences between tests, and failures."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from mroc.files import atomic
from mroc.runs.block import Block
from mroc.runs.export import write_csv
from mroc.runs.job import replay_command
from mroc.runs.plan import plan_blocks
from mroc.runs.run import Run
from mroc.runs.storage import block_path, read_columns
from mroc.sample import Floats
from mroc.summaries.sample_size import sample_sizes

Record = dict[str, Any]


def write_power(run: Run) -> None:
    power, paired, failures = [], [], []
    for _, group in itertools.groupby(plan_blocks(run.config), lambda b: (b.study, b.scenario)):
        blocks = list(group)
        table = pa.concat_tables(read_columns(block_path(run.folder, block)) for block in blocks)
        scenario = blocks[0]
        where = {"study": scenario.study, **scenario.grid, "n": int(scenario.grid["n"])}
        pvalues = {test: table[f"{test}_pvalue"].to_numpy() for test in scenario.tests}
        for alpha, test in itertools.product(run.config.alphas_of(scenario.study), pvalues):
            power.append(
                where | {"test": test, "alpha": alpha} | rejection_rate(pvalues[test], alpha)
            )
            if test != "unified" and "unified" in pvalues:
                difference = paired_difference(pvalues["unified"], pvalues[test], alpha)
                paired.append(where | {"rival": test, "alpha": alpha} | difference)
        failures += [where | failure for failure in _failures(run, scenario, table)]

    names = [name for study in run.config.studies.values() for name in study.panel_names]
    grid = [*dict.fromkeys(names), "n"]
    counts = ["mcse", "iterations", "undefined"]
    table = pd.DataFrame(power, columns=["study", "test", *grid, "alpha", "power", *counts])
    write_csv(table, run.folder / "power.csv")
    with atomic(run.folder / "power.parquet") as partial:
        table.to_parquet(partial, index=False)
    columns = ["study", "rival", *grid, "alpha", "power_difference", *counts]
    run.write_table("paired", pd.DataFrame(paired, columns=columns))
    columns = ["study", "test", *grid, "undefined", "iterations", "first_error", "replay_command"]
    run.write_table("failures", pd.DataFrame(failures, columns=columns))
    run.write_table("sample_size", sample_sizes(table, grid[:-1]))


def rejection_rate(pvalues: Floats, alpha: float) -> Record:
    power, summary = _mean(pvalues < alpha, np.isnan(pvalues))
    return {"power": power, **summary}


def paired_difference(unified: Floats, rival: Floats, alpha: float) -> Record:
    """Both tests saw the same samples, so this is sharper than a difference of two powers."""
    wins = (unified < alpha).astype(float) - (rival < alpha)
    difference, summary = _mean(wins, np.isnan(unified + rival))
    return {"power_difference": difference, **summary}


def _mean(values: Any, undefined: Any) -> tuple[float, Record]:
    """For rejections, the variance is power · (1 − power)."""
    defined = values[~undefined]
    mean = defined.mean() if len(defined) else np.nan
    mcse = np.sqrt(defined.var() / len(defined)) if len(defined) else np.nan
    return mean, {"mcse": mcse, "iterations": len(values), "undefined": int(undefined.sum())}


def _failures(run: Run, scenario: Block, table: Any) -> Iterator[Record]:
    for test in scenario.custom_tests:
        errors = table.filter(table[f"{test}_error"].is_valid())
        if len(errors):
            iteration = errors["iteration"][0].as_py()
            yield {
                "test": test,
                "undefined": len(errors),
                "iterations": len(table),
                "first_error": errors[f"{test}_error"][0].as_py(),
                "replay_command": replay_command(run.folder, scenario, test, iteration),
            }
