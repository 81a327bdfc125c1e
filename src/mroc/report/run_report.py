"""A run's report.md, and the few lines with which a run ends."""

import json
from collections.abc import Mapping

from mroc.files import write_text
from mroc.plots.catalogue import FigureSpec
from mroc.report.markdown import markdown
from mroc.store.run import Run
from mroc.study.summaries.tables import failure_words


def write_report(run: Run, figures: Mapping[str, FigureSpec], sections: str) -> None:
    config = run.config
    failures = run.table("failures") if config.studies else None
    page = markdown(
        "mroc.report",
        "run.md.jinja",
        config=config,
        sections=sections,
        figures=figures,
        failures=None if failures is None or failures.empty else failures,
        has_tests=any(study.tests for study in run.studies.values()),
        has_estimates=any(study.estimates for study in run.studies.values()),
        record=json.loads((run.folder / "run.json").read_text()),
    )
    write_text(run.folder / "report.md", page)


def closing_words(run: Run) -> str:
    config = run.config
    lines = [f"Figures: {run.folder / 'figures'}", f"Tables:  {run.folder / 'tables'}"]
    if any(study.tests for study in run.studies.values()):
        lines.append(f"Power:   {run.folder / 'power.csv'}")
    if any(study.estimates for study in run.studies.values()):
        lines.append(f"Estimates: {run.folder / 'estimates.csv'}")
    lines.append(f"Report:  {run.folder / 'report.md'}")
    for words, replay in failure_words(run) if config.studies else ():
        lines += [f"\n{words}", f"  Replay it with: {replay}"]
    return "\n".join(lines)
