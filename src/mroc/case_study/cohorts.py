"""Turn a case study's two files into each outcome's subjects and the model's terms."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mroc.config.case_study_keys import CaseStudy, CohortSource, Outcome
from mroc.data.censored import COMPETING, CensoredSample
from mroc.data.construction import make_sample
from mroc.data.doubts import check_first_event, review
from mroc.data.dropping import check_missing_times, doubt_of_dropping
from mroc.data.sample import Floats, Mask, Sample
from mroc.data.tables.table import read_table
from mroc.errors import InputError, counted, list_values, located, warn
from mroc.study.formula import Formula


@dataclass(frozen=True)
class Prepared:
    """The kept subjects of one cohort, a row each."""

    terms: pd.DataFrame
    characteristics: pd.DataFrame  # what Table 1 describes
    outcomes: pd.DataFrame  # statuses, or NaN where an outcome's own `keep` drops the subject
    times: pd.DataFrame  # of the outcomes that have them
    dropped: int  # for missing values

    def sample(self, name: str, outcome: Outcome, logits: Floats | None = None) -> Sample:
        """An outcome's subjects, with a model's logits for all of the cohort's, or none yet."""
        keep = self.outcomes[name].notna().to_numpy()
        status = self.outcomes[name].to_numpy()[keep]
        has_model = logits is not None
        groups = outcome.censoring_groups if has_model else 1  # they are groups of risk
        logits = np.zeros(len(status)) if logits is None else logits[keep]
        time = self.times[name].to_numpy()[keep] if outcome.time else None
        sample = make_sample(
            status, logits, time, outcome.horizon, groups, as_logits=True, reviewed=False
        )
        if has_model:
            review(sample)  # the statuses come from formulas, so their coding is not in doubt
        elif isinstance(sample, CensoredSample):
            check_first_event(sample)
        return sample

    def digest(self) -> str:
        values = np.hstack((self.terms, self.characteristics, self.outcomes, self.times))
        return f"{hashlib.sha256(values.tobytes()).hexdigest()} {self.dropped}"


def prepare(case: CaseStudy) -> tuple[Prepared, Prepared]:
    fitted = list(dict.fromkeys([*case.terms, *case.zeroed_terms]))
    predicted = [term for term in case.terms if term not in case.zeroed_terms]
    with located("case_study.development"):
        development = _prepare(case, case.development, fitted)
    with located("case_study.validation"):
        validation = _prepare(case, case.validation, predicted)
    for name, outcome in case.outcomes.items():
        for role, cohort in ("development", development), ("validation", validation):
            with located(f"case_study.outcomes.{name}, in the {role} cohort"):
                cohort.sample(name, outcome)
    return development, validation


def _prepare(case: CaseStudy, cohort: CohortSource, terms: list[str]) -> Prepared:
    rules = [
        text
        for x in case.outcomes.values()
        for text in (x.event, x.keep, x.time, x.competing)
        if text
    ]
    columns = _Columns(cohort, [*terms, *rules, cohort.keep or "1"])
    columns.restrict(columns.evaluate(cohort.keep or "1") != 0)

    outcomes, competes, times = {}, {}, {}
    missing = np.isnan(columns.evaluate(cohort.keep or "1"))
    for term in terms:
        missing |= columns.is_missing(term)
    for name, outcome in case.outcomes.items():
        keep, event = columns.evaluate(outcome.keep or "1"), columns.evaluate(outcome.event)
        competing = columns.evaluate(outcome.competing or "0")
        times[name] = columns.evaluate(outcome.time or "0")
        missing |= np.isnan(keep) | ((keep != 0) & np.isnan(event + competing + times[name]))
        outcomes[name] = np.where(keep != 0, event, np.nan)
        competes[name] = (event == 0) & (competing != 0)
    for name, event in outcomes.items():
        known = ~np.isnan(event)
        with located(cohort.file):
            check_missing_times(event[known], np.isnan(times[name])[known])
        if doubt := doubt_of_dropping(event[known], missing[known]):
            warn(f"{cohort.file}, {name}: {doubt}")
    if missing.any() and not cohort.drop_missing:
        raise InputError(
            f"a value is missing in {counted(missing.sum(), 'row')} of {cohort.file}; the first is "
            f"on {columns.table.place(missing)}. Fill them in, or add drop_missing: true."
        )
    columns.restrict(~missing)

    values = {term: columns.evaluate(term) for term in terms}
    for term, column in values.items():
        if (wrong := ~np.isfinite(column)).any():
            raise InputError(
                f"the term {term} gives {column[wrong][0]} on {columns.table.place(wrong)} of "
                f"{cohort.file}. Change the term, or leave such rows out with `keep`."
            )
    for name, event in outcomes.items():
        event = event[~missing]
        if (found := np.unique(event[~np.isnan(event)]).tolist()) != [0, 1]:
            raise InputError(
                f"the outcome {name!r} must have both 0s and 1s, but has "
                f"{list_values(found) or 'no rows'}. "
                'Give it an `event` such as status == 2 or status == "Dead", and check `keep`.'
            )
        outcomes[name] = event + COMPETING * competes[name][~missing]
    timed = {name: x[~missing] for name, x in times.items() if case.outcomes[name].time}
    described = {text: columns.evaluate(text) for term in terms for text in _described_by(term)}
    return Prepared(
        pd.DataFrame(values),
        pd.DataFrame(described),
        pd.DataFrame(outcomes),
        pd.DataFrame(timed, range((~missing).sum())),
        int(missing.sum()),
    )


def _described_by(term: str) -> list[str]:
    """Table 1 shows log(nodes) as nodes, but a comparison such as grade == 3 as it stands."""
    formula = Formula(term)
    if formula.text_names or any(sign in str(formula) for sign in "<>="):
        return [term]
    return [name if name.isidentifier() else f"`{name}`" for name in sorted(formula.names)]


class _Columns:
    """A file's columns and those derived from them, each of which may use the ones before it."""

    def __init__(self, cohort: CohortSource, used: Sequence[str]) -> None:
        self.derived = {name: Formula(text) for name, text in cohort.columns.items()}
        names = [name for text in used for name in self._sources(Formula(text), len(self.derived))]
        self.table = read_table(cohort.file, sorted(names))

    def restrict(self, keep: Mask) -> None:
        if not keep.any():
            raise InputError(f"no rows of {self.table.file} are left. Check `keep`.")
        self.table = self.table.rows(keep)

    def evaluate(self, text: str) -> Floats:
        return self._evaluate(Formula(text), len(self.derived))

    def is_missing(self, text: str) -> Mask:
        """Where the formula has no value because a cell has none."""
        gaps = [
            self.table.missing(name) for name in self._sources(Formula(text), len(self.derived))
        ]
        return np.asarray(np.isnan(self.evaluate(text)) & np.any(gaps, axis=0))

    def _sources(self, formula: Formula, before: int) -> set[str]:
        earlier = list(self.derived)[:before]
        sources = set(formula.text_names)
        for name in formula.names:
            is_derived = name in earlier
            sources |= (
                self._sources(self.derived[name], earlier.index(name)) if is_derived else {name}
            )
        return sources

    def _evaluate(self, formula: Formula, before: int) -> Floats:
        earlier = list(self.derived)[:before]
        numbers = {
            name: self._evaluate(self.derived[name], earlier.index(name))
            if name in earlier
            else self._numbers(name, formula, is_derived=before < len(self.derived))
            for name in formula.names
        }
        texts = {name: self.table.texts(name) for name in formula.text_names}
        return np.asarray(formula(numbers, texts) + np.zeros(len(self.table)))

    def _numbers(self, name: str, formula: Formula, is_derived: bool) -> Floats:
        if doubt := self.table.two_readings(name):
            label = next(iter(self.table.cells.labels[name].values()))
            cure = f'Compare it with a label, as in {name} == "{label}".'
            if name in formula.compared_names:
                raise InputError(f"{doubt} {cure}")
            if is_derived or str(formula) != name:
                warn(f"{doubt} The label's value is used. {cure}")
        return self.table.measurements(name)
