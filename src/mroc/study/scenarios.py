"""The scenarios of a study: rows of named values, each crossed with a grid."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from mroc.errors import InputError, counted
from mroc.study.values import Value, Values, describe, scenario_value


@dataclass(frozen=True)
class Scenarios:
    """Values stay as they were typed, so that figures show 1/4 as 1/4."""

    rows: Sequence[Mapping[str, str]]
    grid: Mapping[str, Sequence[str]]
    models: Sequence[str] = ()  # for figures, which show them as the values of `model`

    @property
    def row_names(self) -> list[str]:
        return list(self.rows[0]) if self.rows else []

    @property
    def names(self) -> list[str]:
        """Of a scenario's values."""
        return [*self.row_names, *self.grid]

    @property
    def names_but_n(self) -> list[str]:
        return [name for name in self.names if name != "n"]

    @property
    def size(self) -> int:
        return max(len(self.rows), 1) * math.prod(map(len, self.grid.values()))

    def levels(self, name: str) -> dict[Value, str]:
        """A name's distinct values, each with how it was typed."""
        if name == "model" and self.models:
            return {model: model for model in self.models}
        texts = self.grid[name] if name in self.grid else [row[name] for row in self.rows]
        return {scenario_value(text): text for text in texts}

    def is_named(self, name: str) -> bool:
        return any(isinstance(value, str) for value in self.levels(name))

    def points(self, names: Sequence[str] | None = None) -> list[Values]:
        """The scenarios, or their distinct values of `names`. The last name varies fastest."""
        names = self.names if names is None else names
        in_rows = [name for name in self.row_names if name in names]
        in_grid = [name for name in self.grid if name in names]
        rows = dict.fromkeys(tuple(scenario_value(r[name]) for name in in_rows) for r in self.rows)
        crossed = itertools.product(rows or [()], *(self.levels(name) for name in in_grid))
        return [dict(zip(in_rows + in_grid, [*row, *rest], strict=True)) for row, *rest in crossed]

    @cached_property
    def text_names(self) -> list[str]:
        return [*filter(self.is_named, self.names)]

    def nulls(self, calibrated: Values) -> list[int]:
        """For each scenario, the place of the calibrated one that shares its other values."""
        points = self.points()

        def follows(name: str) -> bool:  # as a label does from its row's numbers, or they from it
            keys = [key for key in calibrated if key in self.row_names]
            is_labelled = any(map(self.is_named, [name, *keys]))
            is_settled = len(self.points([*keys, name])) == len(self.points(keys))
            return name != "n" and name in self.row_names and is_labelled and is_settled

        shared = [name for name in self.names if name not in calibrated and not follows(name)]
        nulls = {
            tuple(values[name] for name in shared): place
            for place, values in enumerate(points)
            if calibrated.items() <= values.items()
        }
        for values in points:
            if tuple(values[name] for name in shared) not in nulls:
                wanted = describe(calibrated | {name: values[name] for name in shared})
                others = f" It matches {counted(len(nulls), 'other')}." if nulls else ""
                raise InputError(
                    f"calibrated: no scenario has {wanted}, which would be the null for "
                    f"{describe(values)}.{others} Add it, or name every value in which a null "
                    "differs from its scenarios."
                )
        return [nulls[tuple(values[name] for name in shared)] for values in points]
