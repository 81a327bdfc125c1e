"""Rows of text that set several validations side by side."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from mroc.methods.table import label
from mroc.validation.number_text import Numbers, interval, shown
from mroc.validation.wording import Rows, bracketed, estimates, tests, threshold_rows


def overview(results: Mapping[str, Numbers]) -> Rows:
    """Headings, and a line for each of several results."""
    rows: Rows = [("", "n", "Events", "O/E", "Slope", "AUC", label("unified"))]
    for title, result in results.items():
        found = ["", "", "", "too small to test" if result.get("too_small") else "not tested"]
        if result["tests"]:
            found = [
                shown(result["measures"][x]["estimate"], 3 if x == "auc" else 2)
                for x in ("oe_ratio", "slope", "auc")
            ]
            found.append(tests(result)[0][2])
        rows.append((title, f"{result['n']:,}", f"{result['events']:,}", *found))
    return rows


def side_by_side(results: Mapping[str, Numbers]) -> Rows:
    """With headings: a column for each model."""
    cells: dict[str, dict[str, str]] = defaultdict(dict)
    for model, result in reversed([*results.items()]):  # the later ones have the differences too
        for name, estimate, limits, _ in estimates(result):
            cells[name][model] = f"{estimate} ({limits})" if limits else estimate
        cells[label("unified")][model] = tests(result)[0][2]
        headings, *rows = threshold_rows(result) or [()]
        for name, *values in (row for row in rows if "benefit" in row[0]):
            for threshold, value in zip(headings[1:], values, strict=True):
                cells[f"{name} at {threshold}"][model] = value
    return [
        ("", *results),
        *((k, *(x.get(model, "") for model in results)) for k, x in cells.items()),
    ]


def pooled(rows: Sequence[Numbers]) -> Rows:
    found: Rows = [
        ("", "Centres", "Pooled (95% interval)", "A new centre (95% prediction)", "τ²", "Note")
    ]
    for row in rows:
        new = interval({"low": row["prediction_low"], "high": row["prediction_high"]})
        values = (bracketed(row), new, shown(row["tau2"], 4)) if new else ("", "", "")
        found.append(
            (f"{row['model']}: {label(row['measure'])}", str(row["centres"]), *values, row["note"])
        )
    return found if any(row["note"] for row in rows) else [row[:-1] for row in found]
