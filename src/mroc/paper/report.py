"""The part of a run's report that sets it against the paper."""

from typing import Any

import pandas as pd

from mroc.paper import claims
from mroc.report.markdown import markdown
from mroc.store.run import Run


def paper_sections(run: Run) -> str:
    config = run.config
    facts: dict[str, Any] = {"claims": None}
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
                + (", set to 0" if row["zeroed"] else "")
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

    return markdown("mroc.paper", "paper.md.jinja", config=config, **facts)
