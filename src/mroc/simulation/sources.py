"""Build a scenario from plain settings, and load the user's files that they name."""

import hashlib
import sys
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from mroc.config.distributions import Distribution
from mroc.config.formula import Formula
from mroc.errors import InputError, suggestion, warn
from mroc.runs import fingerprints
from mroc.simulation.scenario import Cohort, Scenario, digest
from mroc.simulation.simulate import CustomTest

_formula, _distribution = cache(Formula), cache(Distribution)  # a study's scenarios share them


def build_scenario(
    predictors: Mapping[str, Any], formulas: Mapping[str, str], grid: Mapping[str, float]
) -> tuple[Scenario, dict[str, Any]]:
    """A scenario, and its definition."""
    distributions = {
        name: _distribution(text) for name, text in predictors.items() if isinstance(text, str)
    }
    by_file: dict[str, list[tuple[str, str, bool]]] = {}
    for name, source in predictors.items():
        if name not in distributions:
            column = name, source["column"], source["drop_missing"]
            by_file.setdefault(source["file"], []).append(column)
    cohorts = [_read_cohort(file, tuple(columns)) for file, columns in by_file.items()]
    parsed = {key: _formula(text) for key, text in formulas.items()}
    scenario = Scenario(distributions, [cohort for cohort, _ in cohorts], parsed, grid)
    return scenario, scenario.definition([content for _, content in cohorts])


@cache
def _read_cohort(file: str, columns: tuple[tuple[str, str, bool], ...]) -> tuple[Cohort, str]:
    """The columns, and a digest of their values, which a new encoding or name leaves alone."""
    from mroc.readers.table import read_table  # loads pandas

    table = read_table(file, [column for _, column, _ in columns])
    table = table.complete(any(drop for *_, drop in columns), "drop_missing: true")
    for _, column, _ in columns:
        if doubt := table.two_readings(column):
            warn(f"{doubt} The label's value is used.")
    cohort = {name: table.measurements(column) for name, column, _ in columns}
    return cohort, digest({k: hashlib.sha256(v.tobytes()).hexdigest() for k, v in cohort.items()})


def load_custom_test(name: str, location: str) -> tuple[CustomTest, str]:
    """The function at `file.py` or `file.py:function`, and a digest of its code."""
    file, _, function = location.partition(".py:")
    path, function = Path(f"{file}.py" if function else file), function or name
    if not path.is_file():
        raise InputError(f"there is no file {path}. Paths start from the config file's folder.")
    module = _import(path)
    if not callable(test := getattr(module, function, None)):
        own = [k for k, v in vars(module).items() if getattr(v, "__module__", 0) == module.__name__]
        hint = suggestion(function, own) if own else ""
        raise InputError(
            f"{path.name} has no function {function!r}. Define it, or name another as "
            f"{path.name}:function. {hint}"
        )
    return test, fingerprints.of_custom_test(path, function)


@cache
def _import(path: Path) -> ModuleType:
    module = ModuleType(f"mroc_custom_{digest(str(path))[:8]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    sys.path.append(str(path.parent))  # so that it can import its neighbours
    try:
        # From the source, since cached bytecode can miss an edit made within a second.
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
    except Exception as error:
        raise InputError(f"{path} fails on import: {type(error).__name__}: {error}") from error
    return module
