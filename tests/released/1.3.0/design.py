import kit.draws
from scipy.special import expit


def generate(rng, *, n, shift):
    x = kit.draws.normal(rng, n) + kit.CENTRE
    return {"outcome": rng.random(n) < expit(x + shift), "risk": expit(x)}


def mine(sample, rng):
    return rng.random() ** (1 + sample.risk.mean())


def gap(sample, rng):
    residuals = sample.outcome - sample.risk
    return residuals.mean(), residuals.std() / sample.n**0.5
