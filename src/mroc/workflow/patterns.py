"""Small helpers with which the rules are declared."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, TypeVar

T = TypeVar("T")

_RULES = {"all", "simulations", "tables", "figures", "record_config", "simulate", "summarise"}
_RULES |= {"summarise_estimates", "power", "ranking", "populations", "examples", "case_study"}
_RULES |= {"summarise_paired_estimates", "provenance", "figure", "claims", "run_report"}


def unwatched(value: T) -> Callable[..., T]:
    """A rule's parameter that may change without repeating the job, as Python's path does when
    the project moves. Snakemake watches no parameter that is a function of the job's files."""
    return lambda wildcards, output: value


def one_of(names: Iterable[str]) -> str:
    """A wildcard's constraint, which leaves all other names to the user's own rules."""
    return "|".join(map(re.escape, names)) or "(?!)"


def grouped(things: Mapping[str, T], key: Callable[[T], Any]) -> list[tuple[Any, list[str]]]:
    """The names of things, by a list that several may share."""
    groups: dict[Any, list[str]] = {}
    for name, thing in things.items():
        groups.setdefault(tuple(key(thing)), []).append(name)
    return list(groups.items())


def figure_rule(place: int, figures: Collection[str]) -> str:
    """The name of the rule for a run's first, second or later set of formats."""
    name = "figure" if place == 1 else f"figure_{place}"
    return f"{name}_formats" if place > 1 and name in figures else name


def figure_targets(figures: Collection[str]) -> list[str]:
    """A figure that is named like one of the rules can be asked for only by its file."""
    return [name for name in figures if name not in _RULES]
