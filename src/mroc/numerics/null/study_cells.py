"""What can become of a subject in a null draw of a censored study, and with what probability.

Only the order of u and the censoring times matters. So a censoring group's time axis is cut into
cells: cell 2i + 1 is "known, with u between the same two censoring times", and cell 2i "censored
since the cell before". Given the outcome, one draw from an alias table picks the subject's cell.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mroc.data.censored import CensoredSample
from mroc.data.sample import Floats, Integers


class CellTables(NamedTuple):
    rows: Integers  # where each censoring group starts, among the rows; then n
    cells: Integers  # where its cells start; then their number
    alias: NDArray[np.int32]  # by 2 · cell + outcome: a cut in units of 2⁻³¹, and the cell above it


def tabulate_cells(sample: CensoredSample) -> CellTables:
    known = np.flatnonzero(~sample.unknown)
    known = known[np.lexsort((sample.weight[known], sample.u[known]))]  # whatever the rows' order
    u, weight, outcome = sample.u[known], sample.weight[known], sample.outcome[known]
    tables, cells = [], [0]
    for curve in sample.censoring:
        slots, slot = np.unique(curve.times.searchsorted(u, side="left"), return_inverse=True)
        uncensored = curve.survival[slots]
        by_outcome = []
        for y in 0, 1:
            # If no subject had this outcome, the others' times must stand in.
            mass = np.bincount(slot, weight * (outcome == y) if (outcome == y).any() else weight)
            censored = -np.diff(uncensored, prepend=1) * mass[::-1].cumsum()[::-1]
            cut, alias = _alias_table(np.column_stack((censored, uncensored * mass)).ravel())
            by_outcome.append(
                np.column_stack((np.clip(cut * 2**31, 0, 2**31 - 1), cells[-1] + alias))
            )
        tables.append(np.stack(by_outcome, axis=1).reshape(-1, 2))
        cells.append(cells[-1] + 2 * len(slots))
    rows = np.cumsum([0, *map(len, sample.strata)])
    return CellTables(rows, np.array(cells), np.concatenate(tables).astype(np.int32))


def _alias_table(mass: Floats) -> tuple[Floats, Integers]:
    """Walker's method: top up each cell that is below the average from one that is above."""
    cut, alias = (mass / mass.mean()).tolist(), list(range(len(mass)))
    small = [cell for cell, share in enumerate(cut) if share < 1]
    large = [cell for cell, share in enumerate(cut) if share >= 1]
    while small and large:
        poor, rich = small.pop(), large[-1]
        alias[poor] = rich
        cut[rich] -= 1 - cut[poor]
        if cut[rich] < 1:
            small.append(large.pop())
    return np.array(cut), np.array(alias)
