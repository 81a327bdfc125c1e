"""Logistic regression of outcomes on the logits of their risks, by tie group."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit, xlogy

from mroc.data.sample import Floats, Sample

ONE_OUTCOME = "all outcomes are the same"
SEPARATED = "the risks separate events from non-events perfectly"
REFUTED = "a risk of 0 or 1 has the other outcome"


class Binomials(NamedTuple):
    logit: Floats
    size: Floats
    events: Floats


def uncertain_groups(sample: Sample) -> Binomials:
    """The tie groups, without risks of 0 or 1, which add nothing to the likelihood."""
    groups = sample.weighted
    keep = np.isfinite(groups.logit) & (groups.size > 0)
    size, events = groups.size[keep].astype(float), groups.events[keep].astype(float)
    return Binomials(groups.logit[keep], size, events)


def has_both_outcomes(data: Binomials) -> bool:
    return bool(0 < data.events.sum() < data.size.sum())


def is_separated(data: Binomials) -> bool:
    """Whether one threshold parts events from non-events, with at most a mixed group on it."""
    if not has_both_outcomes(data):
        return True
    events, non_events = data.logit[data.events > 0], data.logit[data.events < data.size]
    return bool(events.min() >= non_events.max() or events.max() <= non_events.min())


def saturated(data: Binomials) -> float:
    """The log-likelihood of a perfect fit to each group."""
    counts = np.stack((data.events, data.size - data.events))
    return float(xlogy(counts, counts / data.size).sum())


def log_likelihood(logit: Floats, data: Binomials) -> float:
    log_normaliser = np.maximum(logit, 0) + np.log1p(np.exp(-np.abs(logit)))
    return float((data.events * logit - data.size * log_normaliser).sum())


def fit_intercept(data: Binomials) -> float:
    centre = data.size @ data.logit / data.size.sum()
    (level,), _ = newton(np.ones((1, len(data.logit))), data.logit - centre, data, [centre])
    return float(level - centre)


def newton(
    design: Floats, offset: Floats | float, data: Binomials, calibrated: Sequence[float] = ()
) -> tuple[Floats, float]:
    """Maximise the likelihood, halving any step that would lower it.

    It starts from the coefficients that give a `calibrated` model, if that beats tossing a coin.
    """
    for start in [calibrated, np.zeros(len(design))] if calibrated else [np.zeros(len(design))]:
        coefficients = np.array(start, dtype=float)
        logit = coefficients @ design + offset
        if (best := log_likelihood(logit, data)) > -np.log(2) * data.size.sum():
            break
    for _ in range(500):
        risk = expit(logit)
        expected = data.size * risk
        score = design @ (data.events - expected)
        weight = expected * (1 - risk) + 1e-12  # so that a step always exists
        step = np.linalg.solve((design * weight) @ design.T, score)
        if (gain := float(step @ score) / 2) < 1e-10:  # this last step is all but exact
            return coefficients + step, best + gain
        logit = (coefficients + step) @ design + offset
        while (trial := log_likelihood(logit, data)) < best - 1e-13 * abs(best):
            step /= 2
            logit = (coefficients + step) @ design + offset
        coefficients, best = coefficients + step, trial
    return coefficients, best


def fit_line(data: Binomials) -> tuple[float, float, float]:
    """The intercept, the slope and the log-likelihood."""
    centre = data.size @ data.logit / data.size.sum()
    spread = np.abs(data.logit - centre).max()  # keeps close risks apart in the arithmetic
    design = np.array((np.ones(len(data.logit)), (data.logit - centre) / spread))
    (level, rise), best = newton(design, 0.0, data, [centre, spread])
    slope = rise / spread
    return float(level - slope * centre), float(slope), best


def variances(logit: Floats, data: Binomials) -> Floats:
    """Of each group's events, at these fitted logits."""
    return np.asarray(data.size * expit(logit) * expit(-logit))
