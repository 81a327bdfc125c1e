"""What a study's results offer, whether they are in memory or in a folder."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from mroc.data.columns import check_count
from mroc.data.sample import Sample
from mroc.errors import InputError, check_known, suggestion
from mroc.study.rows import Warned
from mroc.study.study import Scenario, Study
from mroc.study.summaries.printed import LAYOUTS, for_a_paper, rows_where
from mroc.study.user_errors import UserCodeError
from mroc.study.user_generator import ONLY_MODEL
from mroc.study.values import Values
from mroc.style.tables import as_latex, as_markdown


class Results(ABC):
    """The results of one or more studies, from `run_study` or `read_run`.

    Attributes
    ----------
    power : DataFrame
        A row for each scenario, test and alpha: `power`, and its Monte Carlo error `mcse`.
    estimates : DataFrame
        A row for each scenario, estimate and summary: `value` and `mcse`.

    Examples
    --------
    >>> import mroc
    >>> run = mroc.run_study(true_risk=0.3, predicted_risk=0.3, grid={"n": 50}, iterations=5,
    ...                      tests=["spiegelhalter"])
    >>> run.simulations().shape
    (5, 5)
    """

    @property
    @abstractmethod
    def studies(self) -> Mapping[str, Study]: ...

    @abstractmethod
    def rows(self, study: str, values: Values) -> pd.DataFrame:
        """One scenario's iterations."""

    @abstractmethod
    def warned(self, study: str, values: Values) -> Warned:
        """Which of the user's functions warned in a scenario."""

    @abstractmethod
    def table(self, name: str) -> pd.DataFrame:
        """A table by its name, such as "paired", "sample_size", "failures" or "my_study/areas"."""

    @cached_property
    def power(self) -> pd.DataFrame:
        return self.table("power")

    @cached_property
    def estimates(self) -> pd.DataFrame:
        if any(study.estimates for study in self.studies.values()):
            return self.table("estimates")
        return pd.DataFrame(columns=["study", "estimate", "summary", "value", "mcse"])

    def of_study(self, study: str, name: str) -> pd.DataFrame:
        """One study's rows of a summary, such as "power"."""
        return self.table(f"{study}/{name}")

    def simulations(self, study: str | None = None) -> pd.DataFrame:
        """A row for each iteration of each scenario. Name the study if there are several."""
        own = self.study_named(study)
        parts = [self.rows(own.name, values) for values in own.scenarios.points()]
        return pd.concat(parts, ignore_index=True)

    def study_named(self, study: str | None) -> Study:
        if study is None and len(self.studies) == 1:
            [study] = self.studies
        if study is None or study not in self.studies:
            problem = f"the run has no study {study!r}." if study else "name one of its studies."
            raise InputError(f"{problem} {suggestion(study or '', self.studies)}")
        return self.studies[study]

    def sample(
        self, iteration: int, /, study: str | None = None, **values: Any
    ) -> Sample | dict[str, Sample]:
        """The data of one iteration, made again; with several models, a dict of them by name.

        Give the scenario's values, as in `run.sample(17, n=250, shift=0.1)`.
        """
        scenario = self.study_named(study).scenario_at(values)
        iteration = check_count(iteration, "The iteration", 1, scenario.iterations)
        self.check_unchanged(scenario)
        try:
            samples = {name: model.sample for name, model in scenario.models(iteration).items()}
        except UserCodeError as error:
            raise InputError(f"The generator fails in this iteration:\n{error.traceback}") from None
        return samples.get(ONLY_MODEL, samples)

    def check_unchanged(self, scenario: Scenario) -> None:  # noqa: B027 (true in memory)
        """Refuse if the scenario's generator is no longer the one that made its rows."""

    def to_markdown(
        self, table: str = "power", summaries: Sequence[str] = (), where: str | None = None
    ) -> str:
        """A table for a paper: "value (MCSE)", with scenarios down and methods across.

        `table` is "power", "adjusted_power", "paired", "estimates" or "paired_estimates". For
        estimates, `summaries` such as ["median", "q05", "q95"] picks some, and sets them
        side by side. `where`, such as "n == 250", keeps only some rows, as `DataFrame.query` does.
        """
        return as_markdown(self._for_a_paper(table, summaries, where))

    def to_latex(
        self, table: str = "power", summaries: Sequence[str] = (), where: str | None = None
    ) -> str:
        """As `to_markdown`, in a `tabular` that needs no package."""
        return as_latex(self._for_a_paper(table, summaries, where))

    def _for_a_paper(self, name: str, summaries: Sequence[str], where: str | None) -> pd.DataFrame:
        check_known([name], list(LAYOUTS), "table")
        table = self.estimates if name == "estimates" else self.table(LAYOUTS[name].source)
        if where and len(table):
            table = rows_where(table, where)
        return for_a_paper(table, name, self.studies, summaries)

    def text_names(self, table: str) -> set[str]:
        """A column that holds a name for one of a table's studies is text for all of them."""
        study = table.rpartition("/")[0]
        studies = [x for x in self.studies.values() if study in ("", x.name)]
        studies = [
            x for x in studies if table in x.summaries or not table.endswith("estimates") or study
        ]
        values = {name for x in studies for name in x.scenarios.names}
        ours = {"model", "method", *(["estimate"] if table.endswith("estimates") else [])} - values
        return ours | {name for x in studies for name in x.scenarios.text_names}
