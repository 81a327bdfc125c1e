"""Four rules for updating a model on one cohort, judged on new subjects."""

import numpy as np
from scipy.special import expit

import mroc

FAULTS = {  # the true logit, from the model's
    "none": lambda x: x,
    "shift": lambda x: x - 0.5,
    "slope": lambda x: -1 + 0.6 * (x + 1),
    "shift and slope": lambda x: -1.5 + 0.6 * (x + 1),
    "bend": lambda x: x + 0.25 * ((x + 1) ** 2 - 1),
}


def cohort(rng, n, fault):
    x = rng.normal(-1, 1, n)
    true_risk = expit(FAULTS[fault](x))
    return rng.random(n) < true_risk, expit(x), true_risk


def by_a_and_b(y, p, rng):
    """A model that fails A and passes B gets only a new intercept, as the paper suggests."""
    found = mroc.mroc_test(y, p, n_draws=2000, rng=rng)
    if found.roc_equality.pvalue < 0.05:
        return "slope"
    return "intercept" if found.mean_calibration.pvalue < 0.05 else "none"


def generate(rng, *, n, n_update, fault):
    y, p, _ = cohort(rng, n_update, fault)
    kinds = {"A and B": by_a_and_b(y, p, rng), "closed test": "auto"}
    kinds |= {"always slope": "slope", "never": "none"}
    updates = {rule: mroc.update(y, p, kind=kind) for rule, kind in kinds.items()}
    y, p, true_risk = cohort(rng, n, fault)
    risks = {rule: new.predict(p) for rule, new in updates.items()}
    return {"outcome": y, "risk": risks, "true_risk": true_risk}


def error(sample, rng):
    """The mean distance between the new risks and the true ones."""
    return np.abs(sample.risk - sample.columns["true_risk"]).mean()
