"""A validation's findings, in a clinician's words. None of them calls a model calibrated."""

import math
from collections import defaultdict
from dataclasses import dataclass

from mroc.data.doubts import SURVIVAL
from mroc.errors import counted, list_values
from mroc.methods.table import label
from mroc.validation import claims
from mroc.validation.number_text import (
    Numbers,
    censored_in,
    interval,
    p_text,
    percent,
    shown,
    small,
)

FEW_EVENTS = 25
SLIGHT = 0.05  # O/E, or the slope, within this of 1
_MOST_URGENT = ["reversed", "differ", "miscalibrated", "too high", "too low", "too extreme"]
_MOST_URGENT += ["too timid", "harm", "mixed"]


@dataclass(frozen=True)
class Finding:
    """One statement of the verdict.

    Attributes
    ----------
    claim : str or None
        Such as "too high". It is None where the data show nothing, or only hint.
    sentence : str

    Examples
    --------
    >>> import mroc
    >>> mroc.validate([0, 0, 1, 1] * 25, [0.7, 0.9] * 50).findings["level"].claim
    'too high'
    """

    claim: str | None
    sentence: str


def findings_of(result: Numbers) -> dict[str, Finding]:
    """Those with a claim of a fault come first."""
    source, result = _source(result), claims.judged(result)
    found = {
        "calibration": Finding(claims.calibration(result), _calibration(result) + source),
        "level": Finding(claims.level(result), _level(result)),
        "spread": Finding(claims.spread(result), _spread(result)),
        "discrimination": Finding(claims.discrimination(result), _discrimination(result)),
    }
    if "net_benefit" in result:
        found["benefit"] = Finding(claims.benefit(result), _benefit(result))
    if "across_subgroups" in result:
        found["subgroups"] = subgroups_finding(result["across_subgroups"])
    urgency = {claim: place for place, claim in enumerate(_MOST_URGENT)}
    return dict(
        sorted(found.items(), key=lambda item: urgency.get(str(item[1].claim), len(urgency)))
    )


def _source(result: Numbers) -> str:
    if "automatic_groups" not in result:
        return ""
    groups = result["automatic_groups"]["follow_up"]["censoring_groups"]
    return (
        f" Since censoring depends on risk, all findings come from {groups} automatic censoring "
        "groups. The tables and plots have one, and are biased."
    )


def verdict(result: Numbers) -> list[str]:
    doubt = (
        f"{SURVIVAL} All below takes them as risks." if result.get("looks_like_survival") else ""
    )
    sentences = [finding.sentence for finding in findings_of(result).values()]
    return [sentence for sentence in (doubt, *sentences, caution(result)) if sentence]


def subgroups_finding(across: Numbers) -> Finding:
    claim = claims.subgroups(across)
    if math.isnan(across["pvalue"]):
        return Finding(None, "There are too few usable subgroups to say whether they differ.")
    ranges = " and ".join(
        f"{name} from {interval(across[measure], _two)}"
        for measure, name in {"oe_ratio": "O/E runs", "slope": "the slope"}.items()
        if not math.isnan(across[measure]["low"])
    )
    opening = "The subgroups differ" if claim else "The data do not show that the subgroups differ"
    words = [f"{opening} in calibration (Cochran's Q, {p_text(across['pvalue'])}): {ranges}."]
    if across["failing"]:
        words.append(f"The model fails its own test in {list_values(across['failing'])}.")
    for row in (x for x in across.get("pooled", []) if x["measure"] == "oe_ratio"):
        if expected := interval(
            {"low": row["prediction_low"], "high": row["prediction_high"]}, _two
        ):
            words.append(f"In a new centre, expect an O/E of roughly {expected}.")
    return Finding(claim, " ".join(words))


def _differ(result: Numbers) -> bool:
    """Then a result for the whole cohort is an average, and must not reassure."""
    return "across_subgroups" in result and bool(claims.subgroups(result["across_subgroups"]))


def _calibration(result: Numbers) -> str:
    if claims.is_refuted(result):
        return "The model is refuted: it gives a risk of 0 or 1 to subjects with the other outcome."
    test, _, family = claims.decider(result)
    name = "The unified test" if test == "unified" else f"The test “{label(test)}”"
    level = "at the 5% level"
    if family > 1 or "pvalue_holm" in result["tests"][test]:
        level += " after Holm's correction" + (f" for {family} tests" if family > 1 else "")
    is_named = claims.level_hint(result) or claims.spread_hint(result)
    if claims.calibration(result):
        where = "" if is_named else " The calibration plot shows where it lies."
        return f"{name} finds miscalibration {level}.{where}{_size(result)}"
    if _differ(result):
        return (
            "The test of the whole cohort averages over the subgroups, and so hides their faults."
        )
    name = name if family == 1 else "Neither the unified test nor any that was named"
    if is_named or claims.discrimination(result) == "reversed":
        return f"{name} is {'not ' * (family == 1)}significant {level}."
    return (
        f"{name} finds {'no ' * (family == 1)}evidence of miscalibration {level}. That does not "
        "show that the model is calibrated: a fault can go unseen among "
        f"{counted(result['events'], 'event')}."
    )


def _level(result: Numbers) -> str:
    observed = result["measures"]["observed_risk"]["estimate"]
    expected, ratio = result["expected_events"] / result["n"], result["measures"]["oe_ratio"]
    facts = f"the model predicts {percent(expected, 1)}, and {percent(observed, 1)} is observed"
    size = f", by {_points(abs(expected - observed))}"
    if row := claims.pooled(result, "oe_ratio"):
        ratio, size, facts = row, "", f"{facts} {_pooled('O/E', row)}"
    if hint := claims.level_hint(result):
        words = f"{_are(claims.level(result), ratio)} {hint} on average{size}: {facts}."
        if claims.calibration(result) and not claims.level(result):
            return f"{words} That is only a hint: the risks' wrong spread could explain it."
        return words + _only_a_hint(claims.level(result))
    if _differ(result):
        return f"Over all subgroups, {facts}."
    return f"The data do not show the risks to be too high or too low on average: {facts}."


def _spread(result: Numbers) -> str:
    slope, row = result["measures"]["slope"], claims.pooled(result, "slope")
    if math.isnan(slope["low"]):
        why = slope["note"]
        return f"These data cannot show whether the risks are too extreme or too timid: {why}."
    facts = f"(slope {_two(slope['estimate'])}, 95% interval {interval(slope, _two)}; ideally 1)"
    facts = _pooled("slope", row) if row else facts
    if claims.discrimination(result) == "reversed":
        return f"Since the risks point the wrong way, their spread means little {facts}."
    if hint := claims.spread_hint(result):
        return (
            f"{_are(claims.spread(result), row or slope)} {hint}: they differ "
            f"{'more' if hint == 'too extreme' else 'less'} between people than their outcomes do "
            f"{facts}.{_only_a_hint(claims.spread(result))}"
        )
    if _differ(result):
        return f"The spread of the risks is an average over the subgroups too {facts}."
    return f"The data do not show the risks to be too extreme or too timid {facts}."


def _pooled(name: str, row: Numbers) -> str:
    limits = interval({"low": row["wider_low"], "high": row["wider_high"]}, _two)
    return f"(pooled {name} {_two(row['estimate'])}, 95% interval {limits})"


def _are(claim: str | None, ratio: Numbers) -> str:
    slightly = " slightly" if abs(ratio["estimate"] - 1) < SLIGHT else ""
    return f"The risks {'are' if claim else 'may be'}{slightly}"


def _only_a_hint(claim: str | None) -> str:
    return (
        "" if claim else " That is only a hint: the test of all faults at once does not confirm it."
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
    auc, claim = result["measures"]["auc"], claims.discrimination(result)
    if math.isnan(auc["low"]):
        return f"These data cannot show whether the model discriminates: {auc['note']}."
    facts = (
        f"(AUC {_two(auc['estimate'], 0.5)}, 95% interval {interval(auc, lambda x: _two(x, 0.5))})"
    )
    if claim == "reversed":
        return f"The risks point the wrong way: higher ones have fewer events {facts}."
    if not claim:
        return (
            "The data do not show that the model discriminates, or tells who will have the event, "
            f"better than chance {facts}."
        )
    return (
        f"The model discriminates better than chance: in {auc['estimate']:.0%} of pairs, a subject "
        f"with the event has a higher risk than one without {facts}."
    )


def _benefit(result: Numbers) -> str:
    at: dict[str | None, list[str]] = defaultdict(list)
    for row in result["net_benefit"]:
        gap = shown(row["model"] - max(row["treat_all"], 0), 4, "+")
        at[row["shows"]].append(
            f"{100 * row['threshold']:g}%" + ("" if row["shows"] else f" ({gap})")
        )
    words = {
        "harm": "Treating by the model does harm at {}: treating all, or none, would do better.",
        "benefit": "Treating by the model gives more net benefit than treating all or none at {}.",
        None: "The data do not settle whether the model beats the better of treating all and none, "
        "by the net benefit in brackets, at {}.",
    }
    return " ".join(
        text.format(list_values(at[shows])) for shows, text in words.items() if at[shows]
    )


def caution(result: Numbers) -> str:
    unknown = censored_in(result)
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
