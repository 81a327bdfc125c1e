"""Several models on one cohort, and in its subgroups."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from tqdm import tqdm

from mroc.data.doubts import review
from mroc.data.sample import Floats, Sample
from mroc.errors import InputError, collected_warnings, located, option, suggestion, warn
from mroc.files import write_text
from mroc.methods.differences import differences
from mroc.validation import overviews, wording
from mroc.validation.analysis import Analysis, Validation, analyse
from mroc.validation.cohort import Cohort
from mroc.validation.pooling import POOLED, pool
from mroc.validation.verdict import verdict

if TYPE_CHECKING:
    import pandas as pd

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
    """What `compare` found. `found["new"]` and `found["new", "north"]` are `Validation`s.

    Attributes
    ----------
    differences : DataFrame
        Each later model less the first, in the whole cohort: `model`, `measure`, `estimate`, `low`
        and `high`, and for net benefit the `threshold`.
    pooled : DataFrame
        With `by`: the AUC, O/E and slope pooled over the subgroups, with `prediction_low` and
        `prediction_high` for a new one, and `tau2`, the variance between them.

    Examples
    --------
    >>> import mroc
    >>> found = mroc.compare([0, 1, 0, 1], {"a": [0.2, 0.3, 0.6, 0.7], "b": [0.5] * 4})
    >>> found["a"].auc
    0.75
    """

    parts: Mapping[Part, Validation | Untested]
    facts: Mapping[str, str] = field(default_factory=dict)  # what was analysed, and how
    shows_pooled: bool = False

    def __getitem__(self, key: Any) -> Validation:
        model, subgroup = key if isinstance(key, tuple) else (key, None)
        if isinstance(subgroup, bool | np.bool_):
            subgroup = str(subgroup).lower()
        part = Part(str(model), None if subgroup is None else str(subgroup))
        if part not in self.parts and isinstance(subgroup, float):
            part = part._replace(subgroup=str(subgroup).removesuffix(".0"))
        if part not in self.parts:
            raise KeyError(f"{key!r}. {suggestion(part.title, (x.title for x in self.parts))}")
        if isinstance(result := self.parts[part], Untested):
            raise InputError(f"{part.title}: {result.warnings[0]}")
        return result

    @property
    def tested(self) -> dict[Part, Validation]:
        return {part: x for part, x in self.parts.items() if isinstance(x, Validation)}

    @property
    def whole(self) -> dict[str, Validation]:
        """Each model in the whole cohort."""
        return {part.model: x for part, x in self.tested.items() if part.subgroup is None}

    @property
    def differences(self) -> "pd.DataFrame":
        import pandas as pd

        rows = [{"model": model} | row for model, x in self.whole.items() for row in x.differences]
        return pd.DataFrame(
            rows, columns=["model", "measure", "estimate", "low", "high", "threshold"]
        )

    @property
    def pooled(self) -> "pd.DataFrame":
        import pandas as pd

        if not self.pooled_rows:
            raise InputError(f"There are no centres to pool. Name them with {option('by')}.")
        return pd.DataFrame(self.pooled_rows)

    @cached_property
    def pooled_rows(self) -> list[dict[str, Any]]:
        centres: dict[str, dict[str, Validation | None]] = defaultdict(dict)
        for part in self.parts:
            if part.subgroup:
                centres[part.model][part.subgroup] = self.tested.get(part)
        return [{"model": k} | pool(x, measure) for k, x in centres.items() for measure in POOLED]

    def to_frame(self) -> "pd.DataFrame":
        """Each `Validation.to_frame`, after `model` and `subgroup`, which the whole lacks."""
        import pandas as pd

        frames = [
            x.to_frame().reset_index().assign(**part._asdict()) for part, x in self.tested.items()
        ]
        table = pd.concat(frames, ignore_index=True)
        return table[[*Part._fields, *table.columns[:-2]]]

    def to_html(self, path: str | Path) -> None:
        """Write the self-contained page of `mroc validate --report`."""
        from mroc.validation.page import comparison_page

        write_text(Path(path).expanduser(), comparison_page(self))

    def subgroups_only(self) -> "Comparison":
        parts = {part: x for part, x in self.parts.items() if part.subgroup}
        return replace(self, parts=parts or self.parts)

    def tables(self) -> dict[str, wording.Rows]:
        """Those that set the parts side by side, by their titles, with headings."""
        found = {
            "Overview": overviews.overview({k.title: x.to_dict() for k, x in self.parts.items()})
        }
        if self.shows_pooled:
            found["Pooled over the centres"] = overviews.pooled(self.pooled_rows)
        return found

    def __repr__(self) -> str:
        texts = [
            f"{part.title}\n\n{x if part in self.tested else x.warnings[0]}"
            for part, x in self.parts.items()
        ]
        tables = (
            map(wording.aligned, self.tables().values()) if texts[1:] or self.shows_pooled else []
        )
        return "\n\n\n".join([*texts, *tables])

    def _repr_html_(self) -> str:
        numbers = {model: x.to_dict() for model, x in self.whole.items()}
        words = (wording.html_paragraph([f"{k}:", *verdict(x)]) for k, x in numbers.items())
        tables = [overviews.side_by_side(numbers), *self.tables().values()]
        return "".join([*words, *map(wording.html_table, tables)])


def compare_cohort(
    cohort: Cohort, development: Cohort | None, how: Analysis, with_whole: bool = True
) -> Comparison:
    """Validate each model in each subgroup. Holm's correction runs over the subgroups."""
    subgroups = [*([None] if with_whole else []), *cohort.subgroups]
    wanted = [Part(model, name) for model in cohort.samples for name in subgroups]
    bar = tqdm(wanted, "Analyses", delay=2, leave=False, disable=not (how.progress and wanted[1:]))
    parts = {part: _validate(cohort, development, part, how) for part in bar}
    for model in cohort.samples:
        family = (parts[Part(model, name)] for name in cohort.subgroups)
        adjust([result for result in family if isinstance(result, Validation)])
    return Comparison(parts, facts_of(cohort, development, how))


def facts_of(cohort: Cohort, development: Cohort | None, how: Analysis) -> dict[str, str]:
    seed = f"Seed {how.rng}, " if isinstance(how.rng, int) else ""
    test = f"{seed}{int(how.n_draws):,} null draws."
    facts = {
        "File": cohort.source,
        "Development": development.source if development else "",
        "Outcome": cohort.outcome,
        "Subgroups": f"By {cohort.by}." if cohort.by else "",
        "Test": test
        if how.method == "exact"
        else "Asymptotic: the large-sample limit, which needs no seed.",
    }
    return {name: fact for name, fact in facts.items() if fact}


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
        thresholds = [] if how.thresholds is None else how.thresholds.tolist()
        gaps = differences(sample, cohort.sample(first, part.subgroup), thresholds)
        result = replace(result, differences=gaps)
    return replace(result, warnings=notes)


def _earlier(development: Cohort, part: Part) -> Sample | None:
    if part.subgroup not in (None, *development.subgroups):
        if development.subgroups:
            warn("The development cohort has no such subgroup.")
        return None
    try:
        with collected_warnings(), located(development.file):  # only its AUC is used
            review(sample := development.sample(*part))
    except InputError as error:
        warn(f"The development cohort is left out. {error}")
        return None
    return sample


def adjust(family: Sequence[Validation]) -> None:
    for test in dict.fromkeys(name for result in family for name in result.tests):
        having = [result for result in family if test in result.tests]
        adjusted = holm(np.array([result.tests[test].pvalue for result in having]))
        size = int(np.count_nonzero(~np.isnan(adjusted)))
        for result, pvalue in zip(having, adjusted.tolist(), strict=True):
            result.holm[test] = {"pvalue_holm": pvalue, "family_size": size}
