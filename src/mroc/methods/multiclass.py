"""Outcomes with several classes. `y` holds each subject's class, as a column of the `risks`."""

import math

import numpy as np
from scipy.special import log_softmax

from mroc.data.sample import Floats, Integers
from mroc.errors import warn
from mroc.methods.results import ChiSquareResult, chi_square_pvalue
from mroc.numerics.intervals import Estimate, error_of_mean, normal_interval


def multiclass_brier(y: Integers, risks: Floats) -> Estimate:
    terms = ((np.eye(risks.shape[1])[y] - risks) ** 2).sum(axis=1)
    score = float(terms.mean())
    return normal_interval(score, error_of_mean(terms / score) if score else np.nan, "log")


def pdi(y: Integers, risks: Floats) -> Estimate:
    """The polytomous discrimination index of Van Calster and colleagues (2012)."""
    classes = range(risks.shape[1])
    rows = [np.flatnonzero(y == k) for k in classes]
    if min(map(len, rows)) == 0:
        return Estimate(np.nan, note="a class never occurs")
    nodes, weights = np.polynomial.legendre.leggauss(math.ceil(len(classes) / 2))  # exact here
    shares = []
    for k in classes:
        own, wins = np.sort(risks[rows[k], k]), np.ones((len(rows[k]), len(nodes)))
        for j in (j for j in classes if j != k):
            other = np.sort(risks[rows[j], k])
            lower, at_most = (
                other.searchsorted(own, side) / len(other) for side in ("left", "right")
            )
            wins *= lower[:, None] + (at_most - lower)[:, None] * (nodes + 1) / 2
        shares.append(np.mean(wins @ weights / 2))
    return Estimate(float(np.mean(shares)))


def multinomial_likelihood_ratio(y: Integers, risks: Floats) -> ChiSquareResult:
    """Of a = 0 and b = 1 in log[P(k) / P(1)] = a_k + b_k · log(p_k / p_1)."""
    subjects, df = np.arange(len(y)), 2 * (risks.shape[1] - 1)
    if (risks[subjects, y] == 0).any():
        return ChiSquareResult(np.inf, 0.0, df)
    if (risks[:, 0] == 0).any():
        warn(
            "The first class has a risk of 0, so the likelihood-ratio test is NaN. Put another "
            "class first."
        )
        return ChiSquareResult(np.nan, np.nan, df)
    with np.errstate(divide="ignore"):
        offset = np.log(risks / risks[:, :1])
    x, seen = np.where(risks > 0, offset, 0)[:, 1:], np.eye(risks.shape[1])[y][:, 1:]

    def log_risks(change: Floats) -> Floats:
        a, b = change.reshape(2, -1)
        return np.asarray(log_softmax(offset + np.c_[np.zeros(len(y)), a + b * x], axis=1))

    change = np.zeros(df)
    null = best = (fitted := log_risks(change))[subjects, y].sum()
    for attempt in range(200):  # Newton's method, halving any step that would lower the likelihood
        p = np.exp(fitted[:, 1:])
        score, both = np.r_[(seen - p).sum(axis=0), ((seen - p) * x).sum(axis=0)], np.c_[p, p * x]
        ones, xs, squares = (np.diag(part.sum(axis=0)) for part in (p, p * x, p * x**2))
        information = np.block([[ones, xs], [xs, squares]]) - both.T @ both
        step, _, rank, _ = np.linalg.lstsq(information, score, rcond=1e-11)
        df = int(rank) if attempt == 0 else df  # fewer, if a ratio of risks never varies
        if step @ score < 1e-9:
            break
        while (
            trial := (fitted := log_risks(change + step))[subjects, y].sum()
        ) < best - 1e-13 * abs(best):
            step /= 2
        change, best = change + step, trial
    statistic = max(2 * float(best - null), 0.0)
    return ChiSquareResult(statistic, chi_square_pvalue(statistic, df), df)
