"""What a validation shows, in a clinician's words. None of them calls a model calibrated.

Each question has one source. Test A says whether the risks are too high or too low, the slope
whether they are too extreme, and the AUC whether they discriminate. The unified test says whether
there is any fault at all, and without its support the first two give only hints.
"""

import math
from collections import defaultdict

from mroc.data.doubts import SURVIVAL
from mroc.errors import counted, list_values
from mroc.numerics.logistic import REFUTED
from mroc.validation.number_text import LEVEL, Numbers, interval, percent, shown, small

FEW_EVENTS = 25
SLIGHT = 0.05  # O/E, or the slope, within this of 1


def verdict(result: Numbers) -> list[str]:
    sentences = [
        f"{SURVIVAL} All below takes them as risks." if result.get("looks_like_survival") else "",
        _level(result),
        _spread(result),
        _any_fault(result),
        _discrimination(result),
        _decisions(result),
        _caution(result),
    ]
    return [sentence for sentence in sentences if sentence]


def _pvalue(result: Numbers, name: str) -> float:
    test = result["tests"][name]
    return float(test.get("pvalue_holm", test["pvalue"]))


def _is_refuted(result: Numbers) -> bool:
    return bool(result["measures"]["intercept"]["note"] == REFUTED)


def _is_off_on_average(result: Numbers) -> bool:
    return _pvalue(result, "mean_calibration") < LEVEL


def _has_wrong_slope(result: Numbers) -> bool:
    slope = result["measures"]["slope"]
    return bool(slope["high"] < 1 or slope["low"] > 1) and not _point_the_wrong_way(result)


def _point_the_wrong_way(result: Numbers) -> bool:
    return bool(result["measures"]["auc"]["high"] < 0.5)


def _are(result: Numbers, ratio: float) -> str:
    is_a_hint = _pvalue(result, "unified") >= LEVEL and not _is_refuted(result)
    verb = "may be" if is_a_hint else "are"
    return f"The risks {verb} slightly" if abs(ratio - 1) < SLIGHT else f"The risks {verb}"


def _level(result: Numbers) -> str:
    observed = result["measures"]["observed_risk"]["estimate"]
    expected = result["expected_events"] / result["n"]
    facts = f"the model predicts {percent(expected, 1)}, and {percent(observed, 1)} is observed"
    if not _is_off_on_average(result):
        return f"The data do not show the risks to be too high or too low on average: {facts}."
    are = _are(result, result["measures"]["oe_ratio"]["estimate"])
    direction = "high" if expected > observed else "low"
    return f"{are} too {direction} on average, by {_points(abs(expected - observed))}: {facts}."


def _spread(result: Numbers) -> str:
    slope = result["measures"]["slope"]
    if math.isnan(slope["low"]):
        return (
            "These data cannot show whether the risks are too extreme or too timid: "
            f"{slope['note']}."
        )
    if _point_the_wrong_way(result):  # which the sentence on discrimination says
        return ""
    facts = f"(slope {_two(slope['estimate'])}, 95% interval {interval(slope, _two)}; ideally 1)"
    if not _has_wrong_slope(result):
        return f"The data do not show the risks to be too extreme or too timid {facts}."
    are = _are(result, slope["estimate"])
    if slope["high"] < 1:
        return f"{are} too extreme: they differ more between people than their outcomes do {facts}."
    return f"{are} too timid: they differ less between people than their outcomes do {facts}."


def _any_fault(result: Numbers) -> str:
    if _is_refuted(result):
        return "The model is refuted: it gives a risk of 0 or 1 to subjects with the other outcome."
    if math.isnan(pvalue := _pvalue(result, "unified")):
        return "The unified test is undefined for this sample."
    level = "at the 5% level"
    if "pvalue_holm" in result["tests"]["unified"]:
        level += " after Holm's correction"
    is_named = _is_off_on_average(result) or _has_wrong_slope(result)
    if pvalue < LEVEL:
        where = "" if is_named else " The calibration plot shows where it lies."
        return f"The unified test finds miscalibration {level}.{where}{_size(result)}"
    if _point_the_wrong_way(result) and not is_named:
        return f"The unified test is not significant {level}."
    if is_named:
        return (
            f"That is only a hint: the unified test, which looks for all faults at once, does not "
            f"confirm it {level}."
        )
    return (
        f"The unified test finds no evidence of miscalibration {level}. That does not show that "
        "the model is calibrated: a fault can go unseen among "
        f"{counted(result['events'], 'event')}."
    )


def _size(result: Numbers) -> str:
    if math.isnan(gap := result["measures"]["ici"]["estimate"]):
        return ""
    chance = small(100 * result["by_chance"]["ici"], 1)
    if gap <= result["by_chance"]["ici"]:
        return (
            f" These data are too few to show its size: the ICI is {_points(gap)}, and noise "
            f"alone gives up to {chance}."
        )
    return (
        f" A subject's risk is off by {_points(gap)} on average (the ICI), where chance alone "
        f"would give up to {chance}."
    )


def _discrimination(result: Numbers) -> str:
    auc = result["measures"]["auc"]
    if math.isnan(auc["low"]):
        return ""
    facts = (
        f"(AUC {_two(auc['estimate'], 0.5)}, 95% interval {interval(auc, lambda x: _two(x, 0.5))})"
    )
    if _point_the_wrong_way(result):
        return f"The risks point the wrong way: higher ones have fewer events {facts}."
    if auc["low"] <= 0.5:
        return (
            "The data do not show that the model discriminates, or tells who will have the event, "
            f"better than chance {facts}."
        )
    return (
        f"The model discriminates better than chance: in {auc['estimate']:.0%} of pairs, a subject "
        f"with the event has a higher risk than one without {facts}."
    )


def _decisions(result: Numbers) -> str:
    by_finding = defaultdict(list)
    for row in result.get("net_benefit", []):
        finding = "more net benefit than treating all or none"
        if row["model"] <= max(row["treat_all"], 0) + 1e-12:
            finding = (
                f"no more net benefit than treating {'all' if row['treat_all'] > 0 else 'none'}"
            )
        by_finding[finding].append(f"{100 * row['threshold']:g}%")
    findings = [f"{finding} at {list_values(at)}" for finding, at in by_finding.items()]
    return (
        f"In this cohort, treating by the model gives {'; and '.join(findings)}."
        if findings
        else ""
    )


def _caution(result: Numbers) -> str:
    unknown = result.get("follow_up", {}).get("censored", 0)
    fewer = min(result["events"], result["n"] - unknown - result["events"])
    if fewer >= FEW_EVENTS:
        return ""
    kind = "event" if fewer == result["events"] else "non-event"
    return f"With only {counted(fewer, kind)}, the intervals are rough, and may be too narrow."


def _points(gap: float) -> str:
    return f"{small(100 * gap, 1)} percentage points"


def _two(value: float, mark: float = 1) -> str:
    """Two decimals, or as many as keep the value on its side of the mark."""
    if not abs(value) < 1e6:
        return shown(value)
    texts = (f"{value:z.{digits}f}" for digits in range(2, 18))
    return next(text for text in texts if float(text) != mark or value == mark)
