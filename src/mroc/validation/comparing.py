"""The one way from a cohort to its results: each model, as a whole and in each subgroup."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from mroc.data.censored import CensoredSample, with_automatic_groups
from mroc.data.doubts import DEPENDS_ON_RISK, review
from mroc.data.sample import INTERVALS, Sample
from mroc.errors import InputError, check_known, collected_warnings, located, option, warn
from mroc.methods.combination import doubt_of_draws
from mroc.methods.differences import differences
from mroc.progress import with_progress
from mroc.validation.analysis import Analysis, analyse, wider_if_robust
from mroc.validation.cohort import Cohort
from mroc.validation.comparison import Comparison
from mroc.validation.holm import adjust
from mroc.validation.imputed import pool_imputations
from mroc.validation.number_text import LEVEL
from mroc.validation.parts import MIN_SUBGROUP, Part, Untested
from mroc.validation.pooling import NO_CENTRES_IF_IMPUTED
from mroc.validation.result import Validation


def compare_cohort(
    cohort: Cohort,
    development: Cohort | None,
    how: Analysis,
    pool: bool = False,
    with_whole: bool = True,
) -> Comparison:
    """Holm's correction runs over the subgroups."""
    check_known([how.intervals], INTERVALS, option("intervals"))
    subgroups = [*([None] if with_whole else []), *cohort.subgroups]
    wanted = [Part(model, name) for model in cohort.samples for name in subgroups]
    if pool and cohort.imputation is not None:
        raise InputError(NO_CENTRES_IF_IMPUTED.format(option("pool")))
    work = list(product(wanted, cohort.imputations()))
    each: dict[Part, list[Validation | Untested]] = {part: [] for part in wanted}
    for part, one in with_progress(work, "Analyses", how.progress if work[1:] else False):
        each[part].append(_validate(one, development, part, how))
    parts = {part: _pooled(results) for part, results in each.items()}
    if biased := [part for part, x in parts.items() if _is_biased(x)]:
        others = compare_cohort(cohort.with_automatic_groups(), development, how, pool, with_whole)
        for part, other in others.tested.items():
            if isinstance(own := parts[part], Validation) and (
                part in biased or Part(part.model, None) in biased
            ):
                parts[part] = replace(own, with_automatic_groups=other)
    for model in cohort.samples:
        family = (parts[Part(model, name)] for name in cohort.subgroups)
        adjust([result for result in family if isinstance(result, Validation)])
    if first := next((x for x in parts.values() if isinstance(x, Validation) and x.n_draws), None):
        together = max(len(cohort.subgroups), 1) * len({"unified", *first.named_tests})
        first.warnings.extend(filter(None, [doubt_of_draws(first.n_draws, LEVEL / together)]))
    found = Comparison(parts, facts_of(cohort, development, how), pool)
    for model, result in found.whole.items():
        result.facts.update(found.facts)
        result.across_subgroups.update(found.across_subgroups(model) if cohort.subgroups else {})
    return found


def _pooled(imputations: list[Validation | Untested]) -> Validation | Untested:
    untested = next((x for x in imputations if isinstance(x, Untested)), None)
    return untested or pool_imputations([x for x in imputations if isinstance(x, Validation)])


def _is_biased(result: Validation | Untested) -> bool:
    """By censoring that depends on risk, where automatic groups would allow for that."""
    sample = result.sample
    return (
        any(note.startswith(DEPENDS_ON_RISK) for note in result.warnings)
        and isinstance(sample, CensoredSample)
        and not sample.has_automatic_groups
        and with_automatic_groups(replace(sample, first_risk=None)).censoring_groups > 1
    )


def facts_of(cohort: Cohort, development: Cohort | None, how: Analysis) -> dict[str, str]:
    seed = f"Seed {how.rng}, " if isinstance(how.rng, int) else ""
    test = f"{seed}{int(how.n_draws):,} null draws."
    if how.method != "exact":
        is_censored = any(sample.is_censored for sample in cohort.samples.values())
        test = f"The large-sample limit. {test if is_censored else 'It needs no seed.'}"
    facts = {
        "File": Path(cohort.file).name,
        "Rows": cohort.rows_used,
        "Development": development.source if development else "",
        "Outcome": cohort.outcome,
        "Subgroups": f"By {cohort.by}." if cohort.by else "",
        "Test": test,
    }
    return {name: fact for name, fact in facts.items() if fact}


def _validate(
    cohort: Cohort, development: Cohort | None, part: Part, how: Analysis
) -> Validation | Untested:
    sample, first = cohort.sample(*part).with_intervals(how.intervals), next(iter(cohort.samples))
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
        thresholds = np.empty(0) if how.thresholds is None else how.thresholds
        models = [cohort.sample(model, part.subgroup) for model in cohort.samples]
        result = replace(result, differences=differences(sample, models, thresholds, how.progress))
    of_the_input = [] if part.subgroup else cohort.notes.get(part.model, [])
    return replace(
        result, warnings=[*of_the_input, *notes], wider_if_robust=wider_if_robust(result)
    )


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
