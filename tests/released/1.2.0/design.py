from pathlib import Path

from scipy.special import expit
from spread import draw


def generate(rng, *, n, shift, noisy):
    weight = float(Path(__file__).with_name("weights.txt").read_text())
    x = draw(rng, n)
    noise = rng.normal(size=n) * (0.5 if noisy else 0)
    risks = {"full": expit(x), "shrunk": expit(weight * x + noise)}
    return {"outcome": rng.random(n) < expit(x + shift), "risk": risks, "truth": {"oe_ratio": 1}}


def mine(sample, rng):
    return rng.random() ** (1 + sample.risk.mean())


def unused():
    return 1
