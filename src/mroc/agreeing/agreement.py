"""`agreement`: a run against a published table, or against another run."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mroc.agreeing import rule
from mroc.agreeing.matching import as_number, match
from mroc.agreeing.pairing import Rows, paired_differences
from mroc.agreeing.result import LEVEL, Agreement
from mroc.agreeing.sides import Cell, Side, side_of
from mroc.data.columns import check_count
from mroc.errors import InputError, option
from mroc.numerics.holm import holm


def agreement(
    ours: Any, theirs: Any, *, iterations: int | None = None, percent: bool = False
) -> Agreement:
    """Judge whether two sets of simulation results agree, within their Monte Carlo errors.

    Parameters
    ----------
    ours, theirs : Results, DataFrame, or the path of a run's folder or of a table
        A table is long, like `power.csv` or `estimates.csv`, or wide, with a column for each test.
        Scenarios are matched by the columns that both have.
    iterations : int, optional
        Theirs, unless their table has that column or Monte Carlo errors.
    percent : bool
        Whether their rates are percentages.

    Returns
    -------
    Agreement

    Examples
    --------
    >>> import mroc, pandas
    >>> run = mroc.run_study(true_risk=0.3, predicted_risk=0.3, grid={"n": 50}, iterations=200,
    ...                      tests=["kuiper"])
    >>> agreement(run, pandas.DataFrame({"n": [50], "kuiper": [0.25]}), iterations=500).agrees
    False
    """
    if iterations is not None:
        iterations = check_count(iterations, option("iterations"), 1, 10**9)
    one = side_of(ours)
    other = side_of(theirs, one, percent)
    pairs, unmatched = match(_counted(one.cells, None), other.cells)
    pairs = [*zip([x for x, _ in pairs], _counted([x for _, x in pairs], iterations), strict=True)]
    gaps, remarks = _gaps(pairs, one, other)

    table = _frame([cell for cell, _ in pairs]).assign(
        ours=[cell.value for cell, _ in pairs],
        theirs=[cell.value for _, cell in pairs],
        **{name: [getattr(x, name) for x in gaps] for name in ("difference", "mcse", "pvalue")},
    )
    # A scenario's levels and models share its samples, so each has a shift of its own.
    by = [x for x in ("alpha", "model") if x in table and table[x].nunique() > 1]
    by = [x for x in ("test", "estimate", "summary") if x in table] + by
    groups = table.groupby(by, sort=False, dropna=False)
    shifts = groups.size().reset_index(name="scenarios")
    found = [rule.shift([gaps[place] for place in rows.index]) for _, rows in groups]
    shifts[["difference", "mcse", "pvalue"]] = found
    runs = [side.results for side in (one, other) if side.results]
    if any(study.same_seed_across for run in runs for study in run.studies.values()):
        shifts["pvalue"] = np.nan
        remarks.append("A shift is not judged, since same_seed_across ties the scenarios together.")
    table, shifts = (
        x.assign(differs=holm(x["pvalue"].to_numpy()) < LEVEL) for x in (table, shifts)
    )
    lacking = _frame(unmatched).assign(theirs=[cell.value for cell in unmatched])
    return Agreement(table, shifts, lacking, remarks)


def _counted(cells: Sequence[Cell], iterations: int | None) -> list[Cell]:
    """Each with its number of iterations: as its table says, as given, or as its error implies."""
    implied = {
        id(x): [
            x.value * (1 - x.value) / max(x.mcse + sign * x.mcse_rounding, 1e-9) ** 2
            for sign in (1, -1)
        ]
        for x in cells
        if x.is_rate and x.mcse >= 0 and 0 < x.value < 1
    }
    # A rounded error gives only a range. Most tables have one number for all their cells.
    common = max((least for least, _ in implied.values()), default=np.nan)
    counted = []
    for cell in cells:
        count = cell.iterations
        if np.isnan(count):
            least, most = implied.get(id(cell), (common, common))
            count = iterations or min(max(common, least), most)
        if not count >= 1 and (cell.is_rate or np.isnan(cell.mcse)) and not np.isnan(cell.value):
            raise InputError(
                "A table does not say from how many iterations it comes. Add the column "
                f"`iterations` or `mcse`; or, for their table, give {option('iterations')}."
            )
        counted.append(replace(cell, iterations=count))
    return counted


def _gaps(
    pairs: Sequence[tuple[Cell, Cell]], one: Side, other: Side
) -> tuple[list[rule.Gap], list[str]]:
    seeds = [
        {x.seed for x in side.results.studies.values()} if side.results else set()
        for side in (one, other)
    ]
    rows = [Rows(side.results) for side in (one, other) if side.results and seeds[0] & seeds[1]]
    gaps, paired = [], 0
    for ours, theirs in pairs:
        differences = paired_differences(rows[0], ours, rows[1], theirs) if rows else None
        if differences is not None:
            gaps.append(rule.in_pairs(differences, ours.is_rate))
            paired += 1
        else:
            gaps.append(
                (rule.between_rates if ours.is_rate else rule.between_summaries)(ours, theirs)
            )
    remarks = (
        [f"The runs share their samples, so {paired:,} cells are compared in pairs."]
        if paired
        else []
    )
    if rows and paired < len(pairs):
        remarks.append(
            f"The runs have one seed, but {len(pairs) - paired:,} cells cannot be paired. They are "
            "judged as if independent, which can hide a difference."
        )
    return gaps, remarks


def _frame(cells: Sequence[Cell]) -> pd.DataFrame:
    methods = [
        {"estimate": x.method, "summary": x.summary} if x.summary else {"test": x.method}
        for x in cells
    ]
    keys = pd.DataFrame([cell.keys for cell in cells]).fillna("")
    for name in keys.columns.difference(["study", "model"]):
        numbers = keys[name].map(as_number)
        if (numbers.notna() | (keys[name] == "")).all():
            keys[name] = numbers.astype(int) if (numbers % 1 == 0).all() else numbers
    return pd.concat([keys, pd.DataFrame(methods)], axis="columns")
