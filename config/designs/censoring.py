"""The censored studies of extended.yaml. Every risk is that of the event by the time 1."""

import numpy as np
from scipy.special import expit, logit

import mroc


def follow(rng, true_risk, censored, shape=1.0, censoring_ratio=1.0, competing=0.0):
    """Weibull event times with these risks, and exponential censoring."""
    n = len(true_risk)
    time = (rng.exponential(size=n) / -np.log1p(-true_risk)) ** (1 / shape)
    competes = (time > 1) & (rng.random(n) < competing)
    time, status = np.where(competes, rng.random(n), time), np.where(competes, 2, 1)
    leaves = rng.exponential(size=n) / (-np.log1p(-censored) * censoring_ratio)
    return {
        "outcome": status * (time <= leaves),
        "time": np.minimum(time, leaves),
        "true_risk": true_risk,
    }


def generate(rng, *, n, case, censored, groups, fault):
    x = rng.normal(size=n)
    if case == "coarse score":
        x = np.clip(x.round(), -2, 2)
    mu = logit(0.04 if case == "rare events" else 0.3)
    sample = follow(
        rng,
        expit(mu + x),
        censored,
        shape=np.exp(x / 2) if case == "crossing hazards" else 1,
        censoring_ratio=np.exp(x / 2) if case.startswith("by risk") else 1,
        competing=0.4 if case == "competing events" else 0,
    )
    return sample | {"logit": mu + {"none": x, "too high": x + 0.4, "too extreme": 1.5 * x}[fault]}


def calibrated(rng, *, n, mu, **_):
    risk = expit(mu + rng.normal(size=n))
    return follow(rng, risk, censored=0.5) | {"risk": risk}


def dropped(sample, rng):
    """The binary test, without the subjects who were censored before the horizon."""
    known = ~sample.unknown
    return mroc.mroc_test(sample.outcome[known], sample.risk[known], n_draws=1000, rng=rng)
