"""Ten ways in which real models fail, each made just severe enough to carry the same evidence.

The model is a logistic one of two standard normal predictors, a and b. Each mechanism gives the
predicted and the true logits at a severity k, where 0 is a calibrated model.
"""

from functools import cache
from types import SimpleNamespace

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, logit, ndtri, rel_entr

EVIDENCE = 9  # twice the sample's Kullback-Leibler divergence, given the risks alone
SETTINGS = {"common": (-1.0, 1.0), "uncommon": (-2.6, 1.0), "strong": (-1.9, 1.8)}  # mean, SD
LEAF_ERRORS = np.array([0.6, -1.3, 0.2, 1.1, -0.9, 0.4, 1.5, -0.7])


def subjects(rng, n, setting):
    mean, sd = SETTINGS[setting]
    a, b, unmeasured = rng.normal(size=(3, n))

    def model(a, b):
        return mean + sd * (0.8 * a + 0.6 * b)

    return SimpleNamespace(a=a, b=b, w=unmeasured, u=rng.random(n), model=model, x=model(a, b))


def referral(s, k):
    """The case-mix shifts: a is higher, and so is a severity that the model lacks."""
    x = s.model(s.a + 0.5, s.b)
    return x, x + k * (0.65 + 0.3 * s.a + s.w)


def lost_interaction(s, k):
    return s.x, s.x + k * s.a * s.b


def lost_u_shape(s, k):
    """Low values of a are harmful too, as with blood pressure."""
    return s.x, s.x + k * np.maximum(-s.a - 0.5, 0)


def ceiling(s, k):
    """The effect of a levels off above its mean."""
    return s.x, s.model(np.where(s.a > 0, s.a / (1 + k * np.abs(s.a)), s.a), s.b)


def tree(s, k):
    """Eight leaves, whose risks were estimated with error."""
    quarter, half = np.searchsorted(ndtri([0.25, 0.5, 0.75]), s.a), 1 * (s.b > 0)
    true = s.model(ndtri((quarter + 0.5) / 4), ndtri((half + 0.5) / 2))
    return true + k * LEAF_ERRORS[2 * quarter + half], true


def treated(s, k):
    """Seven in ten of the highest fifth of risks get a treatment that works."""
    is_high = 0.8 * s.a + 0.6 * s.b > ndtri(0.8)
    return s.x, s.x - k * (is_high & (s.u < 0.7))


def drifting_assay(s, k):
    """Over the study, the measurement of a gains both scale and bias."""
    return s.model(s.a + k * s.u * (s.a + 0.5), s.b), s.x


def noisy_measurement(s, k):
    return s.model(s.a + k * s.w, s.b), s.x


def imputed(s, k):
    """Three in ten lack a, get its mean, and are sicker than the others."""
    lacks = s.u < 0.3
    x = s.model(np.where(lacks, 0, s.a), s.b)
    return x, x + k * lacks


def false_positives(s, k):
    """Some subjects without the disease are recorded as having it."""
    return s.x, logit(expit(s.x) + k / (10 + k) * expit(-s.x))


FAULTS = {
    function.__name__.replace("_", " "): function
    for function in (
        referral,
        lost_interaction,
        lost_u_shape,
        ceiling,
        tree,
        treated,
        drifting_assay,
        noisy_measurement,
        imputed,
        false_positives,
    )
}


@cache
def severity(fault, setting, n):
    population = subjects(np.random.default_rng(0), 400_000, setting)

    def excess(k):
        predicted, true = FAULTS[fault](population, k)
        edges = np.unique(np.quantile(predicted, np.linspace(0, 1, 201)))
        _, group, size = np.unique(edges.searchsorted(predicted), False, True, True)
        p, q = (np.bincount(group, expit(x)) / size for x in (predicted, true))
        return 2 * n * np.average(rel_entr(q, p) + rel_entr(1 - q, 1 - p), weights=size) - EVIDENCE

    high = next(k for k in 2.0 ** np.arange(-2, 8) if excess(k) > 0)
    return brentq(excess, 0, high, rtol=1e-4)


def generate(rng, *, n, setting, fault, outcomes):
    """The calibrated twin of a fault has the same risks, and draws its outcomes from them."""
    predicted, true = FAULTS[fault](subjects(rng, n, setting), severity(fault, setting, n))
    true_risk = expit(predicted if outcomes == "calibrated" else true)
    return {"outcome": rng.random(n) < true_risk, "logit": predicted, "true_risk": true_risk}
