from functools import cache

import numpy as np
from scipy import optimize, special

COVARIANCE = 0.5 ** np.abs(np.subtract.outer(range(10), range(10)))  # ten correlated predictors
EFFECTS = np.array([0.5, 0.4, 0.3, 0.2, 0.1, 0, 0, 0, 0, 0])


@cache
def intercept_for(prevalence):
    eta = special.ndtri(np.linspace(0.0005, 0.9995, 1000)) * np.sqrt(EFFECTS @ COVARIANCE @ EFFECTS)
    return optimize.brentq(lambda a: special.expit(a + eta).mean() - prevalence, -20, 20)


def subjects(rng, n, prevalence):
    x = rng.multivariate_normal(np.zeros(10), COVARIANCE, n, method="cholesky")
    true_risk = special.expit(intercept_for(prevalence) + x @ EFFECTS)
    return np.column_stack((np.ones(n), x)), rng.random(n) < true_risk, true_risk


def fit(x, y, ridge):
    """Logistic regression by Newton's method. The intercept is not penalised."""
    beta, penalty = np.zeros(11), ridge * np.diag([0] + [1] * 10)
    for _ in range(25):
        p = special.expit(x @ beta)
        step = np.linalg.solve(x.T * (p * (1 - p)) @ x + penalty, x.T @ (y - p) - penalty @ beta)
        beta += step
        if np.abs(step).max() < 1e-8:
            return beta
    raise RuntimeError("the fit did not converge")  # counted, and left out


def generate(rng, *, n, n_train, penalty, prevalence):
    x, y, _ = subjects(rng, n_train, prevalence)
    beta = fit(x, y, ridge={"none": 0, "ridge": 15}[penalty])
    x, y, true_risk = subjects(rng, n, prevalence)
    return {"outcome": y, "logit": x @ beta, "true_risk": true_risk}
