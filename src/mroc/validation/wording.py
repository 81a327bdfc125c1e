"""A validation's numbers as rows of text, for the terminal, the page and notebooks alike."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from html import escape

from mroc.errors import counted
from mroc.methods.mroc import RESOLUTION
from mroc.methods.table import EXACT, label, output_of
from mroc.validation.number_text import (
    SMALLEST_SHOWN,
    Numbers,
    censored_in,
    interval,
    p_text,
    percent,
    shown,
    small,
)
from mroc.validation.verdict import verdict

Rows = list[tuple[str, ...]]

MEASURE_HEADINGS = "Measure", "Estimate", "95% interval", "Meaning"
TEST_HEADINGS = "Test", "Statistic", "p-value"
_AT_THRESHOLDS = {
    "sensitivity": "Sensitivity",
    "specificity": "Specificity",
    "ppv": "Positive predictive value",
    "npv": "Negative predictive value",
    "flagged": "Share flagged",
    "net_benefit": "Net benefit",
}
_SPELLINGS: dict[str, Callable[[float], str]] = {
    "plain": shown,
    "percent": percent,
    "small": small,
    "score": partial(small, decimals=4),
}


def floor_of(test: str, result: Numbers) -> float:
    """The bound to show in place of a smaller p-value."""
    if test not in EXACT.outputs:
        return SMALLEST_SHOWN
    floor: float = 1 / result["n_draws"] if result["n_draws"] else RESOLUTION
    p_a, p_b, p = (result["tests"][name]["pvalue"] for name in EXACT.outputs)
    if test == "unified" and min(p_a, p_b) < floor:  # built on a bound, it is one too
        return max(floor, float(p) * 1.001)
    return floor


def subjects(result: Numbers) -> str:
    if not (imputations := result.get("imputations")):
        return _counts(result)
    text = f"{_counts(result)} The results are pooled over {imputations['count']} imputations."
    if shares := imputations["missing_information"]:
        most = max(shares, key=shares.get)
        text += f" The share of missing information is up to {shares[most]:.0%} ({label(most)})."
    return text


def _counts(result: Numbers) -> str:
    text = f"{counted(result['n'], 'subject')}, with {counted(result['events'], 'event')}"
    if not (counts := result.get("follow_up")):
        return f"{text}."
    competing = f"{counts['competing']:,} had a competing event, " if counts["competing"] else ""
    text += (
        f" by the horizon of {counts['horizon']:g}. Of the others, {_were(counts['censored'])} "
        f"censored before it, {competing}and {_were(counts['followed'])} still followed at it."
    )
    if counts["censored"]:
        groups = counts["censoring_groups"]
        text += " Censoring is assumed to be independent of the outcome"
        text += f" within each of {groups} groups of risk." if groups > 1 else " and of the risk."
    return text


def _were(count: int) -> str:
    return "1 was" if count == 1 else f"{count:,} were"


def estimates(result: Numbers) -> Rows:
    rows: Rows = []
    for name, measure in result["measures"].items():
        spell, meaning = _SPELLINGS[output_of(name).spelling], output_of(name).meaning
        if name == "observed_risk":
            meaning = f"{percent(result['expected_events'] / result['n'])} expected"
        if name == "auc" and "follow_up" in result:
            meaning = "time-dependent, at the horizon; 0.5 is chance"
        if name in result.get("by_chance", {}):
            meaning += f"; by chance up to {small(result['by_chance'][name])}"
        if math.isnan(measure["estimate"]):
            rows.append((label(name), "left out", "", measure["note"]))
        else:
            rows.append(
                (label(name), spell(measure["estimate"]), interval(measure, spell), meaning)
            )
        rows += _differences(result, name)
        if name == "auc":
            rows += _areas(result)
    return rows


def _differences(result: Numbers, name: str) -> Rows:
    signed = partial(shown, decimals=3 if name == "auc" else 4, sign="+")
    return [
        (
            f"Difference in {label(name)}",
            signed(gap["estimate"]),
            interval(gap, signed),
            "this model less the first",
        )
        for gap in result.get("differences", [])
        if gap["measure"] == name
    ]


def _areas(result: Numbers) -> Rows:
    rows: Rows = [("mAUC", shown(result["mauc"]), "", "the AUC if the risks were calibrated")]
    signed = partial(shown, sign="+")
    if "development_auc" in result:
        rows += [
            ("Development AUC", shown(result["development_auc"]), "", ""),
            ("Change from case-mix", signed(result["case_mix"]), "", "mAUC - development AUC"),
            ("The rest of the change", signed(result["rest"]), "", "AUC - mAUC"),
        ]
    return rows


def intercept_caveat(result: Numbers) -> str:
    """The robust interval assumes no slope, and with censoring nor does the bootstrap's."""
    if "intervals" in result:
        return ""
    if censored_in(result) or not result["measures"]["slope"]["high"] < 1:
        return ""
    return "The intercept's interval assumes a slope of 1. Below that, it may be too narrow."


def footnotes(result: Numbers) -> list[str]:
    measures = {k: x for k, x in result["measures"].items() if not math.isnan(x["estimate"])}
    by_note = defaultdict(list)
    for name, measure in measures.items():
        by_note[measure["note"]].append(label(name))
    notes = [f"{', '.join(names)}: {note}." for note, names in by_note.items() if note]
    notes += filter(None, [result.get("robust_note"), intercept_caveat(result)])
    if "imputations" in result:
        notes.append("Test statistics, and measures without an interval, are means of imputations.")
    if "ici" in measures:
        notes.append(
            "ICI, E90 and Emax have no interval. Noise alone makes them positive: with a "
            "calibrated model, 95% of such cohorts stay under the value given as by chance."
        )
    return notes


def tests(result: Numbers) -> Rows:
    """The headline comes first."""
    rows: Rows = []
    for name in sorted(result["tests"], key=lambda name: name != "unified"):
        test, floor = result["tests"][name], floor_of(name, result)
        value = test["statistic"]
        statistic = f"{value:.4g}" if math.isfinite(value) else shown(value)
        if form := output_of(name).statistic:
            statistic = form.format(statistic)
        elif test.get("df", math.nan) >= 0:
            statistic += f" on {test['df']:.3g} df"
        p = p_text(test["pvalue"], floor)
        if "pvalue_holm" in test:
            # An unresolved p-value stays a bound when it is multiplied.
            is_bound = test["pvalue"] < floor
            bound = min(max(floor * test["family_size"], test["pvalue_holm"] * 1.001), 1)
            p += ", " + p_text(test["pvalue_holm"], bound if is_bound else floor, "Holm p")
        rows.append((label(name), statistic, p))
    return rows


def aligned(rows: Rows) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def filled(texts: Sequence[str]) -> str:
    return "\n".join(textwrap.fill(text, 88) for text in texts)


def summary(result: Numbers) -> str:
    headline, *others = aligned(tests(result)).splitlines()
    measures = [aligned([MEASURE_HEADINGS, *estimates(result)]), filled(footnotes(result))]
    parts = [
        filled([subjects(result), *verdict(result)]),
        "\n".join(measures).rstrip(),
        aligned(threshold_rows(result)),
        "\n".join([headline, *others[:2]]),
    ]
    if others[2:]:
        use = "which count in the verdict" if result.get("named_tests") else "for comparison only"
        parts.append("\n".join([f"Other tests, {use}:", *others[2:]]))
    return "\n\n".join(filter(None, parts))


def html_table(rows: Rows) -> str:
    def line(cells: tuple[str, ...], tag: str) -> str:
        parts = (f'<{tag} style="text-align: left">{escape(x)}</{tag}>' for x in cells)
        return f"<tr>{''.join(parts)}</tr>"

    body = "".join(line(row, "td") for row in rows[1:])
    return f'<table class="mathjax_ignore">{line(rows[0], "th")}{body}</table>' if rows else ""


def html_paragraph(sentences: Sequence[str]) -> str:
    return f'<p class="mathjax_ignore">{escape(" ".join(sentences))}</p>'


def summary_html(result: Numbers) -> str:
    return (
        html_paragraph([subjects(result), *verdict(result)])
        + html_table([MEASURE_HEADINGS, *estimates(result)])
        + html_paragraph(footnotes(result))
        + html_table(threshold_rows(result))
        + html_table([TEST_HEADINGS, *tests(result)])
    )


def threshold_rows(numbers: Numbers) -> Rows:
    """With headings: a column for each of a few thresholds."""
    by_measure: dict[str, list[str]] = defaultdict(list)
    for row in numbers.get("at_thresholds", []):
        spell = partial(shown, decimals=4) if row["measure"] == "net_benefit" else "{:.1%}".format
        by_measure[_AT_THRESHOLDS[row["measure"]]].append(bracketed(row, spell))
    for gap in numbers.get("differences", []):
        if gap["measure"] == "net_benefit":
            by_measure["Difference in net benefit"].append(
                bracketed(gap, partial(shown, decimals=4, sign="+"))
            )
    if not 0 < len(asked := numbers.get("net_benefit", [])) <= 10:
        return []
    by_measure["Net benefit of treating all"] = [shown(x["treat_all"], 4) for x in asked]
    headings = "Flagged at a risk of", *(f"{100 * x['threshold']:g}%" for x in asked)
    return [headings, *((name, *cells) for name, cells in by_measure.items())]


def bracketed(measure: Numbers, spell: Callable[[float], str] = shown) -> str:
    if math.isnan(measure["estimate"]):
        return "undefined"
    limits = interval(measure, spell)
    return spell(measure["estimate"]) + (f" ({limits})" if limits else "")
