"""What a validation may claim. None is no claim.

Each claim has one statistical source. Other results can hold a claim back, but never make one.
A false claim should be made in at most 5% of cohorts. docs/error-rates.md counts how often it is.
"""

import math
from typing import NamedTuple

from mroc.numerics.logistic import REFUTED
from mroc.validation.number_text import LEVEL, Numbers, censored_in


class Decider(NamedTuple):
    """The test of calibration with the smallest p-value, after Holm's correction."""

    test: str
    pvalue: float
    family: int


def judged(result: Numbers) -> Numbers:
    """The numbers on which claims rest. Those of one censoring group may be known to be biased."""
    found: Numbers = result.get("automatic_groups", result)
    return found


def headline(result: Numbers) -> str:
    """The unified test. Where that is undefined, A is all there is."""
    return "mean_calibration" if math.isnan(pvalue_of(result, "unified")) else "unified"


def decider(result: Numbers) -> Decider:
    """Among the headline test and any that the user named."""
    names = headline(result), *result.get("named_tests", ())
    family = {name: pvalue_of(result, name) for name in names}
    family = {name: pvalue for name, pvalue in family.items() if not math.isnan(pvalue)}
    test = min(family, key=family.__getitem__)
    return Decider(test, min(len(family) * family[test], 1), len(family))


def calibration(result: Numbers) -> str | None:
    return "miscalibrated" if is_refuted(result) or decider(result).pvalue < LEVEL else None


def level(result: Numbers) -> str | None:
    is_confirmed = calibration(result) and not _may_be_from_spread(result)
    return level_hint(result) if pooled(result, "oe_ratio") or is_confirmed else None


def _may_be_from_spread(result: Numbers) -> bool:
    """Risks that are too extreme give A's null too little variance. The data's own must agree."""
    if not result["measures"]["slope"]["high"] < 1:
        return False
    if censored_in(result):
        ratio = result["measures"]["oe_ratio"]
        return bool(ratio["low"] <= 1 <= ratio["high"])
    return bool(result["t_test"]["pvalue"] >= LEVEL)


def spread(result: Numbers) -> str | None:
    return spread_hint(result) if pooled(result, "slope") or calibration(result) else None


def level_hint(result: Numbers) -> str | None:
    """By test A; or by the pooled O/E, since A ignores the centres."""
    if row := pooled(result, "oe_ratio"):
        return _side(row["wider_low"], row["wider_high"], 1, "too high", "too low")
    if not pvalue_of(result, "mean_calibration") < LEVEL:
        return None
    observed = result["n"] * result["measures"]["observed_risk"]["estimate"]
    return "too high" if result["expected_events"] > observed else "too low"


def spread_hint(result: Numbers) -> str | None:
    """By the slope's interval. Of risks that point the wrong way, there is nothing to say."""
    if discrimination(result) == "reversed":
        return None
    if row := pooled(result, "slope"):
        return _side(row["wider_low"], row["wider_high"], 1, "too extreme", "too timid")
    slope = result["measures"]["slope"]
    return _side(slope["low"], slope["high"], 1, "too extreme", "too timid")


def discrimination(result: Numbers) -> str | None:
    auc = result["measures"]["auc"]
    return _side(auc["low"], auc["high"], 0.5, "reversed", "better than chance")


def benefit(result: Numbers) -> str | None:
    shown = {row["shows"] for row in result["net_benefit"]} - {None}
    return "mixed" if len(shown) > 1 else next(iter(shown), None)


def subgroups(across: Numbers) -> str | None:
    return "differ" if across["pvalue"] < LEVEL else None


def pooled(result: Numbers, measure: str) -> Numbers | None:
    """Its row, if the user asked for pooling and the centres allow it."""
    rows = result.get("across_subgroups", {}).get("pooled", [])
    return next((x for x in rows if x["measure"] == measure and not math.isnan(x["low"])), None)


def pvalue_of(result: Numbers, name: str) -> float:
    """A subgroup's is corrected for the number of subgroups."""
    test = result["tests"][name]
    return float(test.get("pvalue_holm", test["pvalue"]))


def is_refuted(result: Numbers) -> bool:
    return bool(result["measures"]["intercept"]["note"] == REFUTED)


def _side(low: float, high: float, mark: float, below: str, above: str) -> str | None:
    return below if high < mark else above if low > mark else None
