"""Account for every file of a run's folder. Nothing is written there."""

import json
import re
from contextlib import chdir
from fnmatch import fnmatchcase
from pathlib import Path

from packaging.version import Version

from mroc.errors import collected_warnings, list_values
from mroc.files import sha256
from mroc.runs.outputs import all_files, population_files, table_files
from mroc.runs.saving import is_saved
from mroc.store import written
from mroc.store.parquet import read_metadata, versions
from mroc.store.run import UncheckedRun
from mroc.study.study import GENERATOR, Study
from mroc.study.user_code import load_afresh
from mroc.supplement import remaking
from mroc.supplement.archives import SUMS
from mroc.supplement.inputs import (
    INPUTS,
    Inputs,
    digest_of_data,
    inputs_of,
    telling_files,
    without,
    working_folder,
)
from mroc.supplement.ledger import DATA_LIST, PAGES, Ledger, files_of_run
from mroc.supplement.recomputing import recompute


def verify(folder: Path, everything: bool = False) -> Ledger:
    load_afresh()
    run, ledger = UncheckedRun(folder.absolute()), Ledger(folder.absolute())
    _check_sums(ledger)
    if not (ledger.summed or ledger.differences):
        _ = UncheckedRun(folder).config  # so that a wrong folder is told from a damaged one
    with ledger.trying("config.yaml", "cannot be used"), collected_warnings():
        inputs = {name: inputs_of(run, study) for name, study in run.studies.items()}
        _check_nothing_lacks(run, inputs, ledger)
        with chdir(working_folder(run)):
            runnable = [
                _runnable(run, study, inputs[name], ledger) for name, study in run.studies.items()
            ]
            runnable = [study for study in runnable if study.results]
            recompute(run, runnable, everything, ledger)
            if run.has_rows and run.studies:
                remaking.check_summaries(run, ledger)
            remaking.check_other_tables(run, runnable, ledger)
        remaking.check_report(run, ledger)
        remaking.check_figures(run, ledger)
        is_from_data = (
            ledger.iterations
            if run.studies
            else any(x.startswith("tables/") for x in ledger.made_again)
        )
        if not (is_from_data or ledger.differences):
            ledger.differs("No result", "could be computed again, so nothing is confirmed")
    then = ledger.versions
    if others := [
        f"{k} {then[k]} (here {x})" for k, x in versions().items() if then.get(k, x) != x
    ]:
        ledger.remarks.append(
            f"The run had other versions, which may give other numbers: {', '.join(others)}."
        )
    return ledger


def _check_sums(ledger: Ledger) -> None:
    """Those of the folder's list, of each block, and of a supplement and its data."""
    folder, listed = ledger.folder, written.entries(ledger.folder)
    for name, state in written.not_current(folder, listed).items():
        ledger.differs(
            name,
            "is of an earlier config"
            if state == "outdated"
            else f"is {state}: its checksum differs",
        )
    ledger.summed |= {name for name, entry in listed.items() if entry.checksum}
    stated = [(name, x.checksum) for name, x in listed.items() if x.checksum]
    if (folder / SUMS).is_file():
        for line in (folder / SUMS).read_text(encoding="utf-8", errors="replace").splitlines():
            if not (parts := re.fullmatch(r"([0-9a-f]{64}) [ *](.+)", line)):
                ledger.differs(SUMS, "is damaged")
            else:
                stated.append((parts[2], parts[1]))
    for name, checksum in stated:
        ledger.summed.add(name)
        if not (folder / name).is_file():
            ledger.differs(name, "is missing")
        elif sha256(folder / name) != checksum and name not in ledger.differences:
            ledger.differs(name, "is not the file that was packed: its checksum differs")
    for name, digest in _private_files(ledger).items():
        ledger.summed.add(name)
        if (folder / name).exists() and digest_of_data(folder / name) != digest:
            ledger.differs(name, "is not the file that the run used: its digest differs")


def _private_files(ledger: Ledger) -> dict[str, str]:
    if (ledger.folder / DATA_LIST).exists():
        with ledger.trying(DATA_LIST, "is damaged"):
            return dict(json.loads((ledger.folder / DATA_LIST).read_bytes()))
    return {}


def _check_nothing_lacks(run: UncheckedRun, inputs: dict[str, Inputs], ledger: Ledger) -> None:
    folder, present = run.folder, set(files_of_run(run.folder))
    is_recent = Version(ledger.versions["mroc"]).release >= (1, 4)
    is_a_supplement = SUMS in present or (is_recent and bool(present & {*PAGES[::2]}))
    due = remaking.lacking_tables(run)
    if is_recent and (run.has_rows or is_a_supplement):
        due += [written.LIST, *table_files(run.config)]
        # A run may have stopped at its tables. But a report links its figures.
        pages = [x for x in all_files(run.config) if x == "report.md" or x.startswith("figures/")]
        if is_saved(folder) or "report.md" in present:
            due += pages[:1] if is_saved(folder) else pages
        else:
            ledger.reasons |= dict.fromkeys(set(pages) - present, "the run never made them")
        if written.CONFIG not in written.entries(folder) and written.LIST in present:
            ledger.differs(written.LIST, "is damaged")
    blocks = [f"simulations/{block}.parquet" for block in run.all_blocks if run.has_rows]
    for name in set(blocks) & present:
        with ledger.trying(name, "cannot be read"):
            ledger.summed |= {name} if read_metadata(folder / name)["has_checksum"] else set()
    if is_a_supplement:
        wheels = [name for name in present if name.endswith(".whl")] or ["mroc's wheel"]
        due += [SUMS, *PAGES, *wheels]
        stated = (folder / SUMS).read_text("utf-8", "replace") if SUMS in present else ""
        code = [
            x for x in present if x.startswith(f"{INPUTS}/") and x.lower().endswith((".py", ".r"))
        ]
        if any(f"{name}\n" not in stated for name in present & {*due, *blocks, *code} - {SUMS}):
            ledger.differs(SUMS, "does not list every file")
    patterns, private = list(telling_files(run, inputs)), _private_files(ledger)
    for name in sorted({*due, *blocks} - present):
        if name in private and any(fnmatchcase(name, x) for x in patterns):
            ledger.reasons[name] = "they were left out, since they show single patients"
        elif f"{name}.gz" not in present:
            ledger.differs(name, "is missing")


def _runnable(run: UncheckedRun, study: Study, inputs: Inputs, ledger: Ledger) -> Study:
    """The study, with only the results that can be computed here."""
    lost = [name for name, function in study.functions.items() if function.is_lost]
    why = f"{list_values(lost)} came to run_study as a function, which no file here holds"
    there = {path.name for path in (run.folder / INPUTS).rglob("*")}  # a link's file has its place
    gone = {x for x in inputs.data if not x.exists() and (x in inputs.named or x.name not in there)}
    if gone:
        lost, why = (
            [GENERATOR],
            f"they need the data in {list_values(sorted(x.name for x in gone))}, which is absent",
        )
    rest = without(study, lost)
    if lost:
        results = [name for name in study.results if name not in rest.results]
        ledger.remarks.append(
            f"In the study {study.name}, the rows of {list_values(results)} cannot be computed "
            f"again: {why}."
        )
        files = [
            f"simulations/{x}.parquet" for x in run.all_blocks if x.startswith(f"{study.name}/")
        ]
        files += [] if rest.results else population_files([study.name])
        ledger.reasons |= {name: why for name in files if (run.folder / name).exists()}
    for name, records in inputs.records.items() if rest.results else ():
        with ledger.trying(f"The study {study.name}", "cannot be simulated"):
            for file, record in ((rest.files[name], x) for x in records if name in rest.files):
                kept = {k: x for k, x in record["files"].items() if file.path_of(k).exists()}
                if change := file.change_since(record | {"files": kept, "packages": {}}, set()):
                    ledger.differs(
                        f"The study {study.name}", f"did not run with these files: {change}"
                    )
    return rest
