"""Compute part of a run again, and set it against what the folder holds. Nothing is written."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from mroc.data.columns import check_workers
from mroc.errors import InputError, counted, list_values
from mroc.in_memory import StudyRun
from mroc.store.blocks import BLOCK_ITERATIONS, place_of
from mroc.store.parquet import versions
from mroc.store.run import Run, as_stored, is_rounded, table_path
from mroc.study.rows import to_table
from mroc.study.running import run_scenarios, seconds_each
from mroc.study.study import GENERATOR, Scenario, Study
from mroc.study.summaries.ranking import ranking_table
from mroc.study.summaries.tables import study_tables, summary_tables
from mroc.study.user_code import load_afresh
from mroc.study.values import Values, canonical
from mroc.supplement.differences import differences
from mroc.supplement.inputs import data_files, is_there, wrong_data

SECONDS = 40  # of each core's time, for simulating
_ALWAYS_KEPT = "power", "estimates"  # an earlier release may lack any other table, or its columns


@dataclass
class Verification:
    """What was and was not checked, and what differs, each in sentences."""

    checked: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    differences: list[str] = field(default_factory=list)


def verify(run: Run, everything: bool = False) -> Verification:
    load_afresh()
    found = Verification(differences=wrong_data(run.folder))
    studies = [x for study in run.studies.values() if (x := _runnable(study, found)).results]
    scenarios = [scenario for study in studies for scenario in study]
    seconds = [each for study in studies for each in seconds_each(list(study))]
    total = sum(x.iterations * each for x, each in zip(scenarios, seconds, strict=True))
    share = 1.0 if everything or not total else min(SECONDS * check_workers(-1) / total, 1.0)
    if run.has_rows:
        _check_rows(run, studies, share, found)
        _check_tables(run, found)
    elif scenarios:
        costs = np.array([x.iterations for x in scenarios]) * seconds
        order = np.random.default_rng().permutation(len(scenarios))
        count = max(int(costs[order].cumsum().searchsorted(share * total * (1 + 1e-9))), 1)
        _check_whole_scenarios(run, [scenarios[place] for place in sorted(order[:count])], found)
    found.unchecked.append("Figures, their curves, and any claims or case study are not checked.")
    return found


def other_versions(run: Run) -> list[str]:
    record = run.folder / "run.json"
    then = json.loads(record.read_text())["versions"] if record.exists() else {}
    return [
        f"{name} {then[name]} (here {now})"
        for name, now in versions().items()
        if then.get(name, now) != now
    ]


def _runnable(study: Study, found: Verification) -> Study:
    """The study, with only the results that can be computed here."""
    given = [name for name, function in study.functions.items() if function.is_lost]
    lacking = [file for file in data_files(study) if not is_there(file)]
    lost = study.results if lacking or GENERATOR in given else given
    if lacking:
        why = f"they need the data in {list_values(lacking)}, which is not there"
    else:
        why = f"{list_values(given)} came to run_study as a function, which no file here holds"
    if lost:
        found.unchecked.append(
            f"In the study {study.name}, the rows of {list_values(lost)} cannot be computed again: "
            f"{why}."
        )
    return replace(
        study,
        tests=[name for name in study.tests if name not in lost],
        estimates={name: x for name, x in study.estimates.items() if name not in lost},
        custom={name: x for name, x in study.custom.items() if name not in lost},
    )


def _check_rows(run: Run, studies: Sequence[Study], share: float, found: Verification) -> None:
    count = 0
    for study in studies:
        scenarios = list(study)
        chosen = [list(_some_of_each_block(x.iterations, share)) for x in scenarios]
        computed = run_scenarios(scenarios, check_workers(-1), True, chosen)
        for scenario, iterations, rows in zip(scenarios, chosen, computed, strict=True):
            place = f"simulations/{place_of(study.name, scenario.values)}"
            try:
                stored = run.rows(study.name, scenario.values)
            except InputError as error:
                found.differences.append(str(error))
                continue
            again = to_table(scenario, iterations, rows).to_pandas()
            lines = [*differences(stored[stored["iteration"].isin(iterations)], again)]
            if (held := stored["iteration"].nunique()) != scenario.iterations:
                lines.append(f"it holds {held:,} of {scenario.iterations:,} iterations")
            lines += [f"it lacks the column {name}" for name in again if name not in stored]
            found.differences += [f"{place}: {line}." for line in lines]
            count += len(iterations)
    if studies:
        whole = sum(scenario.iterations for study in run.studies.values() for scenario in study)
        found.checked.append(
            f"Computed {count:,} of {counted(whole, 'iteration')} again ({count / whole:.1%}), "
            "chosen at random from every block."
        )


def _some_of_each_block(iterations: int, share: float) -> Iterator[int]:
    rng = np.random.default_rng()  # unseeded, so that nobody can know which will be checked
    for first in range(1, iterations + 1, BLOCK_ITERATIONS):
        size = min(BLOCK_ITERATIONS, iterations - first + 1)
        yield from sorted((first + rng.permutation(size)[: math.ceil(share * size)]).tolist())


def _check_tables(run: Run, found: Verification) -> None:
    try:
        tables = summary_tables(run) if run.studies else {}
    except (InputError, KeyError) as error:
        found.differences.append(f"The tables cannot be rebuilt from the rows: {error}")
        return
    if run.file(table_path("ranking")).exists():
        tables["ranking"] = ranking_table(run, timed=False)
    names = [x for x in tables if x in _ALWAYS_KEPT or run.file(table_path(x)).exists()]
    for name in names:
        again = as_stored(name, tables[name], run)
        if (stored := _stored(run, name, again, found)) is not None:
            _compare(table_path(name), stored, again, is_rounded(name, run), found)
    if "power" in tables and run.file("power.parquet").exists():
        _compare(
            "power.parquet",
            pd.read_parquet(run.file("power.parquet")),
            tables["power"],
            False,
            found,
        )
    found.checked.append(f"Rebuilt {counted(len(names), 'table')} from all the stored rows.")


def _check_whole_scenarios(run: Run, chosen: list[Scenario], found: Verification) -> None:
    for study in {scenario.study.name: scenario.study for scenario in chosen}.values():
        points = study.scenarios.points()
        places = [points.index(x.values) for x in chosen if x.study is study]
        nulls = study.scenarios.nulls(study.calibrated) if study.calibrated else []
        needed = sorted({*places, *(nulls[place] for place in places if nulls)})
        scenarios = [Scenario(study, points[place]) for place in needed]
        again = StudyRun(run.config, scenarios, run_scenarios(scenarios, check_workers(-1), True))
        if study.results != run.studies[study.name].results:
            study = replace(study, compare_with=None, compare_estimates=())
        tables = study_tables(again, study, only=places)
        _check_chosen_rows(run, study, [points[place] for place in places], tables, found)
    whole = sum(study.scenarios.size for study in run.studies.values())
    found.checked.append(
        f"The folder holds no rows, so {len(chosen):,} of its {counted(whole, 'scenario')} "
        f"({len(chosen) / whole:.1%}), chosen at random, were simulated whole and set against "
        "its power and estimates."
    )


def _check_chosen_rows(
    run: Run,
    study: Study,
    chosen: Sequence[Values],
    tables: Mapping[str, pd.DataFrame],
    found: Verification,
) -> None:
    """In the run's tables, which readers quote, and in any of the study's, which figures show."""
    wanted = {place_of(study.name, values) for values in chosen}
    kinds = [("power", "test", study.tests), ("estimates", "estimate", study.estimates)]
    for name, column, results in (kind for kind in kinds if kind[2]):
        own = f"{study.name}/{name}"
        again = as_stored(own, tables[own], run)
        for table in [name, own] if run.file(table_path(own)).exists() else [name]:
            if (stored := _stored(run, table, again, found)) is None:
                continue
            stored = stored[(stored["study"] == study.name) & stored[column].isin(list(results))]
            stored = stored[[_place(study, row) in wanted for row in stored.to_dict("records")]]
            _compare(f"{table_path(table)}, in the study {study.name}", stored, again, False, found)


def _stored(run: Run, name: str, again: pd.DataFrame, found: Verification) -> pd.DataFrame | None:
    """None if the table is missing, damaged or short of a column, which is a difference too."""
    try:
        stored = run.table(name)
    except InputError as error:
        problem = str(error)
    else:
        lacking = [x for x in again if x not in stored and x not in ("note", "note_")]
        if not lacking or name.rpartition("/")[2] not in _ALWAYS_KEPT:
            return stored
        problem = f"{table_path(name)} lacks the column {list_values(lacking)}."
    found.differences += [] if problem in found.differences else [problem]
    return None


def _place(study: Study, row: Mapping[Any, Any]) -> str:
    values = {
        name: study.scenarios.level(name, canonical(row[name])) for name in study.scenarios.names
    }
    return place_of(study.name, values)


def _compare(
    file: str, stored: pd.DataFrame, again: pd.DataFrame, rounded: bool, found: Verification
) -> None:
    if "summary" in stored and "value" in stored:  # later releases have more summaries
        again = again[again["summary"].isin(stored["summary"])]
    found.differences += [f"{file}: {line}." for line in differences(stored, again, rounded)]
