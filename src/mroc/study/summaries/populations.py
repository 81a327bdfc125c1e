"""What each panel of a study looks like in large samples: calibration, ROC and mROC."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from scipy.special import expit, logit

from mroc.data.censored import weights_of
from mroc.data.sample import Floats, Sample
from mroc.errors import InputError
from mroc.methods.discrimination import delong_standard_error
from mroc.numerics.curves import Curve, area_between, weighted_curve
from mroc.study.formula_generator import FormulaGenerator
from mroc.study.streams import stream
from mroc.study.user_code import silenced
from mroc.study.user_errors import UserCodeError
from mroc.study.user_generator import ONLY_MODEL, UserGenerator

SAMPLE_SIZE = 10_000  # as in the paper's Figure 3
POPULATION_SIZE = 200_000
_MOST_POOLED = 200  # samples of a user's generator
_BATCHES = 10
_BINS = 100
_MOST_NOISE = 0.01  # the standard error of a bin's mean true risk

FPR = np.linspace(0, 1, 101) ** 2  # denser where a ROC curve is steep


def describe_populations(
    generator: FormulaGenerator | UserGenerator, n: int, seed: int
) -> dict[str, dict[str, dict[str, Any]]]:
    """For each model, the columns of a panel's `areas`, `curves` and `calibration`.

    All panels draw the same random numbers, so that they differ only by their scenario's values.
    """
    if isinstance(generator, FormulaGenerator):
        shown = generator.subjects(SAMPLE_SIZE, stream(str(seed), "figure"))
        population = generator.subjects(POPULATION_SIZE, stream(str(seed), "population"))
        return {ONLY_MODEL: _describe([shown], [population])}
    # The model may change with each sample.
    return {name: _describe(x, x) for name, x in _many_samples(generator, n, seed).items()}


def _describe(shown: list[Sample], population: list[Sample]) -> dict[str, dict[str, Any]]:
    risk, y, weight = pooled(shown)
    roc, mroc = expected_curves(y, risk, weight)[0], expected_curves(y, risk, np.ones(len(y)))[1]
    areas = {
        "sample_auc": [roc.auc],
        "sample_auc_se": delong_standard_error(roc, y.sum(), (weight > 0).sum() - y.sum()),
        "sample_mauc": mroc.auc,
        "sample_b": area_between(roc, mroc),
        "population_b": np.nan,
        "population_b_mcse": np.nan,
    }
    risk, y, weight = pooled(population)
    if is_known := all("true_risk" in sample.columns for sample in population):
        truth = np.concatenate([sample.columns["true_risk"] for sample in population])
        batches = [population_b(truth[i::_BATCHES], risk[i::_BATCHES]) for i in range(_BATCHES)]
        areas["population_b"] = population_b(truth, risk)
        areas["population_b_mcse"] = np.std(batches, ddof=1) / np.sqrt(_BATCHES)
        if not np.isnan(first_order := first_order_b(truth, risk)):
            areas["first_order_b"] = first_order
    else:
        truth = weight * y  # its mean is the true risk
    return {
        "areas": areas,
        "curves": heights(roc, mroc),
        "calibration": calibration(truth, risk, not is_known),
    }


def pooled_iterations(n: int) -> int:
    return min(math.ceil(POPULATION_SIZE / n), _MOST_POOLED)


def _many_samples(generator: UserGenerator, n: int, seed: int) -> dict[str, list[Sample]]:
    samples, error = defaultdict(list), None
    for iteration in range(pooled_iterations(n)):
        try:
            with silenced():  # the study's own are counted
                models = generator.models(stream(str(seed), "population", iteration))
            for name, model in models.items():
                samples[name].append(model.sample)
        except UserCodeError as failure:
            error = failure
    if not samples:
        raise InputError(f"the generator made no sample for the figures: {error}")
    return samples


def pooled(samples: list[Sample]) -> tuple[Floats, Floats, Floats]:
    """The risks, the outcomes and the censoring weights."""
    weights = [weights_of(sample) for sample in samples]
    risk, y = np.concatenate([(x.risk, x.outcome) for x in samples], axis=1)
    return risk, y, np.concatenate(weights)


def first_order_b(true_risk: Floats, risk: Floats) -> float:
    """B = |a| · V · Σ|v − g| / (P · Q), if the logits differ by a constant a. Otherwise NaN."""
    if not ((true_risk > 0) & (true_risk < 1) & (risk > 0) & (risk < 1)).all():
        return np.nan
    shift = logit(risk) - logit(true_risk)
    a = float(np.median(shift))
    if a == 0 or np.quantile(np.abs(shift - a), 0.999) > 1e-6:
        return np.nan
    p = np.sort(expit(logit(true_risk) + a / 2))[::-1]  # halfway between the two
    P, Q, V = p.cumsum(), (1 - p).cumsum(), (p * (1 - p)).cumsum()
    g = (1 - p) * P / P[-1] + p * Q / Q[-1]
    return float(abs(a) * V[-1] * np.abs(V / V[-1] - g).sum() / (P[-1] * Q[-1]))


def heights(roc: Curve, mroc: Curve) -> dict[str, Floats]:
    is_coarse = len(roc.fpr) <= 21  # then its corners show, and must be kept
    fpr = np.unique(np.nan_to_num(np.r_[roc.fpr, mroc.fpr])) if is_coarse else FPR
    roc_tpr, mroc_tpr = (np.interp(fpr, curve.fpr, curve.tpr) for curve in (roc, mroc))
    return {"fpr": fpr, "roc_tpr": roc_tpr, "mroc_tpr": mroc_tpr}


def expected_curves(true_risk: Floats, risk: Floats, weight: Floats) -> tuple[Curve, Curve]:
    """The ROC curve without the noise of outcomes, and the mROC."""
    levels, group = np.unique(-risk, return_inverse=True)
    roc, mroc = (
        weighted_curve(
            -levels, np.bincount(group, weight * p), np.bincount(group, weight * (1 - p))
        )
        for p in (true_risk, risk)
    )
    return roc, mroc


def population_b(true_risk: Floats, risk: Floats) -> float:
    return area_between(*expected_curves(true_risk, risk, np.ones(len(risk))))


def calibration(true_risk: Floats, risk: Floats, are_outcomes: bool = False) -> dict[str, Floats]:
    """Mean true risk in narrow bins of predicted risk. A noisy bin is merged with the next."""
    shares = np.linspace(0, 1, _BINS + 1)
    edges = np.unique(np.r_[np.quantile(risk, shares), risk.min() + shares * np.ptp(risk)])
    place = edges.searchsorted(risk)
    narrow = [np.bincount(place, x) for x in (np.ones(len(risk)), risk, true_risk, true_risk**2)]
    merged, pending = [], np.zeros(4)
    for sums in np.transpose(narrow):
        pending = pending + sums
        count, _, total, squares = pending
        variance = (squares - total**2 / count) / (count - 1) if count > 1 else np.inf
        if are_outcomes:  # a few that happen to be alike would pass for a precise mean
            share = (total + 2) / (count + 4)
            variance = max(variance, share * (1 - share))
        if variance < count * _MOST_NOISE**2:
            merged.append(pending)
            pending = np.zeros(4)
    if merged:
        merged[-1] = merged[-1] + pending
    count, predicted, true, _ = np.transpose(merged or [pending])
    return {"predicted_risk": predicted / count, "true_risk": true / count}
