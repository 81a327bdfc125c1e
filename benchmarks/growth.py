"""How time and memory grow with the rows and with the models."""

import tracemalloc
from functools import partial
from unittest.mock import patch

import numpy as np
from measure import row, sample, seconds

import mroc
from mroc.data.construction import make_sample
from mroc.methods.decisions import at_thresholds
from mroc.methods.differences import differences
from mroc.methods.multiclass import pdi
from mroc.study.summaries.estimates import performance
from mroc.study.summaries.power import adjusted_power, rejection_rate
from mroc.study.summaries.tables import summary_tables


def _work(n):
    y, p = sample(n)
    risks = np.random.default_rng(1).dirichlet(np.ones(4), n)
    classes, thresholds = risks.argmax(axis=1), [0.1, 0.2, 0.5]
    return {
        "roc_curve, the baseline": partial(mroc.roc_curve, y, p),
        "the smooth test": partial(mroc.smooth_test, y, p),
        "three thresholds": lambda: at_thresholds(make_sample(y, p), np.array(thresholds)),
        "differences": lambda: differences(make_sample(y, p**2), make_sample(y, p), thresholds),
        "updating": partial(mroc.update, y, p),
        "the PDI of four classes": partial(pdi, classes, risks),
        "a study's summaries": lambda: (
            performance(p, p - 0.1, p + 0.1, 0.5),
            rejection_rate(p, 0.05),
            adjusted_power(p**2, p, 0.05),
        ),
    }


def _megabytes(function):
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def rows():
    """at 100,000 rows and at a million"""
    small, large = _work(10**5), _work(10**6)
    row("", "seconds", "seconds", "growth", "MB", "MB")
    for name in small:
        few, many = (min(seconds(x[name]) for _ in range(2)) for x in (small, large))
        row(
            name,
            f"{few:.3f}",
            f"{many:.2f}",
            f"{many / few:.1f}",
            *(f"{_megabytes(x[name]):.0f}" for x in (small, large)),
        )
    y, p = sample(1000)
    smooth, line = (
        np.median([seconds(test, y, p) for _ in range(200)])
        for test in (mroc.smooth_test, mroc.likelihood_ratio_test)
    )
    print(
        f"The smooth test at n = 1,000: {1000 * smooth:.2f} ms, {smooth / line:.1f} × the "
        "likelihood ratio's."
    )


def models():
    """a study of 200 iterations at n = 500, with 2,000 null draws; and a million rows of results"""

    def generate(rng, n, count):
        y, p = sample(n, seed=rng)
        return {"outcome": y, "risk": {k: p ** (1 + k / 20) for k in range(count)}}

    def run(count, **keys):
        return mroc.run_study(generate, grid={"count": count, "n": 500}, progress=False, **keys)

    row("models", "seconds", "× one model")
    first, keys = None, {"null_draws": 2000, "estimates": ["slope"]}
    run(1, iterations=1, **keys)
    for count in 1, 4, 16:
        taken = seconds(run, count, iterations=200, **keys)
        first = first or taken
        row(str(count), f"{taken:.2f}", f"{taken / first:.1f}")
    small = run(4, iterations=250, **keys)
    for copies in 100, 1000:
        rows = small.simulations().loc[np.tile(range(1000), copies)]
        with patch.object(small, "rows", return_value=rows):
            row(f"all tables of {len(rows):,} rows", f"{seconds(summary_tables, small):.2f}")
