"""Summarise studies' rows, and their populations, into tables."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pandas as pd

from mroc.errors import counted, located
from mroc.study.results import Results
from mroc.study.rows import FIELDS, FROM_GENERATOR
from mroc.study.study import Scenario, Study
from mroc.study.summaries.estimates import performance
from mroc.study.summaries.populations import describe_population
from mroc.study.summaries.power import Record, paired_difference, rejection_rate
from mroc.study.summaries.sample_size import sample_sizes
from mroc.study.values import canonical, describe

_COUNTS = ["mcse", "iterations", "undefined"]
_COLUMNS = {  # of each table: those before the scenario's values, and those after
    "power": (["test"], ["alpha", "power", *_COUNTS]),
    "paired": (["rival"], ["alpha", "power_difference", *_COUNTS]),
    "estimates": ([], ["estimate", "summary", "value", *_COUNTS]),
    "failures": (["test"], ["undefined", "iterations", "first_error", "replay_command"]),
}

Replay = Callable[[Scenario, str, int], str]  # the command that repeats a result's iteration


def summary_tables(results: Results, replay: Replay = lambda *_: "") -> dict[str, pd.DataFrame]:
    studies = list(results.studies.values())
    records: dict[str, list[Record]] = defaultdict(list)
    for scenario in itertools.chain(*studies):
        rows = results.rows(scenario.study.name, scenario.values)
        where = {"study": scenario.study.name, **scenario.values, "n": scenario.n}
        for name, record in itertools.chain(
            _rejections(scenario, rows),
            _estimates(scenario, rows),
            _failures(scenario, rows, replay),
        ):
            records[name].append(where | record)

    tables = {}
    for name, (before, after) in _COLUMNS.items():
        if included := [x for x in studies if x.estimates or name != "estimates"]:
            columns = ["study", *before, *_names_but_n(included), "n", *after]
            table = pd.DataFrame(records[name], columns=columns)
            tables[name] = _with_text(table, results.text_names(name))
    return tables | {"sample_size": sample_sizes(tables["power"], _names_but_n(studies))}


def population_tables(study: Study) -> dict[str, pd.DataFrame]:
    names, parts = study.scenarios.names_but_n, defaultdict(list)
    largest: dict[str, Scenario] = {}  # each panel's scenario with the largest n
    for scenario in sorted(study, key=lambda scenario: scenario.n):
        largest[describe({name: scenario.values[name] for name in names})] = scenario
    for panel in study.scenarios.points(names):
        scenario = largest[describe(panel)]
        generator = scenario.generator
        with located(scenario.title):
            found = describe_population(generator, scenario.n, study.seed)
        for kind, columns in found.items():
            parts[kind].append(pd.DataFrame(panel | columns | panel))  # the user's names prevail
    return {
        f"{study.name}/{kind}": _with_text(pd.concat(tables), study.scenarios.text_names)
        for kind, tables in parts.items()
    }


def _rejections(scenario: Scenario, rows: pd.DataFrame) -> Iterator[tuple[str, Record]]:
    tests = scenario.study.tests
    pvalues = {test: rows[f"{test}_pvalue"].to_numpy() for test in tests}
    for alpha, test in itertools.product(scenario.study.alphas, tests):
        yield "power", {"test": test, "alpha": alpha} | rejection_rate(pvalues[test], alpha)
        if test != "unified" and "unified" in tests:
            difference = paired_difference(pvalues["unified"], pvalues[test], alpha)
            yield "paired", {"rival": test, "alpha": alpha} | difference


def _estimates(scenario: Scenario, rows: pd.DataFrame) -> Iterator[tuple[str, Record]]:
    for name, formula in scenario.study.estimates.items():
        truth = scenario.number(formula) if formula else np.nan
        estimate, low, high = (rows[f"{name}_{field}"].to_numpy() for field in FIELDS["estimate"])
        for summary, (value, mcse) in performance(estimate, low, high, truth).items():
            needed = low if summary in ("coverage", "width") else estimate
            record = {"estimate": name, "summary": summary, "value": value, "mcse": mcse}
            counts = {"iterations": len(rows), "undefined": int(np.isnan(needed).sum())}
            yield "estimates", record | counts


def _failures(
    scenario: Scenario, rows: pd.DataFrame, replay: Replay
) -> Iterator[tuple[str, Record]]:
    errors: dict[str, pd.Series[str]] = {}
    for result in scenario.study.results:
        if f"{result}_error" in rows:
            found = rows[f"{result}_error"].set_axis(rows["iteration"]).dropna().astype("str")
            has_no_sample = found.str.startswith(FROM_GENERATOR)
            errors.setdefault("generator", found[has_no_sample].str.removeprefix(FROM_GENERATOR))
            if not has_no_sample.all():
                errors[result] = found[~has_no_sample]
    for name, found in errors.items():
        if len(found):
            first = {
                "first_error": found.iloc[0],
                "replay_command": replay(scenario, name, found.index[0]),
            }
            yield (
                "failures",
                {"test": name, "undefined": len(found), "iterations": len(rows)} | first,
            )


def _names_but_n(studies: Iterable[Study]) -> list[str]:
    return [*dict.fromkeys(name for study in studies for name in study.scenarios.names_but_n)]


def _with_text(table: pd.DataFrame, names: Iterable[str]) -> pd.DataFrame:
    text = {name: table[name].map(canonical, na_action="ignore") for name in names if name in table}
    return table.assign(**text)


def failure_words(results: Results) -> Iterator[tuple[str, str]]:
    """For each of the user's functions that failed: what to say, and how to replay it."""
    kinds = {x: f"{study.kind(x)} " for study in results.studies.values() for x in study.custom}
    for name, rows in results.table("failures").groupby("test", sort=False):
        count, first = counted(rows["undefined"].sum(), "iteration"), rows.iloc[0]
        yield (
            f"The {kinds.get(str(name), '')}{name} failed in {count}, which the tables leave out. "
            f"The first error was {first['first_error']}.",
            first["replay_command"],
        )
