"""Several models, in several subgroups, from users' files."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from mroc.readers.table import Mask, read_table
from mroc.sample import Floats, MrocWarning
from mroc.validation.analysis import Validation, validate

MIN_SUBGROUP = 20
MAX_SUBGROUPS = 100


@dataclass(frozen=True)
class Cohort:
    outcome: Floats
    risks: dict[str, Floats]
    subgroups: dict[str | None, Mask]  # without subgroups, None stands for all rows
    dropped: int


@dataclass(frozen=True)
class Entry:
    """One model in one subgroup."""

    model: str
    subgroup: str | None
    numbers: dict[str, Any]
    result: Validation | None = None  # None if the subgroup is too small
    notes: list[str] = field(default_factory=list)

    @property
    def title(self) -> str:
        return f"Model {self.model}" + (f", subgroup {self.subgroup}" if self.subgroup else "")


def read_cohort(
    file: str,
    outcome: str,
    risks: Sequence[str],
    by: str | None,
    event: str | None,
    scale: str,
    drop_missing: bool,
) -> Cohort:
    if outcome.strip() in [risk.strip() for risk in risks]:
        raise ValueError(f"{outcome!r} is both the outcome and a risk. Name two different columns.")
    whole = read_table(file, [outcome, *risks, *([by] if by else [])])
    table = whole.complete(drop_missing, "--drop-missing", [outcome, *risks])
    subgroups: dict[str | None, Mask] = {None: np.ones(len(table), dtype=bool)}
    if by:
        labels = table.labels(by).replace("", "(missing)")
        if (count := labels.nunique()) > MAX_SUBGROUPS:
            raise ValueError(
                f"{file}: column {by!r} has {count:,} values; the limit is {MAX_SUBGROUPS} "
                "subgroups. Group its values first."
            )
        names = pd.DataFrame({"text": labels.unique()})
        names = names.assign(number=pd.to_numeric(names.text, errors="coerce"))
        ordered = names.sort_values(["number", "text"]).text
        subgroups = {name: (labels == name).to_numpy() for name in ordered}
    y = table.outcomes(outcome, event)
    return Cohort(y, {r: table.risks(r, scale) for r in risks}, subgroups, len(whole) - len(table))


def compare(cohort: Cohort, development: Cohort | None, **options: Any) -> list[Entry]:
    """Validate each model in each subgroup. Holm's correction runs over the subgroups."""
    entries = []
    for model in cohort.risks:
        family = [_entry(cohort, development, model, name, options) for name in cohort.subgroups]
        if None not in cohort.subgroups:
            _adjust([entry.numbers["tests"] for entry in family if entry.result])
        entries += family
    return entries


def holm(pvalues: Floats) -> Floats:
    order = pvalues.argsort()
    adjusted = np.empty_like(pvalues)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def _entry(
    cohort: Cohort,
    development: Cohort | None,
    model: str,
    name: str | None,
    options: dict[str, Any],
) -> Entry:
    def rows_of(source: Cohort) -> tuple[Floats, Floats]:
        return source.outcome[source.subgroups[name]], source.risks[model][source.subgroups[name]]

    y, p = rows_of(cohort)
    if name is not None and len(y) < MIN_SUBGROUP:
        numbers: dict[str, Any] = {
            "n": len(y),
            "events": int(y.sum()),
            "auc": None,
            "mauc": None,
            "tests": {},
        }
        note = f"Too small to test: {len(y)} subjects, and a subgroup needs {MIN_SUBGROUP}."
        return Entry(model, name, numbers | {"too_small": True}, notes=[note])
    earlier = rows_of(development) if development and name in development.subgroups else None
    with warnings.catch_warnings(record=True, action="always", category=MrocWarning) as caught:
        result = validate(y, p, development=earlier, **options)
    notes = [str(warning.message) for warning in caught]
    if development and earlier is None:
        notes.append("The development file has no such subgroup.")
    return Entry(model, name, result.to_dict(), result, notes)


def _adjust(results: list[dict[str, Any]]) -> None:
    for name in results[0] if results else ():
        tests = [result[name] for result in results]
        pvalues = np.array([test["pvalue"] for test in tests])
        defined = ~np.isnan(pvalues)
        pvalues[defined] = holm(pvalues[defined])
        for test, adjusted in zip(tests, pvalues.tolist(), strict=True):
            test |= {"pvalue_holm": adjusted, "family_size": int(defined.sum())}
