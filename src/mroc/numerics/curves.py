"""The ROC curve, the model-based ROC curve (mROC), and their areas."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mroc.data.columns import as_risks
from mroc.data.construction import make_sample
from mroc.data.sample import Floats, Integers, Sample, shared
from mroc.errors import warn


@dataclass(frozen=True, eq=False, repr=False)
class Curve:
    """A curve from (0, 0) to (1, 1), with one further vertex for each distinct risk.

    Attributes
    ----------
    fpr, tpr : ndarray
        The false and true positive rates.
    thresholds : ndarray
        Vertex i calls a subject positive if the risk is at least `thresholds[i]`.
    auc : float
        The area beneath the curve.

    Examples
    --------
    >>> mroc_curve([0.25, 0.75]).tpr
    array([0.  , 0.75, 1.  ])
    """

    fpr: Floats
    tpr: Floats
    thresholds: Floats

    @cached_property
    def auc(self) -> float:
        return float(np.trapezoid(self.tpr, self.fpr))

    @property
    def is_defined(self) -> bool:
        return not math.isnan(self.fpr[0] + self.tpr[0])

    def staircase(self, t: Floats) -> Floats:
        """The paper's 1 − F1(F0⁻¹(1 − t)): the height of the last vertex at or before t."""
        return self.tpr[self.fpr.searchsorted(t, side="right") - 1]

    def __repr__(self) -> str:
        return f"Curve(auc={self.auc:.4f}, vertices={len(self.fpr)})"


def roc_curve(
    y: ArrayLike,
    p: ArrayLike,
    *,
    time: ArrayLike | None = None,
    horizon: float | None = None,
    censoring_groups: int | str = 1,
) -> Curve:
    """The ROC curve of predicted risks against outcomes.

    At each threshold, the share of events above it against the share of non-events above it.

    Parameters
    ----------
    y : array_like
        Outcomes, 0 or 1.
    p : array_like
        Predicted risks, from 0 to 1.
    time, horizon, censoring_groups : optional
        For censored outcomes, as in `mroc_test`.

    Returns
    -------
    Curve

    Examples
    --------
    >>> roc_curve([0, 1, 0, 1], [0.1, 0.3, 0.4, 0.8]).auc
    0.75
    """
    curve = roc_of(make_sample(y, p, time, horizon, censoring_groups))
    if not curve.is_defined:
        warn("All outcomes are the same, so there is no ROC curve and the AUC is NaN.")
    return curve


def mroc_curve(p: ArrayLike) -> Curve:
    """The ROC curve that risks would show if they were calibrated.

    Each subject counts as p of an event and 1 − p of a non-event (arXiv:2003.00316).

    Parameters
    ----------
    p : array_like
        Predicted risks, from 0 to 1.

    Returns
    -------
    Curve

    Examples
    --------
    >>> mroc_curve([0.25, 0.75]).auc
    0.75
    """
    risk = as_risks(p, "p")
    curve = mroc_of(make_sample(np.zeros(len(risk)), risk, reviewed=False))
    if not curve.is_defined:
        warn("The risks are all 0 or all 1, so there is no mROC curve and the mAUC is NaN.")
    return curve


def roc_of(sample: Sample) -> Curve:
    groups = sample.weighted
    return weighted_curve(groups.risk, groups.events, groups.size - groups.events)


@shared
def mroc_of(sample: Sample) -> Curve:
    p, size = sample.groups.risk, sample.groups.size
    return weighted_curve(p, size * p, size * (1 - p))


def weighted_curve(risk: Floats, events: Floats | Integers, non_events: Floats | Integers) -> Curve:
    """The curve of tie groups, highest risk first, with these weights as events and non-events."""
    thresholds = np.concatenate(([np.inf], risk))
    return Curve(_cumulative_share(non_events), _cumulative_share(events), thresholds)


def area_between(first: Curve, second: Curve) -> float:
    """The statistic B = ∫|ROC(t) − mROC(t)| dt, as an exact sum of rectangles."""
    if not (first.is_defined and second.is_defined):
        return np.nan
    t = np.concatenate((first.fpr, second.fpr))
    order = t.argsort(kind="stable")  # merges the two sorted halves in one pass
    is_first, widths = order[:-1] < len(first.fpr), np.diff(t[order])
    del t, order  # at ten million rows, these take 320 MB
    gap = first.tpr[is_first.cumsum() - 1]
    gap -= second.tpr[(~is_first).cumsum() - 1]
    return float((np.abs(gap, out=gap) * widths).sum())


def _cumulative_share(weights: Floats | Integers) -> Floats:
    total = np.concatenate(([0.0], weights)).cumsum()
    return total / total[-1] if total[-1] > 0 else np.full_like(total, np.nan)
