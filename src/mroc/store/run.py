"""A run's folder, and the record of its config from which every later step starts."""

import os
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from gzip import BadGzipFile
from io import StringIO
from pathlib import Path

import pandas as pd

from mroc.config.config import Config
from mroc.config.loading import load_recorded
from mroc.errors import InputError, warn
from mroc.files import atomic
from mroc.store import written
from mroc.store.blocks import place_of
from mroc.store.csv import read_csv, to_csv, write_csv
from mroc.store.mended import marks_of
from mroc.store.parquet import read_columns, read_metadata
from mroc.store.staleness import why_other_samples
from mroc.store.written import CONFIG, Entry
from mroc.study.results import Results
from mroc.study.rows import Warned, in_order
from mroc.study.study import Scenario, Study
from mroc.study.user_code import load_afresh
from mroc.study.values import Values

BLOCK_LISTS = ".plan"  # holds one file, named for the plan that config.yaml records
SOURCE = ".source"  # names the config file that the folder was named after
AT_THE_TOP = "power", "estimates"


@dataclass(frozen=True)
class Run(Results):
    """The `Results` that are stored in a folder. `read_run` opens one.

    Attributes
    ----------
    folder : Path

    Examples
    --------
    >>> Run(Path("results/paper")).folder.name
    'paper'
    """

    folder: Path

    def file(self, name: str) -> Path:
        """Every file of the run is read through this, which opens none of another config's."""
        listed, path = written.entries(self.folder), self.folder / name
        if listed.get(CONFIG, self._opened_as) != self._opened_as:
            raise InputError(
                f"{self.folder} has been run again since it was opened. Open it again."
            )
        match written.state(self.folder, name, listed):
            case "outdated":
                raise InputError(f"{path} is from an earlier config. {self.how_to_make_tables}")
            case "damaged":
                raise InputError(f"{path} is damaged. {self.how_to_make_tables}")
            case "edited":
                warn(f"{path} has been edited since mroc wrote it. {self.how_to_make_tables}")
        return path

    @cached_property
    def _opened_as(self) -> Entry | None:
        return written.entries(self.folder).get(CONFIG)

    @cached_property
    def config(self) -> Config:
        if not (self.folder / CONFIG).is_file():
            raise InputError(
                f"{self.folder} has no config.yaml. Name a run's folder, such as results/paper."
            )
        return load_recorded(self.file(CONFIG))

    @cached_property
    def studies(self) -> dict[str, Study]:
        return self.config.all_studies()

    def rows(self, study: str, values: Values) -> pd.DataFrame:
        tables: list[pd.DataFrame] = [
            read_columns(x).to_pandas() for x in self._paths(study, values)
        ]
        rows = pd.concat(tables, ignore_index=True)
        return rows[in_order(self.studies[study], list(rows.columns))]

    def check_blocks(self, study: str, values: Values) -> None:
        """Refuse a scenario of which one is missing or damaged."""
        for path in self._paths(study, values):
            read_metadata(path)

    def warned(self, study: str, values: Values) -> Warned:
        found: Warned = {}
        for path in self._paths(study, values):
            for name, own in read_metadata(path).get("warnings", {}).items():
                found.setdefault(name, own | {"iterations": []})["iterations"] += own["iterations"]
        return found

    def check_unchanged(self, scenario: Scenario) -> None:
        names = self.block_names.get(place_of(scenario.study.name, scenario.values), [])
        paths = [self.file(f"simulations/{name}.parquet") for name in names[:1]]
        for path in filter(Path.is_file, paths):
            if why := why_other_samples(scenario, marks_of(scenario), read_metadata(path)):
                raise InputError(
                    f"the run would now give other samples, since {why}. Run the config again."
                )

    def _paths(self, study: str, values: Values) -> list[Path]:
        place = place_of(study, values)
        paths = [self.file(f"simulations/{x}.parquet") for x in self.block_names.get(place, [])]
        if not (paths and all(path.exists() for path in paths)):
            raise InputError(f"{self.folder} lacks the simulations of {place}. Run its config.")
        return paths

    @cached_property
    def block_names(self) -> dict[str, list[str]]:
        """The current blocks, by their scenario's folder."""
        lists = [
            path.read_text(encoding="utf-8") for path in (self.folder / BLOCK_LISTS).glob("[!.]*")
        ]
        names = [line for text in lists for line in text.splitlines() if "/" in line]
        if not names:  # release 1.0.0 kept no list; there, the newest file of a block is current
            top = self.folder / "simulations"
            paths = sorted(top.glob("*/*/*.parquet"), key=lambda path: path.stat().st_mtime)
            newest = {(path.parent, path.name.partition("-")[0]): path for path in paths}
            names = sorted(x.relative_to(top).with_suffix("").as_posix() for x in newest.values())
        by_scenario: dict[str, list[str]] = {}
        for name in names:
            by_scenario.setdefault(name.rpartition("/")[0], []).append(name)
        return by_scenario

    @cached_property
    def has_rows(self) -> bool:
        """A run can be kept without them."""
        return any(self.folder.glob("simulations/*/*/*.parquet"))

    @property
    def all_blocks(self) -> list[str]:
        return [name for names in self.block_names.values() for name in names]

    def table(self, name: str) -> pd.DataFrame:
        path = self.file(table_path(name))
        for file in path, Path(f"{path}.gz"):  # a kept run may have its long tables packed
            if file.is_file():
                try:
                    return read_csv(file, self.text_names(name))
                except (ValueError, EOFError, BadGzipFile):
                    raise InputError(
                        f"{file} is damaged. Delete it. {self.how_to_make_tables}"
                    ) from None
        raise InputError(f"{path} is missing. {self.how_to_make_tables}")

    def of_study(self, study: str, name: str) -> pd.DataFrame:
        if self.file(table_path(f"{study}/{name}")).is_file():
            return super().of_study(study, name)
        whole = self.table(name)  # earlier releases, and the committed runs, have only this
        return whole[whole["study"] == study]

    @property
    def how_to_make_tables(self) -> str:
        source = source_of(self.folder)
        config = shlex.quote(os.path.relpath(source)) if source else "CONFIG"
        return f"Make the tables with: mroc run {config} tables"

    def write_tables(
        self, tables: Mapping[str, pd.DataFrame], paths: Iterable[str | Path] = ()
    ) -> None:
        """Each of the `paths` gets the table that it is named after. Without any, all are kept."""
        names = {name.rpartition("/")[2]: name for name in tables}
        files = {path: names[path.stem] for path in map(Path, paths)}
        if not files:
            files = {self.folder / table_path(name): name for name in tables}
            files |= {self.folder / "power.parquet": "power"} if "power" in tables else {}
        for path, name in files.items():
            if path.suffix == ".parquet":
                with atomic(path) as partial:
                    tables[name].to_parquet(partial, index=False, write_page_checksum=True)
            else:
                write_csv(rounded(name, tables[name], self), path)


@dataclass(frozen=True)
class PartOfRun(Run):
    """A run of which only some files open, so that a rule cannot leave an input unnamed."""

    files: frozenset[Path]

    def file(self, name: str) -> Path:
        if (path := self.folder / name) in self.files:
            return path
        moved = [file for file in self.files if file.as_posix().endswith(f"/{name}")]
        if not moved:
            raise LookupError(f"{path} is not an input of this rule")
        return moved[0]


class UncheckedRun(Run):
    """A run whose files all open, for whoever asks after their states for itself."""

    def file(self, name: str) -> Path:
        return self.folder / name


def source_of(folder: Path) -> Path | None:
    record = folder / SOURCE
    return (folder / record.read_text(encoding="utf-8")).resolve() if record.exists() else None


def table_path(name: str) -> str:
    return f"{name}.csv" if name in AT_THE_TOP else f"tables/{name}.csv"


def is_rounded(name: str, results: Results) -> bool:
    parts = [f"{x.name}/{summary}" for x in results.studies.values() for summary in x.summaries]
    return name not in [*AT_THE_TOP, *parts]


def as_stored(name: str, table: pd.DataFrame, results: Results) -> pd.DataFrame:
    """Through CSV, so that a table in memory is just as one from a folder."""
    text = to_csv(rounded(name, table, results))
    return read_csv(StringIO(text), results.text_names(name))


def rounded(name: str, table: pd.DataFrame, results: Results) -> pd.DataFrame:
    """The lesser tables keep six digits, but scenarios' values exactly, to be matched."""
    exact = {"alpha", *(x for study in results.studies.values() for x in study.scenarios.names)}
    floats = list(table.select_dtypes("float")) if is_rounded(name, results) else []
    six = {
        str(x): table[x].map(lambda value: float(f"{value:.6g}")) for x in floats if x not in exact
    }
    return table.assign(**six)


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
    >>> import tempfile, mroc
    >>> run = mroc.run_study(true_risk=0.3, predicted_risk=0.3, grid={"n": 50}, iterations=5,
    ...                      tests=["spiegelhalter"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = run.save(folder)
    ...     list(read_run(folder).power.test)
    ['spiegelhalter']
    """
    load_afresh()
    run = Run(Path(folder).expanduser())
    _ = run.config  # a wrong folder fails here, not at first use
    return run
