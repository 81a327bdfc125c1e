"""What the plots show of several imputations: mean curves, and intervals by Rubin's rules."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mroc.data.sample import Floats
from mroc.numerics.rubin import pool_intervals
from mroc.validation.plot_data import Columns, DecisionCurve, Display, PooledDisplay


def pooled_display(
    each: Sequence[Display], areas: Mapping[str, float], decisions: DecisionCurve
) -> Display:
    """The histogram and the cut-offs are the first imputation's."""
    first, rates = each[0], np.r_[0, np.linspace(1e-9, 1, 1000)]
    curves = {
        name: _means(_at([x.curves[name] for x in each if name in x.curves], "fpr", rates))
        for name in first.curves
    }
    for curve in curves.values():
        curve["tpr"][0] = 0.0
    smooth = [x.smooth for x in each if x.smooth.keys() == first.smooth.keys()]
    deciles = [x.deciles for x in each if len(x.deciles["low"]) == len(first.deciles["low"])]
    return replace(
        PooledDisplay(**vars(first), imputations=each),
        curves=curves,
        areas={name: areas.get(name, area) for name, area in first.areas.items()},
        band=_means(_at([x.band for x in each if x.band["fpr"]] or [first.band], "fpr")),
        deciles=_pooled({name: np.array([x[name] for x in deciles]) for name in first.deciles}),
        smooth=_pooled(_at(smooth, "predicted")) if first.smooth else {},
        **decisions._asdict(),
    )


def _at(curves: Sequence[Columns], x: str, places: Floats | None = None) -> dict[str, Floats]:
    """Each column, with a row for each imputation, at the same places."""
    places = np.array(curves[0][x]) if places is None else places
    found = {
        name: np.array([np.interp(places, one[x], one[name]) if one[x] else [] for one in curves])
        for name in curves[0]
    }
    return found | {x: np.tile(places, (len(curves), 1))}


def _means(columns: Mapping[str, Floats]) -> Columns:
    return {name: rows.mean(axis=0).tolist() for name, rows in columns.items()}


def _pooled(columns: Mapping[str, Floats]) -> Columns:
    if "low" not in columns or len(columns["low"]) < 2:
        return _means(columns)
    pooled = pool_intervals(columns["observed"], columns["low"], columns["high"])
    limits = np.nan_to_num([pooled.low, pooled.high]).clip(0, 1).tolist()
    return _means(columns) | {"low": limits[0], "high": limits[1]}
