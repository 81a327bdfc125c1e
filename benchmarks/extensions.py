"""The censored test and the large-sample test."""

import numpy as np
from kernel import DRAWS, authors
from measure import censored_seconds, in_new_process, row, sample, seconds

import mroc


def censored():
    """medians of five alternating rounds, on one core"""
    censored_seconds(1000, 1)
    rounds = np.array(
        [
            (censored_seconds(1000, DRAWS), authors(1000), censored_seconds(10**5, 3000))
            for _ in range(5)
        ]
    )
    small, theirs, large = np.median(rounds, axis=0)
    row("", "seconds", "ns an outcome", "ratio")
    row(
        "n = 1,000; × the authors' speed",
        f"{small:.2f}",
        f"{10 * small:.1f}",
        f"{theirs / small:.1f}",
    )
    row(
        "n = 100,000; × that cost",
        f"{large:.2f}",
        f"{large / 0.3:.1f}",
        f"{large / 0.3 / (10 * small):.1f}",
    )


def asymptotic():
    """the large-sample test, beside roc_curve; the first call also imports scipy.stats"""
    y, p = sample(2 * 10**6)
    rounds = np.array(
        [
            (seconds(mroc.roc_curve, y, p), seconds(mroc.mroc_test, y, p, method="asymptotic"))
            for _ in range(6)
        ]
    )
    row("2,000,000 rows", "roc_curve", "test", "ratio")
    for name, (curve, test) in ("first call", rounds[0]), ("later", np.median(rounds[1:], axis=0)):
        row(name, f"{curve:.2f}", f"{test:.2f}", f"{test / curve:.1f}")
    taken, peak = in_new_process("seconds(mroc.mroc_test, *sample(10**7), method='asymptotic')")
    print(f"10,000,000 rows: {taken:.1f} s and {peak:.0f} MB")


def imputed():
    """20 imputations of 5,000 rows in one call, beside 20 single calls"""
    y, p = sample(5000)
    risks = [p**power for power in np.linspace(0.98, 1.02, 20)]
    stacked = np.tile(y, 20), np.concatenate(risks)
    ways = (
        lambda: [mroc.validate(y, one).to_dict() for one in risks],
        lambda: mroc.validate(*stacked, imputation=np.arange(1, 21).repeat(5000)).to_dict(),
    )
    singly, pooled = np.min([[seconds(way) for way in ways] for _ in range(3)], axis=0)
    row("seconds", f"{singly:.2f}", f"{pooled:.2f}", f"× {pooled / singly:.2f}")
