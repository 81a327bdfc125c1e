"""Calibration in the large: α in logit P(y = 1) = α + logit p."""

import numpy as np

from mroc.logistic import fit_intercept, uncertain_groups, variances, why_no_fit
from mroc.measures.bootstrap import bootstrap
from mroc.measures.estimate import Estimate, left_out, normal_interval
from mroc.sample import Sample


def intercept(sample: Sample) -> Estimate:
    if reason := why_no_fit(sample):
        return left_out(reason)
    if sample.is_censored:
        return bootstrap(calibration_intercept, sample)
    data, alpha = uncertain_groups(sample), calibration_intercept(sample)
    with np.errstate(divide="ignore"):
        return normal_interval(alpha, variances(alpha + data.logit, data).sum() ** -0.5)


def calibration_intercept(sample: Sample) -> float:
    return np.nan if why_no_fit(sample) else fit_intercept(uncertain_groups(sample))
