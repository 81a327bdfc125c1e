"""Tables for a paper: "value (MCSE)", with scenarios down and methods across."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from mroc.errors import InputError, check_known
from mroc.methods.table import label
from mroc.study.study import Study
from mroc.study.values import canonical


class Layout(NamedTuple):
    source: str
    across: str
    value: str
    error: str = "mcse"


LAYOUTS = {
    "power": Layout("power", "test", "power"),
    "adjusted_power": Layout("power", "test", "adjusted_power", "adjusted_mcse"),
    "estimates": Layout("estimates", "estimate", "value"),
    "paired": Layout("paired", "rival", "power_difference"),
    "paired_models": Layout("paired_models", "method", "difference"),
    "paired_estimates": Layout("paired_estimates", "estimate", "value"),
}


def for_a_paper(
    table: pd.DataFrame, name: str, studies: Mapping[str, Study], summaries: Sequence[str] = ()
) -> pd.DataFrame:
    """Cells of text, with scenarios down and methods across."""
    _, across, value, error = LAYOUTS[name]
    if table.empty or value not in table:
        needs = (
            "`calibrated`"
            if name == "adjusted_power"
            else "`estimates`, `tests` or models to fill it"
        )
        raise InputError(f"the run has no table of {name}. Give the study {needs}.")
    if summaries:
        summaries = [summaries] if isinstance(summaries, str) else summaries
        check_known(summaries, list(table.get("summary", pd.Series()).unique()), "summaries")
        table = table[table["summary"].isin(summaries)]
    names = [x for study in studies.values() for x in study.scenarios.names]
    down = ["study", *names, "model", "alpha", *([] if summaries else ["summary"])]
    down = [
        x
        for x in dict.fromkeys(down)
        if x in table and (table[x].nunique() > 1 or x in ("n", "summary"))
    ]
    typed = {
        (s.name, x): s.scenarios.levels(x) for s in studies.values() for x in s.scenarios.names
    }
    labels = {method: label(method) for method in table[across].unique()}
    counts = Counter(labels.values())  # a user's `AUC` beside our `auc`
    headings = {method: text if counts[text] == 1 else method for method, text in labels.items()}
    cells: dict[tuple[str, ...], dict[str, str]] = {}
    for row in table.to_dict("records"):
        place = tuple(
            ""
            if pd.isna(row[x])
            else typed.get((row["study"], x), {}).get(row[x], canonical(row[x]))
            for x in down
        )
        heading = headings[row[across]] + (f": {row['summary']}" if summaries else "")
        cells.setdefault(place, {})[heading] = with_error(row[value], row[error], row["iterations"])
    return pd.concat(
        [pd.DataFrame(list(cells), columns=down), pd.DataFrame(cells.values()).fillna("")], axis=1
    )


def rows_where(table: pd.DataFrame, where: str) -> pd.DataFrame:
    try:
        rows = table.query(where, local_dict={}, global_dict={})
    except (SyntaxError, NameError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"where={where!r} cannot pick rows of the table ({error}). Compare its columns, as in "
            f'"n == 250": {", ".join(map(str, table))}.'
        ) from None
    if rows.empty:
        raise InputError(f"No row has {where}. Check the values, and put names in quotes.")
    return rows


def with_error(value: float, error: float, iterations: int) -> str:
    """To the error's first digit, or its second after a 1; with no error, to one iteration."""
    if not math.isfinite(value):
        return "" if math.isnan(value) else str(value)
    if not math.isfinite(error):
        return f"{value:.3g}".replace("-", "−")
    unit = float(f"{error:.2g}") if error > 1e-12 * abs(value) else 2 / iterations
    digits = -math.floor(math.log10(unit / 2))
    rounded = (f"{round(x, digits):z.{max(digits, 0)}f}" for x in (value, error))
    return "{} ({})".format(*rounded).replace("-", "−")
