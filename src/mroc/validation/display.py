"""What the plots of a validation show, reduced to a few short columns that can be stored."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from mroc.calibration.hosmer_lemeshow import risk_groups
from mroc.curves import Curve, mroc_of, roc_of
from mroc.sample import Floats, Sample

Columns = dict[str, list[float]]

_MOST_VERTICES = 2000
_BAND_DRAWS = 2000


@dataclass(frozen=True)
class Display:
    curves: dict[str, Columns]  # roc, mroc and development: fpr, tpr
    areas: dict[str, float]  # of the same curves
    band: Columns  # fpr, low, high
    cut_offs: Columns  # fpr, risk: the validation cohort's risk threshold at that rate
    deciles: Columns  # predicted, observed, low, high
    histogram: Columns  # edges, counts


def make_display(sample: Sample, development: Curve | None) -> Display:
    roc = roc_of(sample)
    curves = {"development": development, "roc": roc, "mroc": mroc_of(sample)}
    defined = {name: curve for name, curve in curves.items() if curve and curve.is_defined}
    size, observed, expected = risk_groups(sample, 10)
    low, high = wilson_interval(observed, size, ndtri(0.975))
    counts, edges = np.histogram(sample.risk, 50, (0, max(sample.risk.max(), 1e-6)))
    rates = np.linspace(0, 1, 6) if roc.is_defined else np.empty(0)
    return Display(
        curves={name: _thinned(curve) for name, curve in defined.items()},
        areas={name: curve.auc for name, curve in defined.items()},
        band=_band(sample),
        cut_offs=_columns(fpr=rates, risk=roc.thresholds[roc.fpr.searchsorted(rates).clip(1)]),
        deciles=_columns(predicted=expected / size, observed=observed / size, low=low, high=high),
        histogram=_columns(edges=edges, counts=counts.astype(float)),
    )


def wilson_interval(events: Floats, size: Floats, z: float) -> tuple[Floats, Floats]:
    centre, margin = events + z**2 / 2, z * np.sqrt(events * (size - events) / size + z**2 / 4)
    return (centre - margin) / (size + z**2), (centre + margin) / (size + z**2)


def _band(sample: Sample) -> Columns:
    """Where 95% of a calibrated model's ROC curves lie, at each false positive rate."""
    risk, _, size, _ = sample.groups
    # In a large sample, neighbouring risks are pooled: no picture could show the difference.
    starts = np.unique(size.cumsum().searchsorted(_evenly(sample.n), side="right"))
    expected, size = np.add.reduceat(size * risk, starts), np.add.reduceat(size, starts)
    rng, fpr = np.random.default_rng(0), np.linspace(0, 1, 201)
    heights = []
    for _ in range(_BAND_DRAWS):
        events = rng.binomial(size, np.minimum(expected / size, 1))
        x, y = np.r_[0, (size - events).cumsum()], np.r_[0, events.cumsum()]
        if x[-1] and y[-1]:
            heights.append(np.interp(fpr, x / x[-1], y / y[-1]))
    if not heights:
        return {"fpr": [], "low": [], "high": []}
    low, high = np.quantile(heights, [0.025, 0.975], axis=0)
    return _columns(fpr=fpr, low=low, high=high)


def _thinned(curve: Curve) -> Columns:
    """Vertices evenly spaced along the curve, with both ends of any long step between them."""
    length = curve.fpr + curve.tpr
    after = length.searchsorted(np.linspace(0, 2, _MOST_VERTICES))
    keep = np.unique(np.r_[after, after - 1].clip(0, len(length) - 1))
    return _columns(fpr=curve.fpr[keep], tpr=curve.tpr[keep])


def _evenly(count: int) -> Floats:
    return np.linspace(0, count - 1, min(count, _MOST_VERTICES)).round()


def _columns(**columns: Floats) -> Columns:
    return {name: [float(f"{x:.5g}") for x in column] for name, column in columns.items()}
