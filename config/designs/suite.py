"""Fourteen shapes of fault, each added to the logits of several distributions of risk."""

from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, logit, ndtri, rel_entr

EVIDENCE = 9  # twice the sample's Kullback-Leibler divergence
RANKS = (np.arange(20_000) + 0.5) / 20_000

# Each distribution: its logits at the ranks u, but for an intercept; and its mean risk.
RISKS = {
    "normal 50%": (ndtri, 0.5),
    "normal 20%": (ndtri, 0.2),
    "normal 5%": (ndtri, 0.05),
    "normal 1%": (ndtri, 0.01),
    "skewed 20%": (lambda u: -np.log1p(-u), 0.2),
    "wide 30%": (lambda u: 2.2 * ndtri(u), 0.3),
    "narrow 25%": (lambda u: 0.45 * ndtri(u), 0.25),
    "uniform 50%": (logit, 0.5),
    "5 levels 20%": (lambda u: ndtri((np.floor(5 * u) + 0.5) / 5), 0.2),
    "20 levels 5%": (lambda u: ndtri((np.floor(20 * u) + 0.5) / 20), 0.05),
}

# Of the standardised logit z, its rank u, and s: the part of an S-shape that is orthogonal to z.
FAULTS = {
    "none": lambda z, u, s: 0 * z,
    "too low": lambda z, u, s: 1 + 0 * z,
    "too high": lambda z, u, s: -1 + 0 * z,
    "too timid": lambda z, u, s: z,
    "too extreme": lambda z, u, s: -z,
    "timid and low": lambda z, u, s: z + 1,
    "timid and high": lambda z, u, s: z - 1,
    "convex": lambda z, u, s: z**2 - 1,
    "concave": lambda z, u, s: 1 - z**2,
    "S-shape": lambda z, u, s: s,
    "reverse S": lambda z, u, s: -s,
    "top too high": lambda z, u, s: -1.0 * (u > 0.85),
    "bottom too low": lambda z, u, s: 1.0 * (u < 0.2),
    "bump": lambda z, u, s: np.exp(-(((u - 0.6) / 0.1) ** 2)),
    "wave": lambda z, u, s: np.sin(4 * np.pi * u),
}


@cache
def design(risks, fault, n):
    """The function from ranks to predicted and true logits."""
    shape, mean_risk = RISKS[risks]
    x = shape(RANKS)
    intercept = brentq(lambda a: expit(a + x).mean() - mean_risk, -20, 20)
    centre, sd = x.mean(), x.std()
    overlap = np.mean(np.abs((x - centre) / sd) ** 1.4)

    def logits(u, size):
        z = (shape(u) - centre) / sd
        s = np.sign(z) * np.abs(z) ** 0.4 - overlap * z
        return intercept + shape(u), intercept + shape(u) + size * FAULTS[fault](z, u, s)

    def excess(size):
        p, true = expit(logits(RANKS, size))
        return 2 * n * (rel_entr(true, p) + rel_entr(1 - true, 1 - p)).mean() - EVIDENCE

    size = 0 if fault == "none" else brentq(excess, 0, 20)
    return lambda u: logits(u, size)


def generate(rng, *, n, risks, fault):
    predicted, true = design(risks, fault, n)(rng.random(n))
    return {"outcome": rng.random(n) < expit(true), "logit": predicted, "true_risk": expit(true)}
