"""Seeded results through the public names. Run by release 1.0.0, it wrote seeded.json."""

import json

import numpy as np

import mroc

# Subjects, decimals of the risks and draws: together they take every path of the kernel.
CASES = [
    (7, 9, 5000),
    (100, 9, 20_000),
    (100, 9, 140_000),
    (250, 9, 3001),
    (600, 9, 777),
    (1000, 9, 10_000),
    (1000, 2, 10_000),
    (1000, 1, 10_000),
    (3000, 2, 1000),
    (4096, 9, 1001),
    (5000, 9, 1001),
    (20_000, 3, 203),
]


def results(n, decimals, draws):
    rng = np.random.default_rng(n)
    p = rng.uniform(0.06, 0.94, n).round(decimals)
    y = rng.random(n) < p
    test = mroc.mroc_test(y, p, n_draws=draws, rng=rng)
    return {
        "test": [test.mean_calibration.pvalue, test.roc_equality.pvalue, test.pvalue, test.df],
        "next_random_number": rng.random(),
        "validate": mroc.validate(y, p, development=(y[::2], p[::2]), n_draws=99).to_dict(),
    }


if __name__ == "__main__":
    print(json.dumps([results(*case) for case in CASES]))
