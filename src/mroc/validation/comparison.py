"""Several models, in several subgroups, from users' files."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mroc.errors import InputError, collected_warnings
from mroc.readers.columns import read_outcomes, read_risks, read_subgroups
from mroc.readers.table import Mask, read_table
from mroc.sample import Floats, Sample
from mroc.validation.analysis import Validation, analyse

MIN_SUBGROUP = 20


@dataclass(frozen=True)
class Cohort:
    samples: dict[str, Sample]  # by model
    subgroups: dict[str | None, Mask]  # without subgroups, None stands for all rows
    dropped: int
    outcome: str  # the column
    event: str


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
    missing: Sequence[str] = (),
) -> Cohort:
    if outcome.strip() in [risk.strip() for risk in risks]:
        raise InputError(f"{outcome!r} is both the outcome and a risk. Name two different columns.")
    whole = read_table(file, [outcome, *risks, *([by] if by else [])], missing)
    table = whole.complete(drop_missing, "--drop-missing", [outcome, *risks])
    subgroups: dict[str | None, Mask] = {None: np.ones(len(table), dtype=bool)}
    if by:
        subgroups = dict(read_subgroups(table, by).items())
    y, event = read_outcomes(table, outcome, event)
    samples = {risk: Sample(y.astype(np.int64), *read_risks(table, risk, scale)) for risk in risks}
    return Cohort(samples, subgroups, len(whole) - len(table), outcome, event)


def compare(cohort: Cohort, development: Cohort | None, **options: Any) -> list[Entry]:
    """Validate each model in each subgroup. Holm's correction runs over the subgroups."""
    entries = []
    for model in cohort.samples:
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
    def rows_of(source: Cohort) -> Sample:
        whole, keep = source.samples[model], source.subgroups[name]
        return Sample(whole.outcome[keep], whole.risk[keep], whole.logit[keep])

    sample = rows_of(cohort)
    y = sample.outcome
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
    with collected_warnings() as notes:
        result = analyse(sample, earlier, **options)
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
