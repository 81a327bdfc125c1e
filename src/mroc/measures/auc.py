"""The sampling error of an AUC."""

import numpy as np

from mroc.curves import Curve


def delong_standard_error(roc: Curve, events: float, non_events: float) -> float:
    """DeLong's standard error of the AUC, from each subject's placement in the other class."""
    if min(events, non_events) < 2:
        return np.nan
    event_placement = 1 - (roc.fpr[1:] + roc.fpr[:-1]) / 2
    non_event_placement = (roc.tpr[1:] + roc.tpr[:-1]) / 2
    variance = np.diff(roc.tpr) @ (event_placement - roc.auc) ** 2 / (events - 1)
    variance += np.diff(roc.fpr) @ (non_event_placement - roc.auc) ** 2 / (non_events - 1)
    return float(np.sqrt(variance))
