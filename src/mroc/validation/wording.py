"""A validation's numbers in words, for the terminal, the page and the figures alike."""

import math
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np

from mroc.methods import EXACT, label

Numbers = Mapping[str, Any]  # as from `Validation.to_dict`

LEVEL = 0.05
_SMALLEST_SHOWN = 1e-5


def p_text(pvalue: float, floor: float = _SMALLEST_SHOWN, name: str = "p") -> str:
    """ "p = 0.012", or "p < 0.00001" for what is too small to resolve."""
    if math.isnan(pvalue):
        return f"{name} undefined"
    if pvalue < floor:
        return f"{name} < {_round_up(min(floor, 1))}"
    digits = max(2, 1 - math.floor(math.log10(pvalue)))
    while pvalue < LEVEL <= round(pvalue, digits):  # 0.0496 must not pass for 0.050
        digits += 1
    return f"{name} = {pvalue:.{digits}f}"


def percent(share: float, decimals: int = 2) -> str:
    """With more decimals where a small share, or its complement, would otherwise be lost."""
    return f"{share:.{_decimals(100 * min(share, 1 - share), decimals)}%}"


def _decimals(value: float, least: int) -> int:
    """Enough for two significant digits."""
    return max(least, min(1 - math.floor(math.log10(value)), 12)) if 0 < value < math.inf else least


def floor_of(test: str, result: Numbers) -> float:
    """The bound to show in place of a smaller p-value."""
    if test not in EXACT.labels:
        return _SMALLEST_SHOWN
    floor: float = 1 / result["n_draws"]
    p_a, p_b, p = (result["tests"][name]["pvalue"] for name in EXACT.labels)
    if test == "unified" and min(p_a, p_b) < floor:  # built on a bound, it is one too
        return max(floor, float(p) * 1.001)
    return floor


def estimates(result: Numbers) -> list[tuple[str, str]]:
    n, events, expected = result["n"], result["events"], result["expected_events"]
    low, high = result["auc_interval"]
    interval = "" if math.isnan(low) else f" (95% DeLong interval {low:.3f} to {high:.3f})"
    ratio = f" (O/E {events / expected:.2f})" if expected else ""
    rows = [
        ("Subjects", f"{n:,}, with {events:,} events"),
        (
            "Observed, expected",
            f"{percent(events / n)} observed, {percent(expected / n)} expected{ratio}",
        ),
        ("AUC", _shown(result["auc"]) + interval),
        ("mAUC", _shown(result["mauc"]) + " (the AUC that calibrated risks would give here)"),
    ]
    if "development_auc" in result:
        rows += [
            ("Development AUC", _shown(result["development_auc"])),
            (
                "Change from case-mix",
                _shown(result["case_mix"], "+.3f") + " (mAUC - development AUC)",
            ),
            ("The rest of the change", _shown(result["rest"], "+.3f") + " (AUC - mAUC)"),
        ]
    intercept = _shown(result["intercept_slope_fixed"])
    return [
        *rows,
        ("Calibration intercept", f"{intercept} (with the slope fixed at 1; ideally 0)"),
        ("Calibration slope", f"{_shown(result['slope'])} (ideally 1)"),
        ("Brier score", _shown(result["brier"], f".{_decimals(result['brier'], 4)}f")),
    ]


def tests(result: Numbers) -> list[tuple[str, str, str]]:
    rows = []
    for name, test in result["tests"].items():
        statistic = _shown(test["statistic"], ".4g")
        if test.get("df", math.nan) >= 0:
            statistic += f" on {test['df']:.3g} df"
        floor = floor_of(name, result)
        p = p_text(test["pvalue"], floor)
        if "pvalue_holm" in test:
            # An unresolved p-value stays a bound when it is multiplied.
            is_bound = test["pvalue"] < floor
            bound = min(max(floor * test["family_size"], test["pvalue_holm"] * 1.001), 1)
            p += ", " + p_text(test["pvalue_holm"], bound if is_bound else floor, "Holm p")
        rows.append((label(name), statistic, p))
    return rows


def interpretation(result: Numbers) -> str:
    p = {name: test.get("pvalue_holm", test["pvalue"]) for name, test in result["tests"].items()}
    level = "at the 5% level" + (
        " after Holm's correction" * ("pvalue_holm" in result["tests"]["unified"])
    )
    direction = "more" if result["events"] > result["expected_events"] else "fewer"
    findings = {
        "mean_calibration": f"there are {direction} events than the model expects",
        "roc_equality": "the ROC curve departs from the mROC by more than chance explains",
    }
    found = " and ".join(text for name, text in findings.items() if p[name] < LEVEL)
    if math.isinf(result["tests"]["likelihood_ratio"]["statistic"]):
        return "The model is refuted: it gives a risk of 0 or 1 to subjects with the other outcome."
    if math.isnan(p["unified"]):
        mean = f", {found}" if found else ", the data can neither confirm nor refute it"
        return f"The unified test is undefined for this sample. As for the mean risk{mean}."
    if p["unified"] < LEVEL:
        return f"The unified test finds miscalibration {level}{': ' if found else ''}{found}."
    others = [label(name) for name, pvalue in p.items() if pvalue < LEVEL]
    rest = f", and these tests do find some: {', '.join(others)}" if others else ""
    return (
        f"The unified test finds no evidence of miscalibration {level}. That does not show that "
        f"the model is calibrated: a fault can go unseen among {result['events']:,} events{rest}."
    )


def overview(results: Mapping[str, Numbers]) -> list[tuple[str, ...]]:
    """Headings, and a line for each of several results."""
    rows: list[tuple[str, ...]] = [("", "n", "Events", "AUC", "mAUC", "Brier", label("unified"))]
    for title, result in results.items():
        found = ("", "", "", "too small to test")
        if result["tests"]:
            p = next(p for name, _, p in tests(result) if name == label("unified"))
            found = _shown(result["auc"]), _shown(result["mauc"]), _shown(result["brier"], ".4f"), p
        rows.append((title, f"{result['n']:,}", f"{result['events']:,}", *found))
    return rows


def summary(result: Numbers) -> str:
    lines = [f"{name:<24}{value}" for name, value in estimates(result)]
    lines += ["", *(f"{name:<24}{statistic:<20}{p}" for name, statistic, p in tests(result))]
    return "\n".join([*lines, "", textwrap.fill(interpretation(result), 88)])


def _shown(value: float, style: str = ".3f") -> str:
    return (
        "undefined"
        if math.isnan(value)
        else "infinite"
        if math.isinf(value)
        else f"{value:{style}}"
    )


def _round_up(bound: float) -> str:
    unit = 10 ** (math.floor(math.log10(bound)) - 1)
    rounded = math.ceil(bound / unit - 1e-9) * unit
    return np.format_float_positional(rounded, precision=2, fractional=False, trim="-")
