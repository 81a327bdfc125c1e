"""The scenarios of a study: rows of named values, each crossed with a grid."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mroc.errors import InputError, counted, suggestion
from mroc.study.arguments import argument, is_a_name
from mroc.study.values import (
    Value,
    Values,
    canonical,
    describe,
    nearest,
    scenario_value,
    without_round_off,
)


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
        return self._labels[name]

    @cached_property
    def _typed(self) -> dict[str, dict[Value, str]]:
        texts = {name: [row[name] for row in self.rows] for name in self.row_names} | {**self.grid}
        return {name: {value_of(name, text): text for text in own} for name, own in texts.items()}

    @cached_property
    def _labels(self) -> dict[str, dict[Value, str]]:
        return {name: _labelled(levels) for name, levels in self._typed.items()}

    @cached_property
    def _with_fractions(self) -> set[str]:
        return {
            name
            for name, levels in self._typed.items()
            if any(not isinstance(x, str) and without_round_off(x, abs(x)) % 1 for x in levels)
        }

    def arguments(self, values: Values) -> dict[str, Any]:
        """As users' code gets them. Among fractions, what was written as a float is one."""
        found = {}
        for name, value in values.items():
            if isinstance(value, str):
                found[name] = argument(value, among_names=any(map(is_a_name, self._typed[name])))
            elif name in self._with_fractions:
                found[name] = argument(value, is_float="." in self._typed[name][value])
            else:
                found[name] = round(value)
        return found

    def level(self, name: str, given: Any) -> Value:
        """The level that a Python value stands for."""
        text = str(given).lower() if isinstance(given, bool | np.bool_) else str(given)
        levels = self.levels(name)
        value = text if text in levels else nearest(scenario_value(text), levels)
        if value not in levels:
            raise InputError(f"{name} is never {text}. {suggestion(text, levels.values())}")
        return value

    def is_named(self, name: str) -> bool:
        return any(isinstance(value, str) for value in self.levels(name))

    def points(self, names: Sequence[str] | None = None) -> list[Values]:
        """The scenarios, or their distinct values of `names`. The last name varies fastest."""
        names = self.names if names is None else names
        in_rows = [name for name in self.row_names if name in names]
        in_grid = [name for name in self.grid if name in names]
        rows = dict.fromkeys(tuple(value_of(name, r[name]) for name in in_rows) for r in self.rows)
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


def value_of(name: str, text: str) -> Value:
    value = scenario_value(text)
    is_a_size = name == "n" and not isinstance(value, str)
    return without_round_off(float(value), abs(float(value))) if is_a_size else value


def _labelled(typed: dict[Value, str]) -> dict[Value, str]:
    """As typed, but without round-off, and a name without any name() round it."""
    scale = max((abs(value) for value in typed if not isinstance(value, str)), default=0)
    labels: dict[Value, str] = {}
    for value, text in typed.items():
        if isinstance(value, str):
            labels[value] = value
        else:
            short = without_round_off(value, scale)
            has_round_off = re.fullmatch(r"-?\d+\.\d{12,}(e-\d+)?", text) and short != float(text)
            labels[value] = canonical(short) if has_round_off else text
    return labels if len(set(labels.values())) == len(labels) else typed
