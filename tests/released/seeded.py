"""Seeded results through the public names. Each release ran it to write its seeded.json."""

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


# Subjects, decimals of the risks and censoring groups. Release 1.1.0 added these.
CENSORED_CASES = [(60, 9, 1), (400, 2, 1), (700, 9, 3), (2500, 1, 5)]


def censored_results(n, decimals, groups):
    rng = np.random.default_rng(n)
    p = rng.uniform(0.06, 0.7, n).round(decimals)
    times = [rng.exponential(-1 / np.log1p(-p)), rng.exponential(5, n), rng.uniform(0, 3, n)]
    status, time = np.array([1, 2, 0])[np.argmin(times, axis=0)], np.min(times, axis=0).round(2)
    options = {"time": time, "horizon": 1, "censoring_groups": groups, "n_draws": 30_000}
    return {
        "validate": mroc.validate(status, p, **options, rng=rng).to_dict(),
        "next_random_number": rng.random(),
        "asymptotic": mroc.validate(times[0] < 1, p, method="asymptotic").to_dict(),
    }


def all_results():
    yield from (results(*case) for case in CASES)
    if mroc.__version__ != "1.0.0":
        yield from (censored_results(*case) for case in CENSORED_CASES)


if __name__ == "__main__":
    print(json.dumps(list(all_results())))
