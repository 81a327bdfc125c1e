"""What a validation shows, in a clinician's words. None of them calls a model calibrated."""

import math

from mroc.numerics.logistic import REFUTED
from mroc.validation.formatting import LEVEL, Numbers, interval, percent, shown

FEW_EVENTS = 25


def verdict(result: Numbers) -> list[str]:
    return [
        text for text in (_level(result), _spread(result), _test(result), _caution(result)) if text
    ]


def _level(result: Numbers) -> str:
    """Too high or too low, by the interval of O/E."""
    ratio, observed = result["measures"]["oe_ratio"], result["measures"]["observed_risk"]
    expected = result["expected_events"] / result["n"]
    facts = (
        f"the model predicts {percent(expected, 1)}, and {percent(observed['estimate'], 1)} is "
        "observed"
    )
    if math.isnan(ratio["low"]):
        return f"On average {facts}."
    facts += (
        f" (observed / expected {_two(ratio['estimate'])}, 95% interval {interval(ratio, _two)})"
    )
    if ratio["high"] < 1 or ratio["low"] > 1:
        return f"The risks are too {'high' if ratio['high'] < 1 else 'low'} on average: {facts}."
    return f"The data do not show the risks to be too high or too low on average: {facts}."


def _spread(result: Numbers) -> str:
    """Too extreme or too timid, by the interval of the slope."""
    slope = result["measures"]["slope"]
    if math.isnan(slope["low"]):
        return (
            "These data cannot show whether the risks are too extreme or too timid: "
            f"{slope['note']}."
        )
    facts = f"(slope {_two(slope['estimate'])}, 95% interval {interval(slope, _two)}; ideally 1)"
    if slope["high"] < 0:
        return f"The risks point the wrong way: higher ones have fewer events {facts}."
    if slope["high"] < 1:
        return (
            "The risks are too extreme: they differ more between people than their outcomes bear "
            f"out {facts}."
        )
    if slope["low"] > 1:
        return f"The risks are too timid: they differ less between people than they should {facts}."
    return f"The data do not show the risks to be too extreme or too timid {facts}."


def _test(result: Numbers) -> str:
    tests = result["tests"]
    p = {name: test.get("pvalue_holm", test["pvalue"]) for name, test in tests.items()}
    level = "at the 5% level"
    if "pvalue_holm" in tests["unified"]:
        level += " after Holm's correction"
    is_more = (
        result["measures"]["observed_risk"]["estimate"] * result["n"] > result["expected_events"]
    )
    direction = "more" if is_more else "fewer"
    findings = {
        "mean_calibration": f"there are {direction} events than the model expects",
        "roc_equality": "the ROC curve is further than chance explains from the one that the "
        "risks imply (the mROC)",
    }
    found = " and ".join(text for name, text in findings.items() if p[name] < LEVEL)
    if result["measures"]["intercept"]["note"] == REFUTED:
        return "The model is refuted: it gives a risk of 0 or 1 to subjects with the other outcome."
    if math.isnan(p["unified"]):
        mean = found or "the data can neither confirm nor refute it"
        return f"The unified test is undefined for this sample. As for the mean risk, {mean}."
    if p["unified"] < LEVEL:
        return f"The unified test finds miscalibration {level}{': ' if found else ''}{found}."
    return (
        f"The unified test finds no evidence of miscalibration {level}. That does not show that "
        f"the model is calibrated: a fault can go unseen among {result['events']:,} events."
    )


def _caution(result: Numbers) -> str:
    unknown = result.get("follow_up", {}).get("censored", 0)
    fewer = min(result["events"], result["n"] - unknown - result["events"])
    if fewer >= FEW_EVENTS:
        return ""
    kind = "events" if fewer == result["events"] else "non-events"
    return f"With only {fewer} {kind}, the intervals are rough, and may be too narrow."


def _two(value: float) -> str:
    """Two decimals, or as many as keep the value on its side of 1."""
    if not abs(value) < 1e6:
        return shown(value)
    texts = (f"{value:.{digits}f}" for digits in range(2, 18))
    return next(text for text in texts if float(text) != 1 or value == 1)
