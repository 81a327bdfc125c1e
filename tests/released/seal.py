"""Tie today's code to the revisions of its results, after checking that those still hold.

make seal                                      the results are meant to be the same
make seal CHANGED="unified=what was mended"    this method's results change, and it runs again
"""

import json
import sys
from pathlib import Path

import numpy as np

from mroc import __version__
from mroc.follow_up import censored_sample
from mroc.methods import METHODS
from mroc.runs import revisions
from mroc.simulation.simulate import make_generator, sample_of, simulate

VALUES = Path(__file__).with_name("values.json")
NAMES = [revisions.SAMPLES, *(method.name for method in METHODS)]
DESIGN = {
    "predictors": {"x": "norm(0, 1)", "z": "bernoulli(0.3)"},
    "true_logit": "x + z - 1",
    "predicted_risk": "clip(round(expit(1.2 * x + z - 1), digits), 0.01, 0.99)",
}
SCENARIOS = [{"n": n, "digits": digits} for n, digits in [(80, 9), (400, 2), (900, 1)]]


def values_of(name):
    """What a method, or the making of samples, gives on a few fixed samples."""
    found = []
    for values in SCENARIOS:
        generator = make_generator(DESIGN, values)
        sample = sample_of(generator, "probe", 1)
        if name == revisions.SAMPLES:
            found += [sample.events, sample.risk.sum(), sample.risk @ sample.outcome]
            continue
        [method] = [method for method in METHODS if method.name == name]
        rng = np.random.default_rng(1)
        status, times = sample.outcome * (rng.random(sample.n) < 0.8), rng.integers(1, 20, sample.n)
        censored = censored_sample(status, sample.risk, sample.logit, times, 8, 2)
        for given in [sample, censored] if method.takes_censored else [sample]:
            rows = simulate(
                lambda _, x=given: x, "probe", [method], dict.fromkeys(method.labels, range(1)), 500
            )
            found += [value for [row] in rows.values() for value in row.values]
    return found


def holds(name, stored):
    found = values_of(name)
    return len(found) == len(stored) and np.allclose(
        found, stored, rtol=1e-7, atol=1e-10, equal_nan=True
    )


def seal(changes):
    ledger, values = revisions.ledger(), json.loads(VALUES.read_text())
    for name in NAMES:
        code = revisions.code_of(name)
        if name in changes:
            ledger[name] = {"revision": code, "change": f"mroc {__version__}: {changes[name]}"}
        entry = ledger.setdefault(name, {"revision": code})
        stored = values.setdefault(f"{name} {entry['revision'][:12]}", values_of(name))
        if not holds(name, stored):
            sys.exit(
                f'The results of {name} changed. If that is meant: make seal CHANGED="{name}=why"'
            )
        entry["code"] = code
    revisions.LEDGER.write_text(json.dumps(ledger, indent=2) + "\n")
    VALUES.write_text(
        "{\n"
        + ",\n".join(f" {json.dumps(k)}: {json.dumps(x)}" for k, x in values.items())
        + "\n}\n"
    )


if __name__ == "__main__":
    seal(dict(change.split("=", 1) for change in sys.argv[1:] if change))
