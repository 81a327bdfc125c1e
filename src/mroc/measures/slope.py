"""β in logit P(y = 1) = α + β · logit p. Below 1, the risks are too extreme."""

import numpy as np

from mroc.logistic import SEPARATED, fit_line, is_separated, uncertain_groups, variances, why_no_fit
from mroc.measures.bootstrap import bootstrap
from mroc.measures.estimate import Estimate, left_out, normal_interval
from mroc.sample import Sample


def slope(sample: Sample) -> Estimate:
    if reason := why_no_slope(sample):
        return left_out(reason)
    if sample.is_censored:
        return bootstrap(_slope, sample)
    data = uncertain_groups(sample)
    alpha, beta, _ = fit_line(data)
    weight = variances(alpha + beta * data.logit, data)
    with np.errstate(divide="ignore", invalid="ignore"):
        information = weight @ (data.logit - weight @ data.logit / weight.sum()) ** 2
        return normal_interval(beta, information**-0.5)


def why_no_slope(sample: Sample) -> str:
    if reason := why_no_fit(sample):
        return reason
    if len((data := uncertain_groups(sample)).logit) < 2:
        return "all risks are the same"
    return SEPARATED if is_separated(data) else ""


def _slope(sample: Sample) -> float:
    return np.nan if why_no_slope(sample) else fit_line(uncertain_groups(sample))[1]
