"""The one step that pools the validations of several imputations."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from statistics import mode
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mroc.data.sample import Floats
from mroc.methods.decisions import predictive_values, shown_by
from mroc.methods.results import Result
from mroc.methods.table import BY_RESULT
from mroc.numerics.intervals import SCALES, Estimate, Scale, normal_interval
from mroc.numerics.rubin import pool_intervals, pool_pvalues
from mroc.validation.plot_data import Display
from mroc.validation.pooled_display import pooled_display
from mroc.validation.pooling import on_its_scale
from mroc.validation.result import Validation


@dataclass(frozen=True, repr=False)
class ImputedValidation(Validation):
    """Its `sample` is that of the first imputation."""

    each: Sequence[Validation] = field(default=(), compare=False, kw_only=True)
    missing_information: Mapping[str, float] = field(default_factory=dict, kw_only=True)

    @property
    def imputations(self) -> Sequence[Validation]:
        return self.each

    @cached_property
    def display(self) -> Display:
        areas = {"roc": self.auc, "mroc": self.mauc}
        displays = [x.display for x in self.each]
        return pooled_display(displays, areas, self.decision_curve(self.thresholds))

    @cached_property
    def by_chance(self) -> dict[str, float]:
        found = [x.by_chance for x in self.each]
        return {name: _mean([x.get(name, np.nan) for x in found]) for name in found[0]}

    def net_benefit(self, thresholds: ArrayLike) -> Floats:
        return np.asarray(np.mean([x.net_benefit(thresholds) for x in self.each], axis=0))

    def numbers(self) -> dict[str, Any]:
        about = {"count": len(self.each), "missing_information": dict(self.missing_information)}
        return super().numbers() | {"imputations": about}

    def _rows_at(self, thresholds: Floats, intervals: str | None = None) -> list[dict[str, Any]]:
        return _pool_rows([x._rows_at(thresholds, intervals) for x in self.each], "logit")

    def _shown_at(self, thresholds: Floats) -> list[str | None]:
        """A predictive value is worth fewer subjects, the more the imputations differ."""
        shares, sizes = np.swapaxes(
            [predictive_values(x.sample, thresholds) for x in self.each], 0, 1
        )
        share, size = shares.mean(axis=0), sizes.mean(axis=0)
        between = (1 + 1 / len(shares)) * shares.var(axis=0, ddof=1)
        r = between * size / np.maximum(share * (1 - share), 1e-12)
        return shown_by(share, size / (1 + r), thresholds)


def pool_imputations(each: Sequence[Validation]) -> Validation:
    if len(each) == 1:
        return each[0]
    first = each[0]
    pooled = {name: _pool_measure(each, name) for name in first.measures}
    measures = {name: estimate for name, (estimate, _) in pooled.items()}
    # The same doubt comes with other figures in each imputation.
    notes = {"".join(filter(str.isalpha, x))[:60]: x for one in each for x in one.warnings}
    changes: dict[str, Any] = {
        "events": round(_mean([x.events for x in each])),
        "expected_events": _mean([x.expected_events for x in each]),
        "mauc": _mean([x.mauc for x in each]),
        **{name: measures[name].estimate for name in ("auc", "intercept", "slope", "brier")},
        "auc_interval": (measures["auc"].low, measures["auc"].high),
        "measures": measures,
        "tests": {name: _pool_test([x.tests[name] for x in each]) for name in first.tests},
        "t_test": _pool_test([x.t_test for x in each]),
        "differences": _pool_rows([x.differences for x in each], "plain"),
        "warnings": [*notes.values()],
        "holm": {},
        "each": each,
        "missing_information": {name: x for name, (_, x) in pooled.items() if not np.isnan(x)},
    }
    return ImputedValidation(**{x.name: getattr(first, x.name) for x in fields(first)} | changes)


def _pool_test(each: Sequence[Result]) -> Result:
    """Its other numbers, such as the statistic, are means."""
    names = [k for k, x in vars(each[0]).items() if isinstance(x, float)]
    means = {name: _mean([getattr(x, name) for x in each]) for name in names}
    return replace(each[0], **means | {"pvalue": pool_pvalues([x.pvalue for x in each])})


def _pool_measure(results: Sequence[Validation], name: str) -> tuple[Estimate, float]:
    each = [x.measures[name] for x in results]
    if name == "scaled_brier" and len(set(each)) > 1:
        ratio, missing = _pool([_from_one(x) for x in each], "log")
        return _from_one(ratio), missing
    if name == "auc" and len(set(each)) > 1:
        errors = (on_its_scale(x.sample, name, x.measures[name])[1] for x in results)
        each = [
            replace(normal_interval(x.estimate, error, "logit"), note=x.note)
            for x, error in zip(each, errors, strict=True)
        ]
    return _pool(each, BY_RESULT[name].scale)


def _from_one(x: Estimate) -> Estimate:
    return Estimate(1 - x.estimate, 1 - x.high, 1 - x.low, x.note)


def _pool_rows(tables: Sequence[Sequence[dict[str, Any]]], scale: Scale) -> list[dict[str, Any]]:
    """Net benefit has the plain scale in any table."""
    found = []
    for rows in zip(*tables, strict=True):
        each = [Estimate(x["estimate"], x["low"], x["high"], x.get("note", "")) for x in rows]
        pooled, _ = _pool(each, "plain" if rows[0]["measure"] == "net_benefit" else scale)
        found.append(rows[0] | {k: x for k, x in asdict(pooled).items() if k in rows[0]})
    return found


def _pool(each: Sequence[Estimate], scale: Scale) -> tuple[Estimate, float]:
    """With the share of missing information."""
    estimates, low, high = values = np.array([[x.estimate, x.low, x.high] for x in each]).T
    if np.array_equal(values, values[:, [0] * len(each)], equal_nan=True):
        return each[0], 0.0 * each[0].low
    if lacking := [x for x in each if np.isnan(x.estimate)] or [x for x in each if np.isnan(x.low)]:
        return Estimate(_mean(estimates.tolist()), note=lacking[0].note), np.nan
    with np.errstate(divide="ignore"):
        is_at_an_end = not np.isfinite(SCALES[scale][0](values)).all()  # as a share of 0 is
    *found, missing = map(
        float, pool_intervals(estimates, low, high, "plain" if is_at_an_end else scale)
    )
    estimate, lower, upper = np.clip(found, 0, 1).tolist() if scale == "logit" else found
    return Estimate(estimate, lower, upper, mode(x.note for x in each)), missing


def _mean(values: Sequence[float]) -> float:
    """That of equal values is theirs, to the last bit."""
    return values[0] if len(set(values)) == 1 else float(np.mean(values))
