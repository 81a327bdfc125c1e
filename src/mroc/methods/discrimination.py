"""The area under the ROC curve, and the difference between two models' areas."""

from dataclasses import replace

import numpy as np

from mroc.data.sample import Floats, Sample
from mroc.numerics.curves import Curve, roc_of
from mroc.numerics.intervals import Estimate, UndefinedError, normal_interval
from mroc.numerics.logistic import ONE_OUTCOME


def auc(sample: Sample) -> float:
    if not (roc := roc_of(sample)).is_defined:
        raise UndefinedError(ONE_OUTCOME)
    return roc.auc


def auc_interval(sample: Sample, area: float) -> Estimate:
    error = delong_standard_error(roc_of(sample), sample.events, sample.n - sample.events)
    found = normal_interval(area, error if error > 1e-12 else 0)
    low, high = np.clip([found.low, found.high], 0, 1).tolist()
    return replace(found, low=low, high=high)


def paired_delong_error(sample: Sample, first: Sample) -> float:
    """Of a model's AUC less the first's, on the same subjects."""
    gaps = _placements(sample) - _placements(first)
    classes = [gaps[sample.outcome == y] for y in (0, 1)]
    return float(np.sqrt(sum(x.var(ddof=1) / len(x) if len(x) > 1 else np.nan for x in classes)))


def _placements(sample: Sample) -> Floats:
    """For each subject, the share of the other class that the risks put in the right order."""
    roc = roc_of(sample)
    group = np.empty(sample.n, dtype=int)
    by_falling_risk = np.lexsort((sample.logit, sample.risk))[::-1]
    group[by_falling_risk] = np.arange(len(roc.fpr) - 1).repeat(sample.groups.size)
    as_event, as_non_event = _placements_by_group(roc)
    return np.where(sample.outcome, as_event[group], as_non_event[group])


def _placements_by_group(roc: Curve) -> tuple[Floats, Floats]:
    return 1 - (roc.fpr[1:] + roc.fpr[:-1]) / 2, (roc.tpr[1:] + roc.tpr[:-1]) / 2


def delong_standard_error(roc: Curve, events: float, non_events: float) -> float:
    """DeLong's standard error of the AUC, from each subject's placement in the other class."""
    if min(events, non_events) < 2:
        return np.nan
    event_placement, non_event_placement = _placements_by_group(roc)
    variance = np.diff(roc.tpr) @ (event_placement - roc.auc) ** 2 / (events - 1)
    variance += np.diff(roc.fpr) @ (non_event_placement - roc.auc) ** 2 / (non_events - 1)
    return float(np.sqrt(variance))
