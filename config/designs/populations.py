"""The cohorts of audit.yaml, and what is true of the populations that they come from.

Nothing here calls mroc, so that the true values are independent of what they judge.
"""

from functools import cache

import numpy as np
import statsmodels.api as sm
from censoring import follow
from scipy.optimize import brentq
from scipy.special import expit, logit, ndtri, softmax
from scipy.stats import qmc

MEAN_LOGIT = {"common": -1.0, "rare": -3.4, "high AUC": -3.0, "high threshold": -3.4}
THRESHOLD = {"common": 0.3, "rare": 0.05, "high AUC": 0.2, "high threshold": 0.2}
SD_OF_LOGIT = {"high AUC": 3}  # and otherwise 1, which gives risks of 30% and 5%
IMPUTATIONS = 5
SEVERAL_THRESHOLDS = 0.1, 0.3, 0.5, 0.7  # for the common outcome
SHIFTS = {"too high": 0.4, "too low": -0.4}
SLOPES = {"too extreme": 1.5, "too timid": 0.7, "reversed": -1, "far too extreme": 3}
SD_OF_LOG_OE, SD_OF_SLOPE = 0.2, 0.15  # between centres that vary

# Two standard normal predictors, evenly spread: a mean over these is an integral.
POPULATION = ndtri(qmc.Sobol(2, scramble=False).random_base2(16) + 2.0**-17).T
ONE_PREDICTOR = ndtri((np.arange(500) + 0.5) / 500)


def risks(x, z, outcome, fault="none", ties=False, **_):
    """The true risk, the model's, and that of a weaker rival. Only x matters."""
    mu, (x, z) = MEAN_LOGIT[outcome], SD_OF_LOGIT.get(outcome, 1) * np.array([x, z])
    if fault in SHIFTS:
        predicted = mu + SHIFTS[fault] + score(x, ties)
    else:
        predictor = score(z if fault == "noise" else x, ties)
        predicted = right_on_average(mu, fault, ties) + SLOPES.get(fault, 1) * predictor
    return expit(mu + score(x, ties)), expit(predicted), expit(mu + 0.64 * x + 0.48 * z)


def score(x, ties):
    return np.clip(x.round(), -2, 2) if ties else x


@cache
def right_on_average(mu, fault, ties):
    """The intercept that leaves a wrong slope as the only fault."""
    x = score(POPULATION[0], ties)
    mean = expit(mu + x).mean()
    if fault not in SLOPES:
        return mu
    return brentq(lambda a: expit(a + SLOPES[fault] * x).mean() - mean, -9, 9)


def observe(rng, true_risk, x, censoring="none", **_):
    """With censoring, half of the subjects would leave by the time 1."""
    if censoring == "none":
        return {"outcome": rng.random(len(x)) < true_risk, "true_risk": true_risk}
    if censoring == "at the close":  # of a study that recruited evenly
        seen, close = follow(rng, true_risk, 1e-9), rng.uniform(0.3, 1.7, len(x))
        is_seen = seen["time"] <= close
        return seen | {"outcome": seen["outcome"] * is_seen, "time": np.fmin(seen["time"], close)}
    ratio = np.exp(x / 2) if censoring == "by risk" else 1
    competing = 0.4 if censoring == "competing" else 0
    return follow(rng, true_risk, 0.5, censoring_ratio=ratio, competing=competing)


def cohort(rng, *, n, **design):
    x, z = rng.normal(size=(2, n))
    true_risk, risk, rival = risks(x, z, **design)
    return observe(rng, true_risk, x, **design) | {"risk": risk, "rival": rival}


def imputed(rng, *, n, outcome, missing, **_):
    """A true model of two predictors. The second is imputed from the first and the outcome."""
    x, z = rng.normal(size=(2, n))
    risk = expit(MEAN_LOGIT[outcome] + 0.8 * x + 0.6 * z)
    y, known = rng.random(n) < risk, rng.random(n) > missing
    design = np.column_stack([np.ones(n), x, y])
    fit, draws = sm.OLS(z[known], design[known]).fit(), []
    for _ in range(IMPUTATIONS):
        variance = fit.ssr / rng.chisquare(fit.df_resid)
        beta = rng.multivariate_normal(fit.params, variance * fit.normalized_cov_params)
        filled = np.where(known, z, rng.normal(design @ beta, np.sqrt(variance)))
        draws.append(expit(MEAN_LOGIT[outcome] + 0.8 * x + 0.6 * filled))
    return {"outcome": y, "risk": risk, "true_risk": risk, "imputed": np.transpose(draws)}


def auc(true_risk, risk):
    _, level = np.unique(risk, return_inverse=True)
    events, others = np.bincount(level, true_risk), np.bincount(level, 1 - true_risk)
    return events @ (others.cumsum() - others / 2) / (events.sum() * others.sum())


def measures(true_risk, risk, threshold):
    mean, flagged = true_risk.mean(), risk >= threshold
    brier = np.mean(true_risk * (1 - risk) ** 2 + (1 - true_risk) * risk**2)
    gain = true_risk - (1 - true_risk) * threshold / (1 - threshold)
    line = sm.GLM(true_risk, sm.add_constant(logit(risk)), sm.families.Binomial())
    return {
        "observed_risk": mean,
        "oe_ratio": mean / risk.mean(),
        "intercept": brentq(lambda a: expit(a + logit(risk)).mean() - mean, -9, 9),
        "slope": line.fit(method="newton").params[1],
        "auc": auc(true_risk, risk),
        "brier": brier,
        "scaled_brier": 1 - brier / (mean * (1 - mean)),
        "sensitivity": np.average(flagged, weights=true_risk),
        "specificity": np.average(~flagged, weights=1 - true_risk),
        "ppv": true_risk[flagged].mean(),
        "npv": 1 - true_risk[~flagged].mean(),
        "flagged": flagged.mean(),
        "net_benefit": np.mean(gain * flagged),
        "of_all_or_none": max(gain.mean(), 0),
    }


@cache
def true_values(outcome, fault, ties):
    """The model's measures, and the rival's."""
    true_risk, *models = risks(*POPULATION, outcome, fault, ties)
    return [measures(true_risk, risk, THRESHOLD[outcome]) for risk in models]


@cache
def true_gains(outcome, fault):
    """At each of several thresholds, the net benefit beyond the better of treating all and none."""
    true_risk, risk, _ = risks(*POPULATION, outcome, fault)
    found = [measures(true_risk, risk, threshold) for threshold in SEVERAL_THRESHOLDS]
    return [x["net_benefit"] - x["of_all_or_none"] for x in found]


def centre_intercept(mu, log_oe, slope):
    """The one that gives a centre this O/E, beside this calibration slope."""
    mean = np.exp(log_oe) * expit(mu + ONE_PREDICTOR).mean()
    return brentq(lambda a: expit(a + slope * ONE_PREDICTOR).mean() - mean, -9, 9)


def centre_values(mu, log_oe, slope):
    true_risk = expit(centre_intercept(mu, log_oe, slope) + slope * ONE_PREDICTOR)
    return {"oe_ratio": np.exp(log_oe), "slope": slope, "auc": auc(true_risk, ONE_PREDICTOR)}


def centre_at(u, v, varied):
    """Its log O/E and slope, from two standard normal values. On average the model is right."""
    return varied * SD_OF_LOG_OE * u, 1 + varied * SD_OF_SLOPE * v


@cache
def pooled_values(mu, varied):
    nodes, weights = np.polynomial.hermite_e.hermegauss(5)
    areas = [[centre_values(mu, *centre_at(u, v, varied))["auc"] for u in nodes] for v in nodes]
    mean = np.average(logit(areas), weights=np.outer(weights, weights))
    return {"oe_ratio": 1, "slope": 1, "auc": expit(mean)}


def in_centres(rng, *, n, centres, outcome, varied, largest=1, **design):
    """The `largest` centre is that many times the size of the smallest."""
    mu, x, centre = MEAN_LOGIT[outcome], rng.normal(size=n), np.arange(n) % centres
    if largest > 1:
        ends = np.geomspace(1, largest, centres).cumsum()
        centre = ends.searchsorted((np.arange(n) + 0.5) / n * ends[-1])
    log_oe, slope = centre_at(*rng.normal(size=(2, centres)), varied)
    intercept = np.array([centre_intercept(mu, *own) for own in zip(log_oe, slope, strict=True)])
    true_risk = expit(intercept[centre] + slope[centre] * x)
    return observe(rng, true_risk, x, **design) | {"risk": expit(mu + x), "centre": centre}


def clustered(rng, *, n, centres, correlation):
    """Random intercepts with this intraclass correlation. The model gives the mean over them."""
    x, sd = rng.normal(-1, 1, n), np.sqrt(correlation / (1 - correlation) * np.pi**2 / 3)
    true_risk = expit(x + rng.normal(0, sd, centres)[np.arange(n) % centres])
    nodes, weights = np.polynomial.hermite_e.hermegauss(15)
    risk = np.average(expit(x[:, None] + sd * nodes), axis=1, weights=weights)
    return {"outcome": rng.random(n) < true_risk, "risk": risk}


def class_risks(x, z, outcome, fault):
    """The true ones and the model's, for three classes of which the last may be rare."""
    logits = np.array([0 * x, x - 0.5, z + MEAN_LOGIT[outcome]])
    return softmax(logits, axis=0), softmax(SLOPES.get(fault, 1) * logits, axis=0)


@cache
def true_class_brier(outcome, fault):
    true, risk = class_risks(*POPULATION, outcome, fault)
    return (true * (1 - risk) ** 2 + (1 - true) * risk**2).sum(axis=0).mean()


def in_classes(rng, *, n, outcome, fault, **_):
    true, risk = class_risks(*rng.normal(size=(2, n)), outcome, fault)
    seen = (rng.random(n) > true.cumsum(axis=0)[:2]).sum(axis=0)
    # `risk` seeds the analysis, and the last bits of a softmax differ between CPUs.
    return {"outcome": seen == 0, "risk": risk[0].round(6), "class": seen, "risks": risk.T}
