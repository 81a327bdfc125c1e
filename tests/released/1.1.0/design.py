import numpy as np
from case_mix import risks


def generate(rng, *, n, rare):
    if rng.random() < 0.15:
        raise RuntimeError("no fit")
    p = risks(rng, n, -2 if rare == "true" else 0)
    return {"outcome": rng.random(n) < p, "risk": p, "true_risk": p}


def followed(rng, *, n, shift):
    p = risks(rng, n, shift - 1)
    event, leaving = 2 * rng.exponential(-1 / np.log1p(-p)), rng.uniform(0, 8, n)
    return {"outcome": event < leaving, "time": np.minimum(event, leaving), "risk": p}


def mine(sample, rng):
    return rng.random() ** (1 + sample.risk.mean())


def spread(sample, rng):
    return sample.risk.std(), 0, rng.random() + 0.5
