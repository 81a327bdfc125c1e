"""Simulate part of a run again, and set it against the rows or the tables in its folder."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from mroc.data.columns import check_workers
from mroc.errors import counted
from mroc.in_memory import StudyRun
from mroc.store.blocks import BLOCK_ITERATIONS, place_of
from mroc.store.run import Run, as_stored, table_path
from mroc.study.rows import to_table
from mroc.study.running import run_scenarios, seconds_each
from mroc.study.study import Scenario, Study
from mroc.study.summaries.tables import study_tables
from mroc.study.values import Values, canonical
from mroc.supplement.differences import differences
from mroc.supplement.ledger import Ledger
from mroc.supplement.remaking import compare

SECONDS = 40  # of each core's time


def recompute(run: Run, studies: Sequence[Study], everything: bool, ledger: Ledger) -> None:
    scenarios, costs = [], []
    for study in studies:
        with ledger.trying(f"The study {study.name}", "cannot be simulated"):
            seconds = seconds_each(own := list(study))
            scenarios += own
            costs += [x.iterations * each for x, each in zip(own, seconds, strict=True)]
    if not scenarios:
        return
    budget = math.inf if everything else SECONDS * check_workers(-1)
    if run.has_rows:
        _check_rows(run, scenarios, min(budget / sum(costs), 1.0), ledger)
    else:
        order = np.random.default_rng().permutation(len(scenarios))
        count = max(int(np.array(costs)[order].cumsum().searchsorted(budget)), 1)
        _check_whole_scenarios(run, [scenarios[place] for place in sorted(order[:count])], ledger)


def _check_rows(run: Run, every: Sequence[Scenario], share: float, ledger: Ledger) -> None:
    for name in dict.fromkeys(scenario.study.name for scenario in every):
        scenarios = [scenario for scenario in every if scenario.study.name == name]
        chosen = [list(_some_of_each_block(x.iterations, share)) for x in scenarios]
        computed = run_scenarios(scenarios, check_workers(-1), True, chosen)
        for scenario, iterations, rows in zip(scenarios, chosen, computed, strict=True):
            place = place_of(name, scenario.values)
            with ledger.trying(folder := f"simulations/{place}", "cannot be read"):
                stored, again = (
                    run.rows(name, scenario.values),
                    to_table(scenario, iterations, rows).to_pandas(),
                )
                lines = [*differences(stored[stored["iteration"].isin(iterations)], again)]
                every_row = np.arange(1, scenario.iterations + 1).repeat(len(scenario.model_names))
                if not np.array_equal(stored["iteration"], every_row):
                    lines.append(
                        f"it does not hold each of its {scenario.iterations:,} iterations once"
                    )
                lines += [
                    f"it lacks the column {column}" for column in again if column not in stored
                ]
                ledger.compared(folder, lines)
                ledger.iterations += len(iterations)
                files = {f"simulations/{block}.parquet" for block in run.block_names[place]}
                if not lines and scenario.study.results == run.studies[name].results:
                    ledger.made_again |= files
    whole = sum(scenario.iterations for study in run.studies.values() for scenario in study)
    ledger.remarks.append(
        f"Computed {ledger.iterations:,} of {counted(whole, 'iteration')} again "
        f"({ledger.iterations / whole:.1%}), chosen at random from every block."
    )


def _some_of_each_block(iterations: int, share: float) -> Iterator[int]:
    rng = np.random.default_rng()  # unseeded, so that nobody can know which will be checked
    for first in range(1, iterations + 1, BLOCK_ITERATIONS):
        size = min(BLOCK_ITERATIONS, iterations - first + 1)
        yield from sorted((first + rng.permutation(size)[: math.ceil(share * size)]).tolist())


def _check_whole_scenarios(run: Run, chosen: list[Scenario], ledger: Ledger) -> None:
    read = cache(run.table)  # the run's tables serve all its studies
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
        _check_chosen_rows(run, read, study, [points[x] for x in places], tables, ledger)
        ledger.iterations += sum(scenario.iterations for scenario in scenarios)
    whole = sum(study.scenarios.size for study in run.studies.values())
    ledger.remarks.append(
        f"The folder holds no rows, so {len(chosen):,} of its {counted(whole, 'scenario')} "
        f"({len(chosen) / whole:.1%}), chosen at random, were simulated whole and set against "
        "its power and estimates."
    )


def _check_chosen_rows(
    run: Run,
    read: Callable[[str], Any],
    study: Study,
    chosen: Sequence[Values],
    tables: Mapping[str, Any],
    ledger: Ledger,
) -> None:
    """In the run's tables, which readers quote, and in any of the study's, which figures show."""
    wanted = {place_of(study.name, values) for values in chosen}
    kinds = [("power", "test", study.tests), ("estimates", "estimate", study.estimates)]
    for name, column, results in (kind for kind in kinds if kind[2]):
        own = f"{study.name}/{name}"
        again = as_stored(own, tables[own], run)
        for table in (x for x in (name, own) if run.file(table_path(x)).exists()):
            with ledger.trying(file := table_path(table), "is damaged"):
                stored = read(table)
                stored = stored[
                    (stored["study"] == study.name) & stored[column].isin(list(results))
                ]
                stored = stored[[_place(study, row) in wanted for row in stored.to_dict("records")]]
                compare(file, stored.filter(list(again)), again, False, ledger)
                ledger.made_again.discard(file)
                ledger.reasons[file] = "but for the scenarios above: the folder holds no rows"


def _place(study: Study, row: Mapping[Any, Any]) -> str:
    values = {
        name: study.scenarios.level(name, canonical(row[name])) for name in study.scenarios.names
    }
    return place_of(study.name, values)
