"""A censored cohort with calibrated five-year risks, and the command's answers for it."""

import json

import numpy as np
import pandas as pd
from commands import mroc
from scipy.special import expit

FIVE_YEARS = "--outcome=status", "--risk=risk", "--time=days", "--horizon=1826"


def censored_cohort(n=600, sd=1, seed=1, days=1826, mean=-1):
    rng = np.random.default_rng(seed)
    risk = expit(rng.normal(mean, sd, n)).round(6)
    event, leaving = days * rng.exponential(-1 / np.log1p(-risk)), rng.uniform(1, 5000, n)
    status, time = 1 * (event < leaving), np.ceil(np.minimum(event, leaving)).astype(int)
    return pd.DataFrame({"status": status, "days": time, "risk": risk})


def validated(file, *options):
    """The JSON; or the error's text."""
    result = mroc("validate", file, "--json", "--draws=50", "--resamples=20", *options)
    return json.loads(result.stdout) if result.exit_code == 0 else result.stderr


def shifted(rng, n, shift=0):
    risk = rng.uniform(0.1, 0.6, n)
    return {"outcome": rng.random(n) < risk + shift, "risk": risk}
