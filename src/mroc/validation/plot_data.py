"""What the plots of a validation show, reduced to a few short columns that can be stored."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import mean
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from mroc.data.censored import CensoredSample
from mroc.data.sample import Floats, Sample
from mroc.methods.classical import risk_groups
from mroc.methods.decisions import net_benefit, net_benefit_of_treating_all
from mroc.methods.gaps import observed_risk
from mroc.numerics.curves import Curve, mroc_of, roc_of
from mroc.numerics.intervals import wilson_interval
from mroc.numerics.smooth_curve import band, smooth_curve
from mroc.validation.null_band import null_band

Columns = dict[str, list[float]]

_MOST_VERTICES = 2000
_MOST_MARKS = 10


@dataclass(frozen=True)
class Display:
    curves: dict[str, Columns]  # roc, mroc and development: fpr, tpr
    areas: dict[str, float]  # of the same curves
    band: Columns  # fpr, low, high
    cut_offs: Columns  # fpr, risk: the validation cohort's risk threshold at that rate
    deciles: Columns  # predicted, observed, low, high
    histogram: Columns  # edges, counts, their events and non_events, and how many lie beyond
    smooth: Columns = field(default_factory=dict)  # predicted, observed, low, high
    note: str = ""  # on the smooth curve
    decisions: Columns = field(default_factory=dict)  # threshold, model, treat_all
    marks: Columns = field(default_factory=dict)  # the same, at the thresholds that were asked for
    horizon: float | None = None


@dataclass(frozen=True)
class PooledDisplay(Display):
    imputations: Sequence[Display] = ()


class DecisionCurve(NamedTuple):
    """The part of a `Display` that is quick to make."""

    decisions: Columns
    marks: Columns
    horizon: float | None


def make_display(
    sample: Sample, development: Curve | None, thresholds: Floats | None = None
) -> Display:
    roc = roc_of(sample)
    curves = {"development": development, "roc": roc, "mroc": mroc_of(sample)}
    defined = {name: curve for name, curve in curves.items() if curve and curve.is_defined}
    rates = np.linspace(0, 1, 6) if roc.is_defined else np.empty(0)
    smooth, note = _smooth(sample)
    return Display(
        curves={name: _thinned(curve) for name, curve in defined.items()},
        areas={name: curve.auc for name, curve in defined.items()},
        band=_columns(**null_band(sample)),
        cut_offs=_columns(fpr=rates, risk=roc.thresholds[roc.fpr.searchsorted(rates).clip(1)]),
        deciles=_deciles(sample),
        histogram=_histogram(sample),
        smooth=smooth,
        note=note,
        **decision_curve([sample], thresholds)._asdict(),
    )


def decision_curve(imputations: Sequence[Sample], thresholds: Floats | None) -> DecisionCurve:
    """A few thresholds are marked on the whole curve. Many are a range, which it then spans."""
    sample = imputations[0]
    given = np.empty(0) if thresholds is None else np.unique(thresholds)
    highest = float(np.clip(np.quantile(sample.risk, 0.99), 1e-6, 0.95))
    is_a_range = len(given) > _MOST_MARKS
    low, high = (
        given[[0, -1]]
        if is_a_range
        else (0, max([highest, *np.minimum(1.1 * given, (1 + given) / 2)]))
    )

    def at(t: Floats) -> Columns:
        of_all = net_benefit_of_treating_all(mean(map(observed_risk, imputations)), t)
        return {
            "threshold": t.tolist(),
            "model": np.mean([net_benefit(x, t) for x in imputations], axis=0).tolist(),
            "treat_all": of_all.tolist(),
        }

    return DecisionCurve(
        decisions=at(np.linspace(low, high, 200)),
        marks=at(np.empty(0) if is_a_range else given),
        horizon=sample.horizon if isinstance(sample, CensoredSample) else None,
    )


def _deciles(sample: Sample) -> Columns:
    size, events, expected = risk_groups(sample, 10)
    if isinstance(sample, CensoredSample) and sample.is_censored:
        _, group = np.unique(
            sample.quantile_breaks(10).searchsorted(sample.risk), return_inverse=True
        )
        total, squares, weighted = (
            np.bincount(group, sample.weight * x) for x in (1, sample.weight, sample.outcome)
        )
        known = total > 0
        worth = total[known] ** 2 / squares[known]  # in unweighted subjects, after Kish
        observed = np.minimum(weighted[known] / total[known], 1)
        predicted = (expected / size)[known]
        low, high = wilson_interval(observed * worth, worth)
    else:
        observed, predicted = events / size, expected / size
        low, high = wilson_interval(events, size)
    return _columns(predicted=predicted, observed=observed, low=low, high=high)


def _histogram(sample: Sample) -> Columns:
    """It ends short of a few high risks, where they would squeeze all others into a corner."""
    most, highest = np.quantile(sample.risk, [0.99, 1])
    counts, edges = np.histogram(
        sample.risk, 50, (0, max(most if highest > 1.5 * most > 0 else highest, 1e-6))
    )
    groups = sample.weighted
    events, size = (
        np.histogram(groups.risk, edges, weights=x)[0] for x in (groups.events, groups.size)
    )
    return _columns(
        edges=edges,
        counts=counts,
        events=events,
        non_events=size - events,
        beyond=np.array([sample.n - counts.sum()]),
    )


def _smooth(sample: Sample) -> tuple[Columns, str]:
    """If too many resamples cannot bear the curve, a simpler one is shown, with a note."""
    if isinstance(full := smooth_curve(sample), str):
        return {}, ""
    finite = sample.logit[np.isfinite(sample.logit)]
    low, high = finite.min(), finite.max()
    evenly = logit(np.linspace(expit(low), expit(high), 100)[1:-1]).clip(low, high)
    logits = np.unique(np.r_[evenly, np.linspace(low, high, 50)])
    for knots in range(len(full.knots), 1, -1):
        if isinstance(curve := smooth_curve(sample, knots), str):
            break
        lower, upper = band(curve, sample, logits)
        if not np.isnan(lower).any():
            note = (
                f"The plot's curve and band have {len(curve.knots)} knots, since too many "
                f"resamples cannot support the {len(full.knots)} of the curve behind the ICI."
            )
            columns = _columns(
                predicted=expit(logits), observed=curve(logits), low=lower, high=upper
            )
            return columns, note if knots < len(full.knots) else ""
    note = "The smooth curve has no band, since too many resamples cannot support it."
    return _columns(predicted=expit(logits), observed=full(logits)), note


def _thinned(curve: Curve) -> Columns:
    """Vertices evenly spaced along the curve, with both ends of any long step between them."""
    length = curve.fpr + curve.tpr
    after = length.searchsorted(np.linspace(0, 2, _MOST_VERTICES))
    keep = np.unique(np.r_[after, after - 1].clip(0, len(length) - 1))
    return _columns(fpr=curve.fpr[keep], tpr=curve.tpr[keep])


def _columns(**columns: NDArray[Any]) -> Columns:
    return {name: [float(f"{x:.5g}") for x in column] for name, column in columns.items()}
