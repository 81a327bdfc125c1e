"""Several models, in several subgroups."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from mroc.data.doubts import review
from mroc.data.sample import Floats, Sample
from mroc.errors import InputError, collected_warnings, located
from mroc.methods.discrimination import auc_difference
from mroc.validation.analysis import Validation
from mroc.validation.cohort import Cohort

MIN_SUBGROUP = 20


@dataclass(frozen=True)
class Entry:
    """One model in one subgroup, or in the whole cohort."""

    model: str
    subgroup: str | None
    numbers: dict[str, Any]
    result: Validation | None = None  # None if the subgroup cannot be tested
    notes: list[str] = field(default_factory=list)

    @property
    def title(self) -> str:
        return f"Model {self.model}" + (f", subgroup {self.subgroup}" if self.subgroup else "")


Analyse = Callable[[Sample, Sample | None], Validation]


def compare(
    cohort: Cohort, development: Cohort | None, subgroups: Sequence[str | None], analyse: Analyse
) -> list[Entry]:
    """Validate each model in each subgroup, where None is the whole cohort.

    Holm's correction runs over the subgroups.
    """
    entries = []
    for model in cohort.samples:
        family = [_entry(cohort, development, model, name, analyse) for name in subgroups]
        _adjust([entry.numbers["tests"] for entry in family if entry.result and entry.subgroup])
        entries += family
    return entries


def holm(pvalues: Floats) -> Floats:
    order = pvalues.argsort()
    adjusted = np.empty_like(pvalues)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def _entry(
    cohort: Cohort, development: Cohort | None, model: str, name: str | None, analyse: Analyse
) -> Entry:
    def rows_of(source: Cohort, model: str) -> Sample:
        whole = source.samples[model]
        return whole if name is None else whole.take(source.subgroups[name])

    sample, first = rows_of(cohort, model), next(iter(cohort.samples))
    counts = {"n": sample.n, "events": sample.events}
    untested: dict[str, Any] = {**counts, "auc": None, "mauc": None, "tests": {}}
    if name is not None and sample.n < MIN_SUBGROUP:
        note = f"Too small to test: {sample.n} subjects, and a subgroup needs {MIN_SUBGROUP}."
        return Entry(model, name, untested | {"too_small": True}, notes=[note])
    with collected_warnings() as notes:
        try:
            _review(sample, cohort.file)
        except InputError as error:
            if name is None:
                raise
            return Entry(model, name, untested, notes=[f"Not tested. {error}"])
        earlier = None
        if development and name in (None, *development.subgroups):
            earlier = rows_of(development, model)
            try:
                with collected_warnings():  # only its AUC is used
                    _review(earlier, development.file)
            except InputError as error:
                earlier = None
                notes.append(f"The development cohort is left out. {error}")
        elif development:
            notes.append("The development file has no such subgroup.")
        result = analyse(sample, earlier)
    numbers = result.to_dict()
    if model != first:
        numbers["auc_difference"] = asdict(auc_difference(sample, rows_of(cohort, first)))
    return Entry(model, name, numbers, result, notes)


def _review(sample: Sample, file: str) -> None:
    with located(file):
        review(sample)


def _adjust(results: list[dict[str, Any]]) -> None:
    for name in results[0] if results else ():
        tests = [result[name] for result in results]
        pvalues = np.array([test["pvalue"] for test in tests])
        defined = ~np.isnan(pvalues)
        pvalues[defined] = holm(pvalues[defined])
        for test, adjusted in zip(tests, pvalues.tolist(), strict=True):
            test |= {"pvalue_holm": adjusted, "family_size": int(defined.sum())}
