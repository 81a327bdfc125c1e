"""The golden values: what each revision of each method gives on a few fixed samples.

`make golden` adds those of new methods and new digests. It never changes a stored value.
"""

import json
from pathlib import Path

import numpy as np
from studies import scenario_of

from mroc.data.construction import make_sample
from mroc.errors import collected_warnings
from mroc.methods.method import Draws
from mroc.methods.table import METHODS
from mroc.study.rows import FIELDS
from mroc.study.streams import stream

VALUES = Path(__file__).with_name("values.json")
SAMPLES = "samples"  # the entry for the code that makes samples
ENTRIES = {SAMPLES: f"{SAMPLES} 1"} | {x.name: f"{x.name} {x.revision}" for x in METHODS}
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
        sample = scenario_of(values, **DESIGN).generator(stream("probe", "sample", 1))
        if name == SAMPLES:
            found += [sample.events, sample.risk.sum(), sample.risk @ sample.outcome]
            continue
        [method] = [method for method in METHODS if method.name == name]
        rng = np.random.default_rng(1)
        status, times = sample.outcome * (rng.random(sample.n) < 0.8), rng.integers(1, 20, sample.n)
        censored = make_sample(status, sample.risk, times, 8, 2, reviewed=False)
        for given in [sample, censored] if method.takes_censored else [sample]:
            with collected_warnings():
                results = method(given, Draws(500, stream("probe", name))).values()
            found += [float(getattr(x, field)) for x in results for field in FIELDS[method.kind]]
    return found


if __name__ == "__main__":
    values = {entry: values_of(name) for name, entry in ENTRIES.items()}
    values |= json.loads(VALUES.read_text())
    lines = (f" {json.dumps(entry)}: {json.dumps(found)}" for entry, found in values.items())
    VALUES.write_text("{\n" + ",\n".join(lines) + "\n}\n")
