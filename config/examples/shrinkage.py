import numpy as np
from scipy.special import expit, log_expit


def subjects(rng, n):
    x = np.column_stack((np.ones(n), rng.normal(size=(n, 5))))
    return x, rng.random(n) < expit(x @ [-2.57, 0.2, 0.2, 0.2, 0.5, 0.8])


def fit(x, y, firth=False):
    """Logistic regression by Newton's method: the coefficients, and the deviance."""
    beta = np.zeros(x.shape[1])
    for _ in range(30):
        p = expit(x @ beta)
        covariance = np.linalg.inv(x.T * p * (1 - p) @ x)
        leverage = p * (1 - p) * (x @ covariance * x).sum(axis=1)
        beta += covariance @ x.T @ (y - p + firth * leverage * (0.5 - p))
    return beta, -2 * log_expit((2 * y - 1) * (x @ beta)).sum()


def generate(rng, *, n, events):
    x, y = subjects(rng, 100 * events)
    rows = np.r_[np.flatnonzero(y)[:events], np.flatnonzero(~y)[: 9 * events]]
    x, y = x[rows], y[rows]
    (ml, deviance), (intercept, null_deviance) = fit(x, y), fit(x[:, :1], y)
    kept = 1 - 5 / (null_deviance - deviance)  # (chi-square - 5) / chi-square
    uniform = kept * ml + (1 - kept) * np.r_[intercept, np.zeros(5)]
    models = {"ml": ml, "uniform": uniform, "firth": fit(x, y, firth=True)[0]}
    x, y = subjects(rng, n)
    return {"outcome": y, "logit": {name: x @ beta for name, beta in models.items()}}
