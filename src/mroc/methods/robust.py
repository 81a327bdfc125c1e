"""Intervals that hold when the model is wrong, or the events are few. None allows for censoring."""

import numpy as np
from scipy.special import expit, stdtrit

from mroc.data.sample import Floats, Sample
from mroc.errors import option
from mroc.methods import recalibration
from mroc.methods.discrimination import delong_standard_error
from mroc.numerics.curves import roc_of
from mroc.numerics.intervals import Estimate, Z, normal_interval
from mroc.numerics.logistic import Binomials, uncertain_groups

NOTABLY_WIDER = 1.2


def intercept_interval(sample: Sample, alpha: float) -> Estimate:
    data = uncertain_groups(sample)
    return normal_interval(alpha, _larger_error(data, expit(alpha + data.logit), has_slope=False))


def slope_interval(sample: Sample, beta: float) -> Estimate:
    data = uncertain_groups(sample)
    q = expit(recalibration.line(sample)[0] + beta * data.logit)
    return normal_interval(beta, _larger_error(data, q, has_slope=True))


@np.errstate(divide="ignore", invalid="ignore")
def _larger_error(data: Binomials, q: Floats, has_slope: bool) -> float:
    """The larger of Wald's and HC3, for the last coefficient of a fit whose risks are q."""
    logit, size, events = data
    v = q * (1 - q)
    x = logit - (size * v) @ logit / (size @ v) if has_slope else np.ones(len(q))
    information = (size * v) @ x**2
    leverage = v / (size @ v) + has_slope * v * x**2 / information
    squares = events * (1 - q) ** 2 + (size - events) * q**2  # Σ(y − q)² in each group of ties
    hc3 = np.sqrt(squares @ (x / (1 - leverage)) ** 2) / information
    return float(np.maximum(information**-0.5, hc3))


def oe_ratio_interval(sample: Sample, ratio: float) -> Estimate:
    if not sample.events or sample.n < 2:
        return normal_interval(ratio, np.nan)
    groups, n = sample.groups, sample.n
    share = groups.risk / sample.expected_events
    squares = groups.events @ (1 / sample.events - share) ** 2
    squares += (groups.size - groups.events) @ share**2
    return normal_interval(ratio, np.sqrt(n / (n - 1) * squares), "log")


def auc_interval(sample: Sample, area: float) -> Estimate:
    classes = sample.events, sample.n - sample.events
    if not (error := delong_standard_error(roc_of(sample), *classes)) > 1e-12:
        return normal_interval(area, np.nan)
    t = float(stdtrit(min(classes) - 1, 0.975))
    return normal_interval(area, t / Z * error / (area * (1 - area)), "logit")


def is_notably_wider(robust_width: float, width: float) -> bool:
    return robust_width > NOTABLY_WIDER * width


def advice() -> str:
    return f"the robust interval is over 20% wider. See it with {option('intervals', 'robust')}."
