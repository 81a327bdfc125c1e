"""A run's report.md, and the few lines with which a run ends."""

import json
import re
from collections.abc import Iterable
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from mroc.files import write_text
from mroc.paper import claims
from mroc.runs.outputs import figures_of
from mroc.runs.run import Run


def write_report(run: Run) -> None:
    config = run.config
    facts: dict[str, Any] = {"claims": None, "failures": None}
    if config.studies and not (failures := run.table("failures")).empty:
        facts["failures"] = failures
    if config.studies and config.claims:
        lost = claims.losses(claims.gather(run).paired)
        columns = {
            "design": lost["study"],
            "scenario": [claims.place(row) for _, row in lost.iterrows()],
            "rival": lost["rival"],
            "unified less rival": lost["power_difference"],
            "mcse": lost["mcse"],
        }
        facts |= {"claims": run.table("claims"), "losses": pd.DataFrame(columns)}
    if config.case_study:
        coefficients = run.table("table_2")
        shown = coefficients.assign(
            value=[
                f"{row['estimate']:.3f} ({row['standard_error']:.3f})"
                + ", set to 0" * row["zeroed"]
                for row in coefficients.to_dict("records")
            ]
        )
        blocks = [
            rows.set_index("term")["value"].rename(name)
            for name, rows in shown.groupby("outcome", sort=False)
        ]
        facts |= {
            "table_1": run.table("table_1"),
            "table_2": pd.concat(blocks, axis="columns").reset_index(),
        }

    templates = Environment(
        loader=PackageLoader("mroc.report"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {"text": _text, "table": _table}
    record = json.loads((run.folder / "run.json").read_text())
    page = templates.get_template("run.md.jinja")
    write_text(
        run.folder / "report.md",
        page.render(config=config, figures=figures_of(config), record=record, **facts),
    )


def closing_words(run: Run) -> str:
    lines = [f"Figures: {run.folder / 'figures'}", f"Tables:  {run.folder / 'tables'}"]
    if run.config.studies:
        lines.append(f"Power:   {run.folder / 'power.csv'}")
    lines.append(f"Report:  {run.folder / 'report.md'}")
    if run.config.studies:
        for test, rows in run.table("failures").groupby("test", sort=False):
            lines += [
                f"\nThe test {test} failed in {rows['undefined'].sum():,} iterations, which its "
                "power leaves out. tables/failures.csv counts them by scenario.",
                f"  The first error: {rows['first_error'].iloc[0]}",
                f"  Replay it with:  {rows['replay_command'].iloc[0]}",
            ]
    return "\n".join(lines)


def _text(value: Any) -> str:
    """Markdown that shows the value, whatever it holds."""
    if isinstance(value, float):
        return "" if pd.isna(value) else f"{value:.4f}".rstrip("0").rstrip(".")
    return re.sub(r"([\\`*\[\]<>|$&~#]|\b_|_\b)", r"\\\1", " ".join(str(value).split()))


def _table(table: pd.DataFrame) -> str:
    def line(cells: Iterable[Any]) -> str:
        return f"| {' | '.join(map(_text, cells))} |"

    rows = table.itertuples(index=False)
    return "\n".join([line(table.columns), "|---" * table.shape[1] + "|", *map(line, rows)])
