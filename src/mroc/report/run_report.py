"""A run's report.md, and the few lines with which a run ends."""

import json
from collections.abc import Iterator, Mapping
from functools import partial

import pandas as pd

from mroc.report.markdown import markdown
from mroc.report.methods import ademp
from mroc.store.run import Run
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.summaries.failures import failure_words
from mroc.study.summaries.printed import LAYOUTS, for_a_paper, with_error

_TITLES = {
    "power": "Rejection rates",
    "adjusted_power": "Size-adjusted power",
    "estimates": "Estimates",
}
_MOST_ROWS = 40


def report_text(run: Run, figures: Mapping[str, FigureSpec], sections: str) -> str:
    config = run.config
    failures = run.table("failures") if config.studies else None
    record = json.loads(run.file("run.json").read_text(encoding="utf-8"))
    return markdown(
        "mroc.report",
        "run.md.jinja",
        config=config,
        sections=sections,
        figures=figures,
        failures=None if failures is None or failures.empty else failures,
        ranking=_ranking(run),
        has_tests=any(study.tests for study in run.studies.values()),
        has_estimates=any(study.estimates for study in run.studies.values()),
        record=record,
        methods={name: ademp(run, x, record["versions"]) for name, x in run.studies.items()},
        tables={name: _short_tables(run, name) for name in run.studies},
    )


def _ranking(run: Run) -> pd.DataFrame | None:
    if not any(study.calibrated and study.tests for study in run.studies.values()):
        return None
    table = run.table("ranking")
    rates = [name for name in table if f"{name}_mcse" in table]
    cells = {
        str(name).replace("_", " "): [
            *map(partial(with_error, iterations=1000), table[name], table[f"{name}_mcse"])
        ]
        for name in rates
    }
    return table.filter(["study", "model", "test", "alpha"]).assign(
        **cells, milliseconds=table["milliseconds"]
    )


def _short_tables(run: Run, study: str) -> Iterator[tuple[str, pd.DataFrame]]:
    has_faults = not all(x.study.is_null(x.values) for x in run.studies[study])
    for name, title in _TITLES.items():
        if name == "adjusted_power" and not has_faults:  # it would be alpha throughout
            continue
        table = run.estimates if name == "estimates" else run.power
        rows = table[table["study"] == study]
        has_values = rows.filter([LAYOUTS[name].value]).notna().to_numpy().any()
        if has_values and len(cells := for_a_paper(rows, name, run.studies)) <= _MOST_ROWS:
            yield title, cells


def closing_words(run: Run) -> str:
    config = run.config
    lines = [f"Figures: {run.folder / 'figures'}", f"Tables:  {run.folder / 'tables'}"]
    if any(study.tests for study in run.studies.values()):
        lines.append(f"Power:   {run.folder / 'power.csv'}")
    if any(study.estimates for study in run.studies.values()):
        lines.append(f"Estimates: {run.folder / 'estimates.csv'}")
    lines.append(f"Report:  {run.folder / 'report.md'}")
    for words, replay in failure_words(run) if config.studies else ():
        lines += [f"\n{words}", *([f"  Replay it with: {replay}"] if replay else [])]
    return "\n".join(lines)
