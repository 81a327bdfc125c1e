"""One model less another on the same subjects, with paired intervals."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from scipy.special import expit

from mroc.data.censored import CensoredSample, regrouped
from mroc.data.sample import Floats, Sample
from mroc.methods.accuracy import brier
from mroc.methods.decisions import benefit_terms, net_benefit
from mroc.methods.discrimination import paired_delong_error
from mroc.methods.robust import is_notably_wider
from mroc.numerics.curves import roc_of
from mroc.numerics.intervals import Estimate, error_of_mean, normal_interval
from mroc.numerics.logistic import ONE_OUTCOME
from mroc.numerics.resampling import bootstrap_errors, resample_together


def differences(
    sample: Sample, models: Sequence[Sample], thresholds: Floats, progress: bool | None = False
) -> list[dict[str, Any]]:
    """A model less the first of all the `models`: in AUC, Brier score, and each net benefit."""
    first = models[0]

    def measures(x: Sample) -> Floats:
        return np.concatenate(([roc_of(x).auc, brier(x)], net_benefit(x, thresholds)))

    def gaps(x: Sample) -> Floats:
        return measures(x) - measures(replace(x, risk=x.columns["risk"], logit=x.columns["logit"]))

    both: Sample = replace(sample, columns={"risk": first.risk, "logit": first.logit})
    if isinstance(both, CensoredSample) and both.is_censored:
        both = replace(
            both, first_risk=_mean_risk(models) if both.censoring_groups > 1 else first.risk
        )
        both = regrouped(both)
        resample_together(both, [gaps], progress)
        errors = bootstrap_errors(gaps, both).tolist()
    else:
        squares = (sample.outcome - sample.risk) ** 2 - (first.outcome - first.risk) ** 2
        errors = [paired_delong_error(sample, first), error_of_mean(squares)]
        errors += [
            error_of_mean(benefit_terms(sample, t) - benefit_terms(first, t)) for t in thresholds
        ]
    names = [("auc", np.nan), ("brier", np.nan), *(("net_benefit", t) for t in thresholds.tolist())]
    found = [_estimate(gap, error) for gap, error in zip(gaps(both).tolist(), errors, strict=True)]
    rows: list[dict[str, Any]] = [
        {"measure": name, "threshold": threshold, **asdict(estimate)}
        for (name, threshold), estimate in zip(names, found, strict=True)
    ]
    for row in () if both.is_censored else rows[2:]:
        robust = _robust_interval(sample, first, row["threshold"])
        if sample.is_robust:
            row |= asdict(replace(robust, estimate=row["estimate"]))
        elif is_notably_wider(robust.high - robust.low, row["high"] - row["low"]):
            row["robust_is_wider"] = True
    return rows


def _robust_interval(sample: Sample, first: Sample, t: float) -> Estimate:
    """For the difference in net benefit. Four terms are added, since few subjects may differ."""
    terms, odds = benefit_terms(sample, t) - benefit_terms(first, t), t / (1 - t)
    terms = np.sort(np.r_[terms, 1, -1, odds, -odds])
    return normal_interval(float(terms.mean()), float(terms.std() / np.sqrt(len(terms))))


def _mean_risk(models: Sequence[Sample]) -> Floats:
    """That of the mean logit, so that the censoring groups favour none of the models."""
    logits = np.sort([model.logit.clip(-30, 30) for model in models], axis=0)
    return np.asarray(expit(logits.mean(axis=0)))


def _estimate(gap: float, error: float) -> Estimate:
    if np.isnan(gap):
        return Estimate(np.nan, note=ONE_OUTCOME)
    return normal_interval(gap, error if error > 1e-12 else np.nan)
