"""Make a run's tables, report and figures again, and set them against those in its folder."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, get_args

import pandas as pd

from mroc.case_study.analysis import write_case_study
from mroc.case_study.outputs import CASE_STUDY_TABLES
from mroc.errors import InputError, list_values
from mroc.paper.claims import check_claims, gather
from mroc.paper.examples import example_tables
from mroc.paper.report import paper_sections
from mroc.report.run_report import report_text
from mroc.runs.outputs import figures_of, table_files
from mroc.runs.saving import is_saved
from mroc.settings import check
from mroc.store import written
from mroc.store.csv import read_csv
from mroc.store.run import AT_THE_TOP, Run, as_stored, is_rounded, table_path
from mroc.study.plots.choices import FigureChoices, Format
from mroc.study.plots.drawing import tools, write_figure
from mroc.study.study import Study
from mroc.study.summaries.population_tables import population_tables
from mroc.study.summaries.ranking import ranking_table
from mroc.study.summaries.tables import summary_tables
from mroc.style.fonts import MissingFontError, uses_system_fonts
from mroc.supplement.differences import differences
from mroc.supplement.inputs import cohort_files
from mroc.supplement.ledger import Ledger

_ALWAYS_KEPT = *map(table_path, AT_THE_TOP), "run.json"


def lacking_tables(run: Run) -> list[str]:
    """Releases up to 1.2.0 had fewer tables and no list. The committed runs keep few too."""
    listed, implied = written.entries(run.folder), table_files(run.config)
    is_recent = any(entry.checksum for entry in listed.values())
    due = [x for x in implied if is_recent or x in listed or x in _ALWAYS_KEPT]
    return [name for name in due if not _file(run, name)]


def check_summaries(run: Run, ledger: Ledger) -> None:
    with ledger.trying("power.csv"):
        tables = summary_tables(run)
        if _file(run, table_path("ranking")):
            tables["ranking"] = ranking_table(run, timed=False)
        _check_tables(run, tables, ledger, is_binding=True)
        if _file(run, "power.parquet"):
            with ledger.trying("power.parquet", "is damaged"):
                stored = pd.read_parquet(run.file("power.parquet"))
                compare("power.parquet", stored, tables["power"], False, ledger)


def check_other_tables(run: Run, runnable: Iterable[Study], ledger: Ledger) -> None:
    for study in runnable:
        with ledger.trying(f"tables/{study.name}/areas.csv"):
            _check_tables(run, population_tables(study), ledger)
    if run.config.examples:
        _check_tables(run, example_tables(), ledger)
    if _file(run, "tables/claims.csv") and (run.has_rows or not ledger.other_release):
        with ledger.trying("tables/claims.csv"):
            _check_tables(run, {"claims": check_claims(gather(run))}, ledger)
    check_case_study(run, ledger)


def check_case_study(run: Run, ledger: Ledger) -> None:
    if not (case := run.config.case_study):
        return
    if not all(path.exists() for path in cohort_files(run)):
        ledger.reasons |= dict.fromkeys(CASE_STUDY_TABLES, "the case study's data are not there")
        return
    with TemporaryDirectory() as folder, ledger.trying(CASE_STUDY_TABLES[0]):
        paths = {name: Path(folder, name) for name in CASE_STUDY_TABLES}
        write_case_study(case, list(paths.values()), run.config.null_draws, run.config.seed)
        for name, again in paths.items():
            if stored := _file(run, name):
                with ledger.trying(name, "is damaged"):
                    if name.endswith(".json"):
                        found = _unequal(*(json.loads(x.read_bytes()) for x in (stored, again)))
                        ledger.compared(name, list(found)[:1], ledger.other_release)
                    else:
                        compare(
                            name,
                            read_csv(stored),
                            read_csv(again),
                            True,
                            ledger,
                            ledger.other_release,
                        )


def check_report(run: Run, ledger: Ledger) -> None:
    if not (file := _file(run, "report.md")):
        return
    with ledger.trying("report.md"):
        again = ""
        with suppress(*[InputError, KeyError] if ledger.other_release else []):
            is_plain = is_saved(run.folder)
            again = report_text(
                run,
                {} if is_plain else figures_of(run.config),
                "" if is_plain else paper_sections(run),
            )
        lines = zip_longest(file.read_text(encoding="utf-8").splitlines(), again.splitlines())
        found = [f"line {i} is {x!r:.120}" for i, (x, y) in enumerate(lines, start=1) if x != y]
        ledger.compared("report.md", found[:1], ledger.other_release)


def check_figures(run: Run, ledger: Ledger) -> None:
    """From the stored tables, with the choices that each was last drawn with."""
    listed = written.entries(run.folder)
    alike: dict[tuple[str, str], list[str]] = {}
    for path in sorted(run.folder.glob("figures/*.*")):
        name = f"figures/{path.name}"
        if path.suffix[1:] in get_args(Format) and (name in listed or not listed):
            alike.setdefault((path.stem, listed[name].how if listed else ""), []).append(name)
    for (stem, how), names in alike.items():
        with TemporaryDirectory() as folder, ledger.trying(names[0]):
            drawn = json.loads(how) if how else {"tools": {"mroc": "not recorded"}, "choices": {}}
            spec = figures_of(run.config, check(FigureChoices, drawn["choices"])).get(stem)
            if spec is None or any(name in ledger.differences for name in spec.tables):
                continue
            then = [*drawn["tools"].items(), *ledger.versions.items()]
            others = sorted({name for name, x in then if tools().get(name, x) != x})
            excuse = f"they were drawn with another {list_values(others)}" if others else ""
            if not how and ledger.other_release:
                ledger.reasons |= dict.fromkeys(names, ledger.other_release)
                continue
            if not how:
                excuse = "the folder does not say how they were drawn"
            try:
                figure = write_figure(run, spec, [Path(folder, x) for x in names])
            except MissingFontError:
                ledger.reasons |= dict.fromkeys(names, f"the font {spec.choices.font} is not here")
                continue
            if uses_system_fonts(figure):
                excuse = excuse or "they use fonts of the computer, which may be others here"
            for name in names:
                is_same = Path(folder, name).read_bytes() == run.file(name).read_bytes()
                ledger.compared(name, [] if is_same else ["its tables give another figure"], excuse)


def _check_tables(
    run: Run, tables: Mapping[str, pd.DataFrame], ledger: Ledger, is_binding: bool = False
) -> None:
    """Only `is_binding` tables must be as today's release makes them, whichever release did."""
    for name, table in tables.items():
        if file := _file(run, table_path(name)):
            shown, excuse = file.relative_to(run.folder).as_posix(), ledger.other_release
            with ledger.trying(shown, "is damaged"):
                stored, again = read_csv(file, run.text_names(name)), as_stored(name, table, run)
                compare(
                    shown,
                    stored,
                    again,
                    is_rounded(name, run),
                    ledger,
                    "" if is_binding else excuse,
                )


def compare(
    name: str,
    stored: pd.DataFrame,
    again: pd.DataFrame,
    is_rounded: bool,
    ledger: Ledger,
    excuse: str = "",
) -> None:
    """Later releases have more summaries and columns, but power and estimates keep all theirs."""
    lacking, extra = [x for x in again if x not in stored], [x for x in stored if x not in again]
    if ledger.other_release:
        if "summary" in stored and "summary" in again and len(stored):
            again = again[again["summary"].isin(stored["summary"])]
        again = again.drop(columns=["note", "note_"], errors="ignore")
        is_kept = name.rpartition("/")[2] in _ALWAYS_KEPT
        lacking, extra = [x for x in lacking if is_kept and x not in ("note", "note_")], []
    found = [f"it lacks the column {list_values(lacking)}"] if lacking else []
    found += [f"it has the column {list_values(extra)} too"] if extra else []
    ledger.compared(name, found or differences(stored, again, is_rounded), excuse)


def _unequal(stored: Any, again: Any, place: str = "") -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(again, dict) and stored.keys() == again.keys():
        for key in again:
            yield from _unequal(stored[key], again[key], f"{place}.{key}".lstrip("."))
    elif isinstance(stored, list) and isinstance(again, list) and len(stored) == len(again):
        for one, other in zip(stored, again, strict=True):
            yield from _unequal(one, other, place)
    elif stored != again:
        are_numbers = isinstance(stored, float) and isinstance(again, float)
        if not (
            are_numbers and math.isclose(stored, again, rel_tol=2e-4, abs_tol=1e-9)
        ):  # 5 digits
            yield f"{place or 'its content'} differs"


def _file(run: Run, name: str) -> Path | None:
    """A kept run may have its long tables packed."""
    return next(filter(Path.is_file, (run.folder / name, run.folder / f"{name}.gz")), None)
