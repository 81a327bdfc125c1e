"""`run_study`: a study from Python, whose results stay in memory until they are saved."""

from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, cast

import pandas as pd

from mroc.config.config import Config
from mroc.config.keywords import study_from
from mroc.data.columns import check_workers
from mroc.errors import InputError, located, suggestion, warn
from mroc.runs.outputs import check_figures
from mroc.store.blocks import place_of
from mroc.store.run import Run, as_stored
from mroc.study.results import Results
from mroc.study.rows import Rows, Warned, to_table, warnings_in
from mroc.study.running import run_scenarios
from mroc.study.simulate import check_not_all_failed
from mroc.study.study import Scenario, Study
from mroc.study.summaries.failures import failure_words
from mroc.study.summaries.population_tables import population_tables
from mroc.study.summaries.ranking import ranking_table
from mroc.study.summaries.tables import summary_tables
from mroc.study.user_code import load_afresh
from mroc.study.values import Values


class StudyRun(Results):
    """The `Results` of `run_study`.

    Attributes
    ----------
    first_traceback : str or None
        Of the first iteration in which one of your functions failed.

    Examples
    --------
    >>> run_study(true_risk=0.3, predicted_risk=0.3, grid={"n": 50}, iterations=5,
    ...           tests=["spiegelhalter"]).first_traceback is None
    True
    """

    def __init__(self, config: Config, scenarios: Sequence[Scenario], rows: Sequence[Rows]) -> None:
        self.config, self._study = config, scenarios[0].study
        self._scenarios = {place_of(x.study.name, x.values): x for x in scenarios}
        self._rows = dict(zip(self._scenarios, rows, strict=True))
        by_iteration = (zip(*found.values(), strict=True) for found in rows)
        every = (row for scenario in by_iteration for iteration in scenario for row in iteration)
        self.first_traceback = next((row.traceback for row in every if row.error), None)

    @property
    def studies(self) -> dict[str, Study]:
        return {self._study.name: self._study}

    def rows(self, study: str, values: Values) -> pd.DataFrame:
        place = place_of(study, values)
        table = to_table(self._scenarios[place], self._iterations(place), self._rows[place])
        return cast(pd.DataFrame, table.to_pandas())

    def warned(self, study: str, values: Values) -> Warned:
        place = place_of(study, values)
        return warnings_in(self._iterations(place), self._rows[place])

    def _iterations(self, place: str) -> range:
        return range(1, self._scenarios[place].iterations + 1)

    def table(self, name: str) -> pd.DataFrame:
        tables = self._summaries
        if name not in tables:
            tables = tables | (self._populations if "/" in name else self._ranking)
        if name not in tables:
            raise InputError(f"there is no table {name!r}. {suggestion(name, tables)}")
        return as_stored(name, tables[name], self)

    def save(self, folder: str | Path) -> Run:
        """Write the results as a workflow would, for `read_run` and `mroc figures`.

        What an earlier `save` wrote there moves to `superseded/`, and your own files stay. Any
        other run is refused.
        """
        from mroc.runs.saving import save_run

        tables = self._summaries | self._ranking | self._populations
        return save_run(Path(folder).expanduser(), self.config, self._study, self._rows, tables)

    @cached_property
    def _summaries(self) -> dict[str, pd.DataFrame]:
        return summary_tables(self)

    @cached_property
    def _ranking(self) -> dict[str, pd.DataFrame]:
        return (
            {"ranking": ranking_table(self)} if self._study.calibrated and self._study.tests else {}
        )

    @cached_property
    def _populations(self) -> dict[str, pd.DataFrame]:
        return population_tables(self._study, progress=True)

    def __repr__(self) -> str:
        return f"<StudyRun of {self._study.size}: see .power, .estimates and .simulations()>"


def run_study(
    generator: Callable[..., Any] | str | None = None,
    *,
    workers: int = 1,
    progress: bool = True,
    **keys: Any,
) -> StudyRun:
    """Run a simulation study. It gives the rows of the same study in a config, and writes nothing.

    Parameters
    ----------
    generator : callable, optional
        `generator(rng, *, n, ...)` gets a scenario's values, and returns a dict with `outcome`,
        and `risk` or `logit`. Its name is part of the seed. Without one, give `predictors`,
        `true_logit` and `predicted_logit`. `risk` may be a dict of several models.
    workers : int
        Processes, or -1 for all cores. The result is the same.
    progress : bool
        Show a bar on standard error, if the run takes over two seconds.
    **keys
        The keys of a config, with the same defaults: `grid` (which needs `n`), `scenarios`,
        `tests`, `estimates`, `iterations`, `null_draws`, `alpha`, `seed`, `horizon`,
        `prevalence`, `calibrated`, `compare_estimates`, `same_seed_across` and so on.
        `custom_tests` and `custom_estimates` map names to functions of `(sample, rng)`.

    Returns
    -------
    StudyRun

    Examples
    --------
    >>> def too_high(rng, *, n):
    ...     risk = rng.uniform(0.2, 0.8, n)
    ...     return {"outcome": rng.random(n) < risk - 0.2, "risk": risk}
    >>> run = run_study(too_high, grid={"n": [20, 400]}, tests=["unified"], iterations=40,
    ...                 null_draws=300)
    >>> run.power[["n", "power"]]
         n  power
    0   20  0.375
    1  400  1.000
    """
    workers = check_workers(workers)
    load_afresh()
    config, study = study_from({"generator": generator, **keys})
    check_figures(config)
    try:
        found = run_scenarios(scenarios := list(study), workers, progress)
    finally:
        load_afresh()  # so that no idle R is left behind
    run = StudyRun(config, scenarios, found)
    for scenario, rows in zip(scenarios, found, strict=True):
        with located(scenario.title):
            check_not_all_failed(scenario, rows)
    if study.functions:
        more = ", and print(run.first_traceback)" if run.first_traceback else ""
        for words, _ in failure_words(run):
            warn(f"{words} See run.table('failures'){more}.")
    return run
