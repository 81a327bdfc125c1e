"""A run's folder, and the record of its config from which every later step starts."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from mroc.config.config import Config
from mroc.config.loading import load_recorded
from mroc.errors import InputError, suggestion
from mroc.store.block import scenario_name
from mroc.store.csv import read_csv, write_csv
from mroc.store.parquet import STAMPS, read_columns
from mroc.study.values import Values


@dataclass(frozen=True)
class Run:
    """The stored results of a run. `read_run` opens one.

    Attributes
    ----------
    folder : Path
    power : DataFrame
        A row for each scenario, test and alpha: `power`, and its Monte Carlo error `mcse`.
    estimates : DataFrame
        A row for each scenario, estimate and summary: `value` and `mcse`.

    Examples
    --------
    >>> from mroc.files import BUNDLE
    >>> len(Run(BUNDLE / "results" / "reference").power)
    600
    """

    folder: Path

    @cached_property
    def config(self) -> Config:
        if not (self.folder / "config.yaml").is_file():
            raise InputError(
                f"{self.folder} has no config.yaml. Name a run's folder, such as results/paper."
            )
        return load_recorded(self.folder / "config.yaml")

    @cached_property
    def power(self) -> pd.DataFrame:
        return self._read(self.folder / "power.csv", self.config.studies)

    @cached_property
    def estimates(self) -> pd.DataFrame:
        if studies := [*filter(self.config.estimates_of, self.config.studies)]:
            return self._read(self.folder / "estimates.csv", studies)
        return pd.DataFrame(columns=["study", "estimate", "summary", "value", "mcse"])

    def simulations(self, study: str) -> pd.DataFrame:
        """A study's results, with a row for each iteration of each scenario."""
        if study not in self.config.studies:
            raise InputError(
                f"the run has no study {study!r}. {suggestion(study, self.config.studies)}"
            )
        parts = [self.rows(study, values) for values in self.config.studies[study].points()]
        return pd.concat(parts, ignore_index=True)

    def rows(self, study: str, values: Values) -> pd.DataFrame:
        """One scenario's iterations."""
        place = f"{study}/{scenario_name(values)}"
        paths = [
            self.folder / "simulations" / f"{x}.parquet" for x in self.block_names.get(place, [])
        ]
        if not (paths and all(path.exists() for path in paths)):
            raise InputError(f"{self.folder} lacks the simulations of {place}. Run its config.")
        tables: list[pd.DataFrame] = [read_columns(path).to_pandas() for path in paths]
        return pd.concat(tables, ignore_index=True)

    @cached_property
    def block_names(self) -> dict[str, list[str]]:
        """The current blocks, by their scenario's folder."""
        stamps = [path.read_text(encoding="utf-8") for path in (self.folder / STAMPS).glob("[!.]*")]
        names = [line for stamp in stamps for line in stamp.splitlines() if "/" in line]
        if not names:  # release 1.0.0 kept no list; there, the newest file of a block is current
            top = self.folder / "simulations"
            paths = sorted(top.glob("*/*/*.parquet"), key=lambda path: path.stat().st_mtime)
            newest = {(path.parent, path.name.partition("-")[0]): path for path in paths}
            names = sorted(x.relative_to(top).with_suffix("").as_posix() for x in newest.values())
        by_scenario: dict[str, list[str]] = {}
        for name in names:
            by_scenario.setdefault(name.rpartition("/")[0], []).append(name)
        return by_scenario

    def table(self, name: str) -> pd.DataFrame:
        """A table of tables/, such as "paired" or "my_study/areas"."""
        study = name.rpartition("/")[0]
        return self._read(
            self.folder / "tables" / f"{name}.csv", [study] if study else self.config.studies
        )

    def write_table(self, name: str, table: pd.DataFrame) -> None:
        """Results are kept to six digits, and scenarios' values exactly, to be matched."""
        exact = {name for study in self.config.studies.values() for name in study.names} | {"alpha"}
        results = [name for name in table.select_dtypes("float").columns if name not in exact]
        rounded = {name: table[name].map(lambda x: float(f"{x:.6g}")) for name in results}
        write_csv(table.assign(**rounded), self.folder / "tables" / f"{name}.csv")

    def text_names(self, studies: Iterable[str]) -> set[str]:
        """A column that holds a name for one of the studies is text for all of them."""
        designs = [self.config.studies[study] for study in studies]
        return {name for study in designs for name in study.names if study.is_named(name)}

    def _read(self, path: Path, studies: Iterable[str]) -> pd.DataFrame:
        if not path.is_file():
            raise InputError(f"{path} is missing. Run the config to its end first.")
        return read_csv(path, self.text_names(studies))


def read_run(folder: str | Path) -> Run:
    """Open the results of a run.

    Parameters
    ----------
    folder : str or Path
        Such as "results/paper".

    Returns
    -------
    Run
        `.power`, `.estimates` and `.simulations(study)` are data frames. docs/results.md
        describes their columns.

    Examples
    --------
    >>> from mroc.files import BUNDLE
    >>> run = read_run(BUNDLE / "results" / "reference")
    >>> list(run.power.study.unique())
    ['nonlinear', 'logit_linear']
    """
    run = Run(Path(folder).expanduser())
    _ = run.config  # a wrong folder fails here, not at first use
    return run
