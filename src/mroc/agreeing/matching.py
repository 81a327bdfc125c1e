"""Which cell of ours each of theirs stands for."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import cache

import numpy as np

from mroc.agreeing.sides import Cell, plain, role_of
from mroc.data.tables.numbers import read_numbers
from mroc.errors import InputError, list_values
from mroc.study.values import scenario_value


def match(
    ours: Sequence[Cell], theirs: Sequence[Cell]
) -> tuple[list[tuple[Cell, Cell]], list[Cell]]:
    """The pairs, by the columns that both sides have, and their cells that we lack."""
    ours = [cell for cell in ours if not np.isnan(cell.value)]
    own, others = ([*dict.fromkeys(key for x in side for key in x.keys)] for side in (ours, theirs))
    shared = {key: key for key in others if key in own}
    shared |= {
        y: x for x in own for y in others if role_of(x) == role_of(y) and not {x, y} & {*shared}
    }
    levels = {key: frozenset(cell.keys.get(key, "") for cell in ours) for key in shared.values()}
    index = defaultdict(list)
    for place, cell in enumerate(ours):
        index[cell.method, cell.summary, *(cell.keys.get(x, "") for x in shared.values())].append(
            place
        )

    pairs: dict[int, Cell] = {}
    unmatched = []
    for cell in theirs:
        # A paper prints a value once, and leaves it blank in the rows below.
        found = [
            _level((cell.keys if "" in levels[x] else cell.above).get(key, ""), levels[x])
            for key, x in shared.items()
        ]
        places = index.get((cell.method, cell.summary, *found), [])  # type: ignore[arg-type]
        if len(places) > 1:
            lacking = [x for x in own if len({ours[place].keys.get(x) for place in places}) > 1]
            raise InputError(
                f"Their row for {_described(cell)} matches {len(places)} of ours. Add the column "
                f"{list_values(lacking)} to their table, or rename the one that holds it."
            )
        if not places or np.isnan(cell.value):
            unmatched.append(cell)
        elif (earlier := pairs.setdefault(places[0], cell)) is not cell:
            lacking = [x for x in others if x not in shared and cell.keys[x] != earlier.keys[x]]
            cure = (
                f"Rename the column {list_values(lacking)} as we name it"
                if lacking
                else "Correct one"
            )
            raise InputError(
                f"Two of their rows match ours for {_described(ours[places[0]])}. {cure}, or keep "
                "only one of them."
            )
    if not pairs:
        raise InputError(f"No cell of theirs matches one of ours. {_cure(ours, theirs, shared)}")
    return [(ours[place], cell) for place, cell in sorted(pairs.items())], unmatched


@cache
def _level(text: str, levels: Collection[str]) -> str | None:
    """Ours that is written so, or has that value, or is printed so: 0.33 finds 1/3."""
    if text in levels:
        return text
    if np.isnan(number := as_number(text)):
        return next((level for level in sorted(levels) if plain(level) == plain(text)), None)
    gaps = {x: abs(as_number(x) - number) for x in levels if not np.isnan(as_number(x))}
    if not gaps:
        return None
    nearest, decimals = min(gaps, key=gaps.__getitem__), re.search(r"[.,](\d+)$", text)
    allowed = 1e-9 * abs(number)
    if decimals and len(f"{as_number(nearest):.9g}") > 8:  # a third may be cut short, as 0.66
        allowed += 10.0 ** -len(decimals[1])
    elif decimals and len(decimals[1]) > 1:  # but 0.3 is another scenario than 0.25
        allowed += 10.0 ** -len(decimals[1]) / 2
    return nearest if gaps[nearest] <= allowed else None


@cache
def as_number(text: str) -> float:
    if np.isnan(number := read_numbers([text], {"."})[0]):
        with suppress(InputError):
            if isinstance(value := scenario_value(text.lstrip("'").replace("–", "-")), float):
                return value
    return number


def _described(cell: Cell) -> str:
    values = (f"{key} = {text}" for key, text in cell.keys.items() if text)
    return ", ".join([f"{cell.method} {cell.summary}".strip(), *values])


def _cure(ours: Sequence[Cell], theirs: Sequence[Cell], shared: dict[str, str]) -> str:
    methods = [*dict.fromkeys(f"{x.method} {x.summary}".strip() for x in ours)]
    if not {(x.method, x.summary) for x in ours} & {(x.method, x.summary) for x in theirs}:
        return f"Rename their methods, or their columns, as one of: {list_values(methods, 20)}."
    for key, our_key in shared.items():
        levels = frozenset(cell.keys.get(our_key, "") for cell in ours)
        if not any(_level(cell.keys[key], levels) is not None for cell in theirs):
            values = list_values(sorted(levels))
            return f"Their column {key} has none of our values ({values}). Rename or correct it."
    return f"Their first is for {_described(theirs[0])}, and our first for {_described(ours[0])}."
