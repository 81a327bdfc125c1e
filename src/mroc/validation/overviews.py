"""Rows of text that set several validations side by side."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from mroc.methods.table import label
from mroc.validation.number_text import Numbers, interval, shown
from mroc.validation.wording import Rows, bracketed, estimates, tests, threshold_rows

_SHOWN = "oe_ratio", "slope", "auc"


def overview(results: Mapping[str, Numbers], pooled: Sequence[Numbers] = ()) -> Rows:
    """Headings, a line for each of several results, and any lines of their pooled measures."""
    rows: Rows = [("", "n", "Events", "O/E", "Slope", "AUC", label("unified"))]
    for title, result in results.items():
        found = ["", "", "", "too small to test" if result.get("too_small") else "not tested"]
        if result["tests"]:
            found = [bracketed(result["measures"][name], _short) for name in _SHOWN]
            found.append(tests(result)[0][2].rpartition(", ")[2])
        rows.append((title, f"{result['n']:,}", f"{result['events']:,}", *found))
    if by_measure := {row["measure"]: row for row in pooled}:
        own = [by_measure[name] for name in _SHOWN]
        new = [{"low": row["prediction_low"], "high": row["prediction_high"]} for row in own]
        rows.append(("Pooled", "", "", *(bracketed(row, _short) for row in own), ""))
        rows.append(("A new centre", "", "", *(interval(row, _short) for row in new), ""))
    return rows


def pooling_notes(rows: Sequence[Numbers]) -> list[str]:
    """Each note once, after the measures that have it."""
    having: dict[str, list[str]] = defaultdict(list)
    for row in rows:
        having[row["note"]].append(f"{row['model']}'s {label(row['measure'])}")
    return [
        note if len(names) == len(rows) else f"{', '.join(names)}: {note}"
        for note, names in having.items()
        if note
    ]


def _short(value: float) -> str:
    return shown(value, 2)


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
