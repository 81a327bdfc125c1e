"""How estimates perform, with the Monte Carlo errors of Morris, White and Crowther (2019)."""

from typing import NamedTuple

import numpy as np

from mroc.data.sample import Floats
from mroc.numerics.intervals import Z

SUMMARIES = {
    "mean": "Mean",
    "sd": "Standard deviation",
    "relative_error_of_se": "Relative error of the standard error",
    "width": "Width of the interval",
    "bias": "Bias",
    "rmse": "Root mean squared error",
    "coverage": "Coverage",
    "q05": "5% point",
    "median": "Median",
    "q95": "95% point",
    "relative_bias": "Relative bias",
    "model_se": "Model-based standard error",
    "bias_eliminated_coverage": "Bias-eliminated coverage",
}
QUANTILES = {"median": 0.5, "q05": 0.05, "q95": 0.95}


class Estimates(NamedTuple):
    """One estimate in each of a scenario's iterations."""

    estimate: Floats
    low: Floats
    high: Floats
    se: Floats
    truth: Floats


class Summary(NamedTuple):
    value: float
    mcse: float
    undefined: int  # the iterations that it leaves out
    note: str = ""  # why it is NaN, unless those are all of them; or a doubt of its error


def terms(found: Estimates) -> dict[str, Floats]:
    """For each summary that is a mean, what it is the mean of. NaN where that is undefined."""
    estimate, low, high, _, truth = found
    estimate = np.where(np.isfinite(estimate), estimate, np.nan)
    with np.errstate(invalid="ignore"):  # a one-sided interval has infinite width
        width = np.where(np.isnan(estimate), np.nan, high - low)
    means = {"mean": estimate}
    if is_known := not np.isnan(truth).all():
        means |= {"bias": estimate - truth, "mse": (estimate - truth) ** 2}
    if not np.isnan(width).all():
        if is_known:
            covered = (low <= truth) & (truth <= high)
            means["coverage"] = np.where(np.isnan(width + truth), np.nan, covered)
        means["width"] = width
    return means


def performance(found: Estimates) -> dict[str, Summary]:
    means, defined = terms(found), found.estimate[np.isfinite(found.estimate)]
    count, undefined = len(defined), len(found.estimate) - len(defined)
    sd = float(defined.std(ddof=1)) if count > 1 else np.nan
    summaries = {
        "mean": mean_of(means["mean"]),
        "sd": Summary(sd, sd / np.sqrt(2 * max(count - 1, 1)), undefined, _on_tails(defined)),
    }
    if "bias" in means:
        summaries |= {"bias": mean_of(means["bias"]), "rmse": _root(mean_of(means["mse"]))}
    if "coverage" in means:
        summaries["coverage"] = _share(means["coverage"])
    if "width" in means:
        summaries["width"] = mean_of(means["width"])
    for name, level in QUANTILES.items():
        summaries[name] = Summary(*_quantile(defined, level), undefined)
    if "bias" in means:
        summaries["relative_bias"] = _relative_bias(means["bias"], found.truth)
    if not np.isnan(found.se).all():
        summaries["model_se"] = _root(mean_of(found.se**2))
        summaries["relative_error_of_se"] = _relative_error(summaries["model_se"], summaries["sd"])
    if "width" in means:
        holds_mean = (found.low <= summaries["mean"].value) & (
            summaries["mean"].value <= found.high
        )
        summaries["bias_eliminated_coverage"] = _share(
            np.where(np.isnan(means["width"]), np.nan, holds_mean)
        )
    return summaries


def _on_tails(values: Floats) -> str:
    """The usual error of sd holds for normal values. A kurtosis κ multiplies it by √((κ − 1)/2)."""
    if len(values) < 30 or not np.ptp(values):
        return ""
    growth = np.sqrt(max(np.mean(((values - values.mean()) / values.std()) ** 4) - 1, 0) / 2)
    error = growth * values.std(ddof=1) / np.sqrt(2 * (len(values) - 1))
    return f"with these heavy tails, its error is about {error:.2g}" if growth > 4 / 3 else ""


def paired(found: Estimates, first: Estimates) -> dict[str, Summary]:
    """Each mean less the first's, iteration by iteration."""
    own, theirs = terms(found), terms(first)
    with np.errstate(invalid="ignore"):
        return {name: mean_of(own[name] - theirs[name]) for name in own if name in theirs}


def relative_precision(estimate: Floats, first: Floats) -> Summary:
    """(sd₁ / sd)² − 1, in the iterations that have both."""
    both = np.isfinite(estimate) & np.isfinite(first)
    count, undefined = int(both.sum()), int((~both).sum())
    if count < 2 or np.ptp(estimate[both]) == 0 or np.ptp(first[both]) == 0:
        return Summary(np.nan, np.nan, undefined, "an estimate does not vary")
    ratio = first[both].var() / estimate[both].var()
    rho = np.corrcoef(estimate[both], first[both])[0, 1]
    return Summary(ratio - 1, 2 * ratio * np.sqrt((1 - rho**2) / (count - 1)), undefined)


def mean_of(values: Floats) -> Summary:
    defined = values[~np.isnan(values)]
    count = len(defined)
    with np.errstate(invalid="ignore"):
        error = defined.std(ddof=1) / np.sqrt(count) if count > 1 else np.nan
    return Summary(defined.mean() if count else np.nan, error, len(values) - count)


def _share(hits: Floats) -> Summary:
    share, _, undefined, _ = mean_of(hits)
    return Summary(share, np.sqrt(share * (1 - share) / max(len(hits) - undefined, 1)), undefined)


def _root(square: Summary) -> Summary:
    """Its error is by the delta method."""
    root = np.sqrt(square.value)
    return Summary(root, square.mcse / (2 * root) if root else 0.0, square.undefined)


def _relative_bias(bias: Floats, truth: Floats) -> Summary:
    if (truth == 0).any():
        return Summary(np.nan, np.nan, len(bias), "the true value is 0")
    return mean_of(bias / truth)


def _relative_error(model: Summary, sd: Summary) -> Summary:
    """m / sd − 1, where m is the root of the mean squared standard error."""
    if not (sd.value > 0 and model.value > 0):
        return Summary(np.nan, np.nan, model.undefined, "the spread or the error is 0")
    ratio = model.value / sd.value
    error = ratio * np.hypot(model.mcse / model.value, sd.mcse / sd.value)
    return Summary(ratio - 1, error, model.undefined)


def _quantile(values: Floats, level: float) -> tuple[float, float]:
    """Its error comes from the two order statistics that bound it with 95% confidence."""
    if len(values) < 2:
        return values[0] if len(values) else np.nan, np.nan
    error = np.sqrt(level * (1 - level) / len(values))
    levels = np.clip([level - Z * error, level, level + Z * error], 0, 1)
    low, value, high = np.quantile(values, levels)
    return value, error * (high - low) / (levels[2] - levels[0])
