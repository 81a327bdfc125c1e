"""The censored mROC test straight from its definition: the oracle of the compiled null.

It shares no code with the package. A subject is (u, outcome), with None for an unknown outcome.
"""

import itertools
from collections import Counter

import numpy as np


def censoring_drops(subjects):
    """Kaplan-Meier's probability of censoring at each time. Events at a tied time leave first."""
    drops, left = {}, 1.0
    for time in sorted({u for u, y in subjects if y is None}):
        censored = sum(u == time and y is None for u, y in subjects)
        drops[time] = left * censored / (censored + sum(u > time for u, _ in subjects))
        left -= drops[time]
    return drops


def weights(subjects, groups):
    drops = {
        g: censoring_drops([x for x, h in zip(subjects, groups, strict=True) if h == g])
        for g in set(groups)
    }
    return np.array(
        [
            0 if y is None else 1 / (1 - sum(drop for time, drop in drops[g].items() if time < u))
            for (u, y), g in zip(subjects, groups, strict=True)
        ]
    )


def statistics(p, subjects, groups):
    """The weighted number of events, and B."""
    weight, y = weights(subjects, groups), np.array([y or 0 for _, y in subjects])
    if not ((weight * y).any() and (weight * (1 - y)).any()):
        return weight @ y, np.nan
    above = p >= np.r_[np.inf, np.unique(p)[::-1]][:, None]
    x1, y1, x2, y2 = (above @ w / w.sum() for w in (weight * (1 - y), weight * y, 1 - p, p))
    t = np.sort(np.r_[x1, x2])
    middle = (t[1:] + t[:-1]) / 2
    roc, mroc = (y[x.searchsorted(middle, "right") - 1] for x, y in ((x1, y1), (x2, y2)))
    return weight @ y, np.abs(roc - mroc) @ np.diff(t)


def fates(p, subjects, groups):
    """For each subject, all that a null draw can make of it, with the probabilities."""
    weight, found = weights(subjects, groups), []
    for risk, group in zip(p, groups, strict=True):
        drops = censoring_drops([x for x, h in zip(subjects, groups, strict=True) if h == group])
        drops[np.inf], chances = 1 - sum(drops.values()), Counter()
        for (u, y), w in zip(subjects, weight, strict=True):
            if y is not None:
                share = w / weight[[other == y for _, other in subjects]].sum()
                for time, drop in drops.items():
                    chances[(time, None) if time < u else (u, y)] += (
                        (risk if y else 1 - risk) * share * drop
                    )
        found.append(chances)
    return found


def enumerate_null(p, subjects, groups):
    """The probability, weighted events and B of every possible study."""
    rows = [
        (
            np.prod([chance for _, chance in study]),
            *statistics(p, [fate for fate, _ in study], groups),
        )
        for study in itertools.product(*(x.items() for x in fates(p, subjects, groups)))
    ]
    return np.transpose(rows)


def null_draws(p, subjects, groups, count, rng):
    columns = [
        [list(x)[i] for i in rng.choice(len(x), count, p=list(x.values()))]
        for x in fates(p, subjects, groups)
    ]
    return np.transpose([statistics(p, study, groups) for study in zip(*columns, strict=True)])
