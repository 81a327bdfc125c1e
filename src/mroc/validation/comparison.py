"""Several models on one cohort, and in its subgroups."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from mroc.data.doubts import review
from mroc.data.sample import Floats, Sample
from mroc.errors import InputError, collected_warnings, located, warn
from mroc.methods.discrimination import auc_difference
from mroc.validation import wording
from mroc.validation.analysis import Analysis, Validation, analyse
from mroc.validation.cohort import Cohort

MIN_SUBGROUP = 20


class Part(NamedTuple):
    model: str
    subgroup: str | None  # None is the whole cohort

    @property
    def title(self) -> str:
        return f"Model {self.model}" + (f", subgroup {self.subgroup}" if self.subgroup else "")


class Untested(NamedTuple):
    """A subgroup that cannot be validated."""

    sample: Sample
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        n, events = self.sample.n, self.sample.events
        too_small = {"too_small": True} if n < MIN_SUBGROUP else {}
        return {"n": n, "events": events, "auc": None, "mauc": None, "tests": {}, **too_small}


@dataclass(frozen=True, repr=False)
class Comparison:
    parts: Mapping[Part, Validation | Untested]

    @property
    def tested(self) -> dict[Part, Validation]:
        return {part: x for part, x in self.parts.items() if isinstance(x, Validation)}

    def subgroups_only(self) -> "Comparison":
        parts = {part: x for part, x in self.parts.items() if part.subgroup}
        return replace(self, parts=parts or self.parts)

    def overview(self) -> wording.Rows:
        return wording.overview({part.title: x.to_dict() for part, x in self.parts.items()})

    def __repr__(self) -> str:
        texts = [
            f"{part.title}\n\n{x if part in self.tested else x.warnings[0]}"
            for part, x in self.parts.items()
        ]
        return "\n\n\n".join([*texts, wording.aligned(self.overview())] if texts[1:] else texts)


def compare_cohort(
    cohort: Cohort, development: Cohort | None, how: Analysis, with_whole: bool = True
) -> Comparison:
    """Validate each model in each subgroup. Holm's correction runs over the subgroups."""
    parts: dict[Part, Validation | Untested] = {}
    for model in cohort.samples:
        if with_whole:
            parts[Part(model, None)] = _validate(cohort, development, Part(model, None), how)
        family = [Part(model, name) for name in cohort.subgroups]
        parts |= {part: _validate(cohort, development, part, how) for part in family}
        _adjust([x for part in family if isinstance(x := parts[part], Validation)])
    return Comparison(parts)


def holm(pvalues: Floats) -> Floats:
    """NaN stays NaN, and is no member of the family."""
    order = pvalues.argsort()[: np.count_nonzero(~np.isnan(pvalues))]
    adjusted = np.full_like(pvalues, np.nan)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def _validate(
    cohort: Cohort, development: Cohort | None, part: Part, how: Analysis
) -> Validation | Untested:
    sample, first = cohort.sample(*part), next(iter(cohort.samples))
    if part.subgroup and sample.n < MIN_SUBGROUP:
        note = f"Too small to test: a subgroup needs {MIN_SUBGROUP} subjects, and has {sample.n}."
        return Untested(sample, [note])
    with collected_warnings() as notes:
        try:
            with located(cohort.file):
                review(sample)
        except InputError as error:
            if part.subgroup is None:
                raise
            return Untested(sample, [f"Not tested. {error}"])
        result = analyse(sample, _earlier(development, part) if development else None, how)
    if part.model != first:
        gap = auc_difference(sample, cohort.sample(first, part.subgroup))
        result = replace(result, auc_difference=gap)
    return replace(result, warnings=notes)


def _earlier(development: Cohort, part: Part) -> Sample | None:
    if part.subgroup not in (None, *development.subgroups):
        warn("The development file has no such subgroup.")
        return None
    try:
        with collected_warnings(), located(development.file):  # only its AUC is used
            review(sample := development.sample(*part))
    except InputError as error:
        warn(f"The development cohort is left out. {error}")
        return None
    return sample


def _adjust(family: Sequence[Validation]) -> None:
    for test in dict.fromkeys(name for result in family for name in result.tests):
        having = [result for result in family if test in result.tests]
        adjusted = holm(np.array([result.tests[test].pvalue for result in having]))
        size = int(np.count_nonzero(~np.isnan(adjusted)))
        for result, pvalue in zip(having, adjusted.tolist(), strict=True):
            result.holm[test] = {"pvalue_holm": pvalue, "family_size": size}
