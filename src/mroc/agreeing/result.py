"""What a comparison of two tables found, and its views."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from scipy.special import ndtri

from mroc.methods.table import label

LEVEL = 0.025  # for the cells, and again for the shifts
_RESULTS = {"test", "estimate", "summary", "scenarios", "ours", "theirs", "difference", "mcse"}
_RESULTS |= {"pvalue", "differs"}
_MOST_SHOWN = 5


@dataclass(frozen=True, repr=False)
class Agreement:
    """What `agreement` found. It prints as a summary.

    Attributes
    ----------
    agrees : bool
        False if a cell differs or a method is shifted.
    table : DataFrame
        A row for each cell: the scenario's values, `test` (or `estimate` and `summary`), `ours`,
        `theirs`, `difference`, its `mcse`, its own `pvalue`, and whether it `differs` after Holm's
        correction.
    shifts : DataFrame
        The same for each test or summary, with its mean difference over the `scenarios`.
    unmatched : DataFrame
        Their cells that we lack.

    Examples
    --------
    >>> import mroc, pandas
    >>> rates = pandas.DataFrame({"test": ["mine"], "power": [0.52], "iterations": [1000]})
    >>> mroc.agreement(rates, rates.assign(power=0.5)).agrees
    True
    """

    table: pd.DataFrame
    shifts: pd.DataFrame
    unmatched: pd.DataFrame
    remarks: list[str]

    @property
    def agrees(self) -> bool:
        return not (self.table["differs"].any() or self.shifts["differs"].any())

    def to_dict(self) -> dict[str, Any]:
        """All of it, in plain types."""
        tables = {
            name: getattr(self, name).to_dict("records")
            for name in ("table", "shifts", "unmatched")
        }
        return {
            "agrees": self.agrees,
            **tables,
            "detectable": self._detectable(),
            "remarks": self.remarks,
        }

    def _detectable(self) -> dict[str, dict[str, float]]:
        """The differences that four comparisons in five would find, at the largest error."""
        found: dict[str, dict[str, float]] = {}
        for part, table in ("cell", self.table), ("shift", self.shifts):
            judged = table.dropna(subset="pvalue")
            errors = -ndtri(LEVEL / 2 / max(len(judged), 1)) + ndtri(0.8)
            for row in judged.to_dict("records"):
                own = found.setdefault("rates" if is_test(row) else method_of(row), {})
                own[part] = max(own.get(part, 0), errors * row["mcse"])
        return found

    def _lines(self) -> Iterator[str]:
        cells, shifts = (int(x["differs"].sum()) for x in (self.table, self.shifts))
        yield (
            f"{'They agree, within Monte Carlo error' if self.agrees else 'They differ'}. "
            f"Cells that differ: {cells:,} of {len(self.table):,}. "
            f"Methods that are shifted: {shifts:,} of {len(self.shifts):,}."
        )
        for name, sizes in list(self._detectable().items())[:3]:
            shift = f", or of {sizes['shift']:.2g} over all scenarios" if "shift" in sizes else ""
            if sizes["cell"]:
                size = f"{sizes['cell']:.2g} in one cell{shift}"
                yield f"In {name}, a difference of {size}, would likely be seen."
        varying = [x for x in self.table if x not in _RESULTS and self.table[x].nunique() > 1]
        for title, table, count in (
            ("shift", self.shifts, shifts),
            ("difference", self.table, cells),
        ):
            worst = table[table["difference"] != 0].sort_values("pvalue", kind="stable")
            for row in worst.head(min(count, _MOST_SHOWN) or 1).to_dict("records"):
                values = f": {row['ours']:.4g} against {row['theirs']:.4g}" if "ours" in row else ""
                opening = (
                    title.capitalize() if row["differs"] else f"Largest {title}, within chance"
                )
                yield (
                    f"  {opening}: {_place(row, varying)}{values}; ours less theirs is "
                    f"{row['difference']:+.2g} (standard error {row['mcse']:.2g})."
                )
        if len(self.unmatched):
            rows = self.unmatched.head(3).to_dict("records")
            first = "; ".join(_place(x, [k for k in x if k not in _RESULTS]) for x in rows)
            yield f"We lack {len(self.unmatched):,} of their cells, such as: {first}."
        yield from self.remarks

    def __repr__(self) -> str:
        return "\n".join(self._lines())


def is_test(row: Mapping[Any, Any]) -> bool:
    return isinstance(row.get("test"), str)


def method_of(row: Mapping[Any, Any]) -> str:
    return label(row["test"]) if is_test(row) else f"{label(row['estimate'])}: {row['summary']}"


def _place(row: Mapping[Any, Any], names: list[Any]) -> str:
    shown = {
        name: row[name] for name in names if name in row and row[name] != "" and pd.notna(row[name])
    }
    values = (f"{k} = {x:.6g}" if isinstance(x, float) else f"{k} = {x}" for k, x in shown.items())
    return ", ".join([method_of(row), *values])
