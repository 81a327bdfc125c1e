import numpy as np
import statsmodels.api as sm
from scipy.special import expit, ndtr


def generate(rng, *, n, correlation):
    """A calibrated model. A cluster shares its risk, and part of the luck behind its outcomes."""
    cluster = np.arange(n) // 10
    risk, shared = expit(rng.normal(-1, 1, n))[cluster], rng.normal(size=n)[cluster]
    luck = np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * rng.normal(size=n)
    return {"outcome": ndtr(luck) < risk, "risk": risk, "cluster": cluster}


def wald(sample, rng, **how):
    fit = sm.Logit(sample.outcome, sm.add_constant(sample.logit)).fit(disp=False, **how)
    return fit.params[1], fit.bse[1]


def sandwich(sample, rng):
    return wald(sample, rng, cov_type="cluster", cov_kwds={"groups": sample.columns["cluster"]})
