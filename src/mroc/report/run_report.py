"""A run's report.md, and the few lines with which a run ends."""

import json
from collections.abc import Mapping

from mroc.files import write_text
from mroc.plots.specs import FigureSpec
from mroc.report.markdown import markdown
from mroc.store.run import Run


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
        has_estimates=any(map(config.estimates_of, config.studies)),
        record=json.loads((run.folder / "run.json").read_text()),
    )
    write_text(run.folder / "report.md", page)


def closing_words(run: Run) -> str:
    config = run.config
    lines = [f"Figures: {run.folder / 'figures'}", f"Tables:  {run.folder / 'tables'}"]
    if config.studies:
        lines.append(f"Power:   {run.folder / 'power.csv'}")
    if any(map(config.estimates_of, config.studies)):
        lines.append(f"Estimates: {run.folder / 'estimates.csv'}")
    lines.append(f"Report:  {run.folder / 'report.md'}")
    for name, rows in run.table("failures").groupby("test", sort=False) if config.studies else ():
        kinds = dict.fromkeys(config.custom_tests, "test ")
        kinds |= dict.fromkeys(config.custom_estimates, "estimate ")
        count = rows["undefined"].sum()
        iterations = "1 iteration" if count == 1 else f"{count:,} iterations"
        lines += [
            f"\nThe {kinds.get(str(name), '')}{name} failed in {iterations}, which the tables "
            "leave out. tables/failures.csv has the count for each scenario.",
            f"  The first error: {rows['first_error'].iloc[0]}",
            f"  Replay it with:  {rows['replay_command'].iloc[0]}",
        ]
    return "\n".join(lines)
