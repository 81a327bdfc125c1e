"""Summarise studies' rows, and their populations, into tables."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from mroc.data.sample import Floats
from mroc.study.results import Results
from mroc.study.rows import FROM_GENERATOR, Warned
from mroc.study.study import Scenario, Study
from mroc.study.summaries.columns import COLUMNS, our_name
from mroc.study.summaries.estimates import Estimates, paired, performance, relative_precision
from mroc.study.summaries.power import Record, adjusted_power, paired_difference, rejection_rate
from mroc.study.summaries.sample_size import sample_sizes
from mroc.study.user_generator import ONLY_MODEL
from mroc.study.values import canonical

ByModel = dict[str, pd.DataFrame]  # a scenario's rows
Replay = Callable[[Scenario, str, int], str]  # the command that repeats a result's iteration


def summary_tables(results: Results) -> dict[str, pd.DataFrame]:
    """Each study's tables, and the run's."""
    parts: dict[str, pd.DataFrame] = {}
    for study in results.studies.values():
        parts |= study_tables(results, study)
    return parts | joined_tables(results, parts.__getitem__)


def study_tables(
    results: Results, study: Study, replay: Replay = lambda *_: "", only: Iterable[int] = ()
) -> dict[str, pd.DataFrame]:
    """Of all its scenarios, or `only` of those at some places."""
    records: dict[str, list[Record]] = defaultdict(list)
    for scenario, rows, null in with_nulls(results, study, only):
        where = {"study": study.name, **scenario.values, "n": scenario.n}
        for name, record in itertools.chain(
            _rejections(scenario, rows, null),
            _estimates(scenario, rows),
            _paired_models(scenario, rows),
            _paired_estimates(scenario, rows),
            _failures(scenario, rows, results.warned(study.name, scenario.values), replay),
        ):
            if record.get("model") == ONLY_MODEL:
                del record["model"]
            records[name].append({our_name(k, where): x for k, x in record.items()} | where)
    return {f"{study.name}/{x}": _tabulate(x, records[x], [study]) for x in study.summaries}


def joined_tables(results: Results, part: Callable[[str], pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The run's tables, from a function that gives each study's by its name."""
    studies = list(results.studies.values())
    tables = {}
    for name in COLUMNS:
        if having := [study for study in studies if name in study.summaries]:
            records = [row for x in having for row in part(f"{x.name}/{name}").to_dict("records")]
            tables[name] = _tabulate(name, records, having)
    names = dict.fromkeys([*_names_but_n(studies), *tables["power"].filter(["model"])])
    return tables | {"sample_size": sample_sizes(tables["power"], list(names))}


def _tabulate(name: str, records: list[Any], studies: list[Study]) -> pd.DataFrame:
    before, after = COLUMNS[name]
    if not any(study.calibrated for study in studies):
        after = [column for column in after if not column.startswith("adjusted")]
    after = [our_name(column, _names_but_n(studies)) for column in after]
    if not any(isinstance(x.get(after[-1]), str) and x[after[-1]] for x in records):
        after = [column for column in after if column not in ("note", "note_")]
    model = ["model"] if name == "paired_models" or any("model" in x for x in records) else []
    columns = dict.fromkeys(["study", *before, *_names_but_n(studies), "n", *model, *after])
    text_names = {name for study in studies for name in study.scenarios.text_names}
    return with_text(pd.DataFrame(records, columns=list(columns)), text_names)


def with_nulls(
    results: Results, study: Study, only: Iterable[int] = ()
) -> Iterator[tuple[Scenario, ByModel, ByModel]]:
    """Each scenario with its rows, and those of its null scenario if the study names any."""
    scenarios = list(study)

    @lru_cache(maxsize=32)
    def by_model(place: int) -> ByModel:
        rows = results.rows(study.name, scenarios[place].values)
        if "model" not in rows or "model" in study.scenarios.names:
            return {ONLY_MODEL: rows}
        return {str(name): part for name, part in rows.groupby("model", sort=False)}

    nulls = study.scenarios.nulls(study.calibrated) if study.calibrated else None
    for place in only or range(len(scenarios)):
        yield scenarios[place], by_model(place), by_model(nulls[place]) if nulls else {}


def _rejections(
    scenario: Scenario, by_model: ByModel, null: ByModel
) -> Iterator[tuple[str, Record]]:
    study = scenario.study
    for model, rows in by_model.items():
        pvalues = {test: rows[f"{test}_pvalue"].to_numpy() for test in study.tests}
        for alpha, test in itertools.product(study.alphas, study.tests):
            record = {"model": model, "test": test, "alpha": alpha} | rejection_rate(
                pvalues[test], alpha
            )
            if model in null:
                record |= adjusted_power(
                    pvalues[test], null[model][f"{test}_pvalue"].to_numpy(), alpha
                )
            yield "power", record
            if study.compare_with not in (None, test):
                difference = paired_difference(
                    pvalues[str(study.compare_with)], pvalues[test], alpha
                )
                yield "paired", {"model": model, "rival": test, "alpha": alpha} | difference


def estimates_in(rows: pd.DataFrame, estimate: str, scenario: Scenario) -> Estimates:
    """The truth is the generator's, or else the config's."""

    def column(field: str, otherwise: float = np.nan) -> Floats:
        if (name := f"{estimate}_{field}") in rows and name not in scenario.values:
            return rows[name].fillna(otherwise).to_numpy()
        return np.full(len(rows), otherwise)

    formula = scenario.study.estimates[estimate]
    truth = column("truth", scenario.number(formula) if formula else np.nan)
    return Estimates(column("estimate"), column("low"), column("high"), column("se"), truth)


def _estimates(scenario: Scenario, by_model: ByModel) -> Iterator[tuple[str, Record]]:
    for (model, rows), name in itertools.product(by_model.items(), scenario.study.estimates):
        for summary, found in performance(estimates_in(rows, name, scenario)).items():
            record = {"model": model, "estimate": name, "summary": summary, "iterations": len(rows)}
            yield "estimates", record | found._asdict()


def _paired_estimates(scenario: Scenario, by_model: ByModel) -> Iterator[tuple[str, Record]]:
    names = scenario.study.compare_estimates
    for (model, rows), name in itertools.product(by_model.items(), names[1:]):
        own, first = (estimates_in(rows, x, scenario) for x in (name, names[0]))
        precision = {"relative_precision": relative_precision(own.estimate, first.estimate)}
        pair = {"model": model, "estimate": name, "rival": names[0], "iterations": len(rows)}
        for summary, found in (paired(own, first) | precision).items():
            yield "paired_estimates", pair | {"summary": summary} | found._asdict()


def _paired_models(scenario: Scenario, by_model: ByModel) -> Iterator[tuple[str, Record]]:
    """Each later model less the first, iteration by iteration."""
    study, ((first, theirs), *later) = scenario.study, by_model.items()
    for model, rows in later:
        pair = {"model": model, "rival": first, "iterations": len(rows)}
        for alpha, test in itertools.product(study.alphas, study.tests):
            found = paired_difference(
                rows[f"{test}_pvalue"].to_numpy(), theirs[f"{test}_pvalue"].to_numpy(), alpha
            )
            found["difference"] = found.pop("power_difference")
            yield (
                "paired_models",
                pair | {"method": test, "summary": "power", "alpha": alpha} | found,
            )
        for name in study.estimates:
            own, other = (estimates_in(x, name, scenario) for x in (rows, theirs))
            for summary, (difference, mcse, undefined, _) in paired(own, other).items():
                found = {"difference": difference, "mcse": mcse, "undefined": undefined}
                yield "paired_models", pair | {"method": name, "summary": summary} | found


def _failures(
    scenario: Scenario, by_model: ByModel, warned: Warned, replay: Replay
) -> Iterator[tuple[str, Record]]:
    """An iteration counts once, however many models it failed for."""
    errors: dict[str, dict[int, str]] = defaultdict(dict)
    for rows, result in itertools.product(by_model.values(), scenario.study.results):
        if (column := f"{result}_error") in rows:
            for iteration, error in rows[["iteration", column]].dropna().itertuples(index=False):
                name = "generator" if error.startswith(FROM_GENERATOR) else result
                errors[name].setdefault(iteration, error.removeprefix(FROM_GENERATOR))
    for name in dict.fromkeys([*errors, *warned]):
        heard = warned.get(name, {"iterations": [], "first": None})
        record = {
            "test": name,
            "undefined": len(errors[name]),
            "iterations": scenario.iterations,
        }
        record |= {"warnings": len(heard["iterations"]), "first_warning": heard["first"]}
        if first := min(errors[name], default=0):
            record |= {
                "first_error": errors[name][first],
                "replay_command": replay(scenario, name, first),
            }
        yield "failures", record


def _names_but_n(studies: Iterable[Study]) -> list[str]:
    return [*dict.fromkeys(name for study in studies for name in study.scenarios.names_but_n)]


def with_text(table: pd.DataFrame, names: Iterable[str]) -> pd.DataFrame:
    text = {name: table[name].map(canonical, na_action="ignore") for name in names if name in table}
    return table.assign(**text)
