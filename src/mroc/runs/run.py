"""A run's folder, and the record of its config from which every later step starts."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from mroc.config.keys import Config
from mroc.config.loading import load_config
from mroc.errors import InputError
from mroc.runs.export import read_csv, write_csv


@dataclass(frozen=True)
class Run:
    folder: Path

    @cached_property
    def config(self) -> Config:
        if not (self.folder / "config.yaml").is_file():
            raise InputError(
                f"{self.folder} has no config.yaml. Name a run's folder, such as results/paper."
            )
        return load_config([self.folder / "config.yaml"])

    @cached_property
    def power(self) -> pd.DataFrame:
        return read_csv(self.folder / "power.csv")

    def table(self, name: str) -> pd.DataFrame:
        return read_csv(self.folder / "tables" / f"{name}.csv")

    def write_table(self, name: str, table: pd.DataFrame) -> None:
        """Results are kept to six digits, and grid values exactly, so that they can be matched."""
        exact = {name for study in self.config.studies.values() for name in study.grid} | {"alpha"}
        results = [name for name in table.select_dtypes("float").columns if name not in exact]
        rounded = {name: table[name].map(lambda x: float(f"{x:.6g}")) for name in results}
        write_csv(table.assign(**rounded), self.folder / "tables" / f"{name}.csv")
