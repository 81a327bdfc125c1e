"""What a validation of one model found, and its views."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from mroc.data.censored import COMPETING, CensoredSample
from mroc.data.doubts import looks_like_survival
from mroc.data.sample import Floats, Sample
from mroc.methods.chance import gaps_by_chance
from mroc.methods.decisions import (
    at_thresholds,
    benefit_or_harm,
    check_thresholds,
    net_benefit,
    net_benefit_of_treating_all,
)
from mroc.methods.results import Result
from mroc.methods.robust import advice, is_notably_wider
from mroc.methods.table import label
from mroc.numerics.curves import Curve
from mroc.numerics.intervals import Estimate
from mroc.validation import claims, overviews, wording
from mroc.validation.contents import Contents, Entry
from mroc.validation.methods_paragraph import methods_paragraph
from mroc.validation.plot_data import DecisionCurve, Display, decision_curve, make_display
from mroc.validation.reportable import Reportable
from mroc.validation.verdict import Finding, findings_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Validation(Reportable):
    """What `validate` found. It prints as a summary, and shows as a table in a notebook.

    Attributes
    ----------
    n, events : int
        The subjects, and the events seen among them (by the horizon, if there is one).
    expected_events : float
        The sum of the risks.
    measures : dict of str to Estimate
        `observed_risk`, `oe_ratio`, `intercept`, `slope`, `auc`, `brier`, `scaled_brier`, `ici`,
        `e90` and `emax`. One that the data cannot support is NaN, and its `note` says why.
    auc, auc_interval, intercept, slope, brier
        Short ways to these measures.
    mauc : float
        The AUC that calibrated risks would give in this cohort.
    tests : dict of str to Result
        `unified` is the headline. With censoring there are only it and its two parts.
    t_test : Result
        Of y − p against 0.
    n_draws : int
    method : {"exact", "asymptotic"}
    by_chance : dict of str to float
        The ICI, E90 and Emax that chance alone would stay under.
    findings : dict of str to Finding
        The verdict: `calibration`, `level`, `spread`, `discrimination`, and with thresholds
        `benefit`. The whole cohort of a comparison with subgroups also has `subgroups`.
    warnings : list of str
        What the data gave cause to doubt.

    Examples
    --------
    >>> y, p = [0, 0, 1, 0, 1, 1], [0.1, 0.3, 0.4, 0.5, 0.7, 0.9]
    >>> import mroc
    >>> mroc.validate(y, p).measures["oe_ratio"]
    Estimate(1.034, low=0.4648, high=2.303)
    """

    n: int
    events: int
    expected_events: float
    auc: float
    auc_interval: tuple[float, float]
    mauc: float
    intercept: float  # with the slope fixed at 1
    slope: float
    brier: float
    tests: dict[str, Result]
    t_test: Result
    n_draws: int
    sample: Sample = field(compare=False)
    development_roc: Curve | None = field(compare=False)
    measures: dict[str, Estimate] = field(default_factory=dict, compare=False)
    method: str = "exact"
    warnings: list[str] = field(default_factory=list, compare=False)
    thresholds: Floats | None = field(default=None, compare=False)  # those that were asked for
    named_tests: Sequence[str] = field(default=(), compare=False, kw_only=True)  # likewise
    wider_if_robust: Sequence[str] = field(default=(), compare=False, kw_only=True)  # measures
    # A `Comparison` adds these: the p-values among the subgroups, the gaps to the first model, and
    # how the subgroups differ.
    holm: dict[str, dict[str, float]] = field(default_factory=dict, compare=False)
    differences: list[dict[str, Any]] = field(default_factory=list, compare=False)
    across_subgroups: dict[str, Any] = field(default_factory=dict, compare=False, kw_only=True)
    facts: dict[str, str] = field(default_factory=dict, compare=False)  # for the page
    # Where censoring depends on risk, and there is one censoring group: the source of the findings.
    with_automatic_groups: "Validation | None" = field(default=None, compare=False, kw_only=True)

    @property
    def auc_change(self) -> dict[str, float] | None:
        """The change from the development AUC, split into case-mix and the rest."""
        if self.development_roc is None:
            return None
        auc = self.development_roc.auc
        return {"development_auc": auc, "case_mix": self.mauc - auc, "rest": self.auc - self.mauc}

    @property
    def imputations(self) -> Sequence["Validation"]:
        """The analysis of each. Data that were not imputed have only this one."""
        return [self]

    @cached_property
    def display(self) -> Display:
        """All that the plots show."""
        return make_display(self.sample, self.development_roc, self.thresholds)

    def decision_curve(self, thresholds: Floats | None) -> DecisionCurve:
        return decision_curve([x.sample for x in self.imputations], thresholds)

    @cached_property
    def by_chance(self) -> dict[str, float]:
        """The ICI, E90 and Emax that 95% of such cohorts stay under, if the model is calibrated."""
        return gaps_by_chance(self.sample)

    def at_thresholds(self, thresholds: ArrayLike) -> "pd.DataFrame":
        """What follows from flagging subjects with p ≥ t, each with its 95% interval.

        The measures are sensitivity, specificity, ppv, npv, flagged (the share) and net_benefit.
        """
        import pandas as pd

        return pd.DataFrame(self._rows_at(check_thresholds(thresholds)))

    def _rows_at(self, thresholds: Floats, intervals: str | None = None) -> list[dict[str, Any]]:
        sample = self.sample.with_intervals(intervals) if intervals else self.sample
        return at_thresholds(sample, thresholds)

    def _shown_at(self, thresholds: Floats) -> list[str | None]:
        return benefit_or_harm(self.sample, thresholds)

    def net_benefit(self, thresholds: ArrayLike) -> Floats:
        """At each threshold t, (true − false positives · t / (1 − t)) / n, treating if p ≥ t."""
        return net_benefit(self.sample, check_thresholds(thresholds))

    def to_dict(self) -> dict[str, Any]:
        """The numbers and the findings, in plain types."""
        numbers = self.numbers() | {"by_chance": self.by_chance}
        return numbers | {"findings": {k: asdict(x) for k, x in findings_of(numbers).items()}}

    @property
    def findings(self) -> dict[str, Finding]:
        return findings_of(self.for_the_verdict())

    def for_the_verdict(self) -> dict[str, Any]:
        """Only a miscalibration needs the yardstick, which takes a simulation."""
        numbers = self.numbers()
        return numbers | {"by_chance": self.by_chance if claims.calibration(numbers) else {}}

    def numbers(self) -> dict[str, Any]:
        """All that takes no further computing."""
        whole = {name: asdict(test) for name, test in self.tests.items()}
        keys = "n", "events", "expected_events", "auc", "auc_interval", "mauc", "slope", "brier"
        return {
            **{key: getattr(self, key) for key in keys},
            "intercept_slope_fixed": self.intercept,
            **(self.auc_change or {}),
            "tests": {
                name: {key: test[key] for key in ("statistic", "df", "pvalue") if key in test}
                | self.holm.get(name, {})
                for name, test in whole.items()
            },
            "t_test": asdict(self.t_test),
            "n_draws": self.n_draws,
            "method": self.method,
            **({"intervals": "robust"} if self.sample.is_robust else {}),
            "measures": {name: asdict(measure) for name, measure in self.measures.items()},
            **_follow_up(self.sample),
            **({"looks_like_survival": True} if looks_like_survival(self.sample) else {}),
            **({"named_tests": list(self.named_tests)} if self.named_tests else {}),
            **({"across_subgroups": self.across_subgroups} if self.across_subgroups else {}),
            **self._at_its_thresholds,
            **self._against_the_first(),
            **self._robust_note,
            **(
                {"automatic_groups": x.for_the_verdict()}
                if (x := self.with_automatic_groups)
                else {}
            ),
        }

    @cached_property
    def _at_its_thresholds(self) -> dict[str, Any]:
        if (thresholds := self.thresholds) is None:
            return {}
        of_all = net_benefit_of_treating_all(self.measures["observed_risk"].estimate, thresholds)
        numbers = np.array([thresholds, self.net_benefit(thresholds), of_all]).tolist()
        rows = zip(*numbers, self._shown_at(thresholds), strict=True)
        return {
            "net_benefit": [
                dict(zip(("threshold", "model", "treat_all", "shows"), x, strict=True))
                for x in rows
            ],
            "at_thresholds": self._rows_at(thresholds),
        }

    @cached_property
    def _robust_note(self) -> dict[str, str]:
        names = [label(name) for name in self.wider_if_robust]
        if self.thresholds is not None:
            both = (
                self._rows_at(self.thresholds, "robust"),
                self._at_its_thresholds["at_thresholds"],
            )
            if any(map(is_notably_wider, *([x["high"] - x["low"] for x in y] for y in both))):
                names.append("Net benefit")
        if any("robust_is_wider" in row for row in self.differences):
            names.append("Difference in net benefit")
        return {"robust_note": f"{', '.join(names)}: {advice()}"} if names else {}

    def _against_the_first(self) -> dict[str, Any]:
        if not self.differences:
            return {}
        auc = {key: self.differences[0][key] for key in ("estimate", "low", "high", "note")}
        return {"auc_difference": auc, "differences": self.differences}

    def to_frame(self) -> "pd.DataFrame":
        """A row for each measure (`estimate`, `low`, `high`) and test (`statistic`, `pvalue`)."""
        import pandas as pd

        numbers = self.to_dict()
        rows = {**numbers["measures"], "mauc": {"estimate": self.mauc}, **numbers["tests"]}
        columns = ["estimate", "low", "high", "statistic", "df", "pvalue", "note"]
        table = pd.DataFrame(rows.values(), list(rows), columns)
        table["by_chance"] = pd.Series(self.by_chance, dtype=float)
        return table.fillna({"note": ""}).rename_axis("name")

    def manuscript_table(self) -> wording.Rows:
        return overviews.side_by_side({"Estimate (95% interval)": self.to_dict()})

    def contents(self, details: bool = False) -> Contents:
        numbers = self.to_dict()
        entry = Entry("The model", self.warnings, numbers, self.display)
        return Contents(self.facts, methods_paragraph(numbers, self.facts), entries=[entry])

    def __repr__(self) -> str:
        return wording.summary(self.to_dict())

    def _repr_html_(self) -> str:
        return wording.summary_html(self.to_dict())


def _follow_up(sample: Sample) -> dict[str, Any]:
    if not isinstance(sample, CensoredSample):
        return {}
    by_horizon = sample.time <= sample.horizon
    competing = int(np.count_nonzero((sample.status == COMPETING) & by_horizon))
    censored = int(sample.unknown.sum())
    counts = {
        "censored": censored,
        "competing": competing,
        "followed": sample.n - sample.events - censored - competing,
    }
    return {
        "follow_up": {
            "horizon": sample.horizon,
            **counts,
            "censoring_groups": sample.censoring_groups,
            **({"is_automatic": True} if sample.has_automatic_groups else {}),
            "resamples": sample.resamples,
        }
    }
