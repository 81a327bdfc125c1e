"""Fit a model on one cohort and validate it on another: Tables 1 and 2, and Figure 5's data."""

import warnings
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mroc.case_study.cohorts import Prepared, prepare
from mroc.config.case_study_keys import CaseStudy
from mroc.data.censored import CensoredSample
from mroc.data.sample import Floats, Sample
from mroc.errors import InputError, located
from mroc.files import to_json, write_text
from mroc.methods.gaps import observed_risk
from mroc.numerics.curves import mroc_of, roc_of
from mroc.store.csv import write_csv
from mroc.validation.analysis import Analysis, analyse
from mroc.validation.number_text import percent


def write_case_study(case: CaseStudy, paths: Sequence[str | Path], n_draws: int, seed: int) -> None:
    development, validation = prepare(case)
    coefficients, results = [], {}
    for name, outcome in case.outcomes.items():
        terms = development.terms[development.outcomes[name].notna()]
        with located(f"case_study.outcomes.{name}"):
            estimate, standard_error = _fit(development.sample(name, outcome), terms)
        labels = ["Intercept", *(case.labels.get(term, term) for term in terms.columns)]
        zeroed = [False, *(term in case.zeroed_terms for term in terms.columns)]
        columns = {"estimate": estimate, "standard_error": standard_error, "zeroed": zeroed}
        coefficients.append(pd.DataFrame({"outcome": name, "term": labels, **columns}))

        # A zeroed term leaves the risks of both cohorts, and need not be in the validation file.
        slopes = pd.Series(estimate[1:], terms.columns)[validation.terms.columns]
        earlier, later = (
            x.sample(name, outcome, (estimate[0] + x.terms[slopes.index] @ slopes).to_numpy())
            for x in (development, validation)
        )
        result = analyse(later, earlier, Analysis(n_draws, seed))
        numbers: dict[str, Any] = {"development_n": earlier.n, "development_events": earlier.events}
        numbers |= result.numbers() | {"by_chance": result.by_chance}
        if case.zeroed_terms:
            # Without the term the model is not calibrated even in the development cohort, so
            # that cohort's AUC cannot stand for its case-mix. Its mAUC can.
            case_mix = result.mauc - mroc_of(earlier).auc
            numbers |= {"case_mix": case_mix, "rest": result.auc - roc_of(earlier).auc - case_mix}
        results[name] = {"numbers": numbers, "display": asdict(result.display)}

    table_1, table_2, flat, whole = paths  # as in CASE_STUDY_TABLES
    write_csv(_baseline(case, development, validation), table_1)
    write_csv(pd.concat(coefficients), table_2, digits=6)
    rows = [{"outcome": name, **result["numbers"]} for name, result in results.items()]
    table = pd.json_normalize(rows, sep="_")
    table[["auc_low", "auc_high"]] = table.pop("auc_interval").tolist()
    write_csv(table, flat, digits=6)
    write_text(whole, to_json(results))


def _fit(sample: Sample, terms: pd.DataFrame) -> tuple[Any, Any]:
    design = np.column_stack((np.ones(sample.n), terms))
    scaled = design / np.maximum(np.abs(design).max(axis=0), 1e-300)
    for count, term in enumerate(terms, start=2):
        if np.linalg.matrix_rank(scaled[:, :count]) < count:
            raise InputError(
                f"the term {term} is constant, or follows from those before it. Remove it."
            )
    with warnings.catch_warnings(action="ignore"):  # convergence is checked here instead
        try:
            fit = _logistic_regression(sample, design)
        except np.linalg.LinAlgError:
            fit = None
    if fit is None or not fit.mle_retvals["converged"]:
        raise InputError("the fit does not converge. A term may predict it perfectly: remove that.")
    return fit.params, fit.bse


def _logistic_regression(sample: Sample, design: Floats) -> Any:
    from statsmodels.discrete.discrete_model import Logit  # statsmodels.api loads far more
    from statsmodels.genmod import families, generalized_linear_model

    if not (isinstance(sample, CensoredSample) and sample.is_censored):
        return Logit(sample.outcome, design).fit(disp=False)
    # Sandwich errors, since a weight is not a count. They take the weights as known.
    known = ~sample.unknown
    model = generalized_linear_model.GLM(
        sample.outcome[known],
        design[known],
        families.Binomial(),
        var_weights=sample.weight[known],
    )
    return model.fit(method="newton", max_start_irls=0, cov_type="HC0", disp=False)


def _baseline(case: CaseStudy, *cohorts: Prepared) -> pd.DataFrame:
    def share(values: "pd.Series[float]") -> str:
        return f"{values.sum():,.0f} of {values.count():,} ({percent(values.mean(), 1)})"

    def spread(values: "pd.Series[float]") -> str:
        return f"{values.mean():.4g} ({values.quantile(0.75) - values.quantile(0.25):.4g})"

    rows = {"Subjects": [f"{len(cohort.terms):,}" for cohort in cohorts]}
    if any(cohort.dropped for cohort in cohorts):
        rows["Dropped for missing values"] = [f"{cohort.dropped:,}" for cohort in cohorts]
    for name, outcome in case.outcomes.items():
        samples = [cohort.sample(name, outcome) for cohort in cohorts]
        rows[name] = [f"{x.events:,} of {x.n:,} ({percent(observed_risk(x), 1)})" for x in samples]
        if censored := [f"{x.unknown.sum():,}" for x in samples if isinstance(x, CensoredSample)]:
            rows[f"{name}: censored before then, which the percentage allows for"] = censored
    for name in cohorts[0].characteristics.columns:
        columns = [cohort.characteristics.get(name) for cohort in cohorts]
        is_binary = all(column is None or column.isin([0, 1]).all() for column in columns)
        label = case.labels.get(name, name.strip("`")) + ("" if is_binary else "; mean (IQR)")
        describe = share if is_binary else spread
        rows[label] = ["" if column is None else describe(column) for column in columns]
    labels = {"Development": case.development.label, "Validation": case.validation.label}
    headings = [f"{role} ({label})" if label else role for role, label in labels.items()]
    return pd.DataFrame(rows, headings).T.reset_index(names="Characteristic")
