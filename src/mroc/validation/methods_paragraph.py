"""A paragraph for a manuscript, which describes the analysis that was done and no other."""

from collections.abc import Mapping, Sequence

from mroc import __version__
from mroc.errors import list_values
from mroc.methods.table import label
from mroc.validation.number_text import Numbers, censored_in


def methods_paragraph(numbers: Numbers, facts: Mapping[str, str], more: Sequence[str] = ()) -> str:
    has_curve = numbers["measures"]["ici"]["estimate"] >= 0
    curve = (
        ", and by a smooth curve (logistic regression on a natural cubic spline of the logit of "
        "risk, with up to four knots)"
    )
    text = [
        facts.get("Rows", ""),
        "We assessed calibration by the ratio of observed to expected events, by the calibration "
        f"intercept and slope{curve if has_curve else ''}.",
        f"We tested it by the unified model-based ROC (mROC) test, against {_null(numbers)}.",
    ]
    if named := [label(name) for name in numbers.get("named_tests", ()) if name != "unified"]:
        text.append(f"Holm's method joined it with these tests: {', '.join(named)}.")
    thresholds = [f"{100 * row['threshold']:g}%" for row in numbers.get("net_benefit", [])]
    text += [
        "We assessed discrimination by the area under the ROC curve (AUC), overall accuracy by "
        "the Brier score, and clinical usefulness by net benefit"
        + (f" at risks of {list_values(thresholds)}." if thresholds else "."),
        _intervals(numbers),
        _automatic_groups(numbers),
        _imputations(numbers),
        *more,
        f"We used the Python package mroc, version {__version__}.",
    ]
    return " ".join(filter(None, text))


def _automatic_groups(numbers: Numbers) -> str:
    if "automatic_groups" not in numbers:
        return ""
    count = numbers["automatic_groups"]["follow_up"]["censoring_groups"]
    return f"Since censoring depended on risk, our conclusions rest on {count} groups of risk."


def _imputations(numbers: Numbers) -> str:
    if "imputations" not in numbers:
        return ""
    return (
        f"We analysed each of {numbers['imputations']['count']} imputations, and pooled estimates "
        "by Rubin's rules and p-values by the D2 rule."
    )


def _null(numbers: Numbers) -> str:
    simulated = f"{numbers['n_draws']:,} sets of outcomes simulated from the predicted risks"
    if numbers["method"] == "exact":
        return simulated
    return "its large-sample distribution" + (f", from {simulated}" if numbers["n_draws"] else "")


def _intervals(numbers: Numbers) -> str:
    if not censored_in(numbers):
        if "intervals" in numbers:
            return (
                "We used robust 95% intervals: the wider of Wald's and the HC3 sandwich for the "
                "intercept and slope, a sandwich for O/E, DeLong's on the logit scale with "
                "Student's t for the AUC, and added terms for net benefit."
            )
        return (
            "The 95% intervals are Wilson's for the observed risk, DeLong's for the AUC, Wald's "
            "for the intercept and slope, and by the delta method otherwise."
        )
    follow_up = numbers["follow_up"]
    groups = follow_up["censoring_groups"]
    within = f", estimated within {groups} groups of predicted risk" if groups > 1 else ""
    within += ", whose number was chosen automatically" * follow_up.get("is_automatic", False)
    competing = "; competing events counted as non-events" if follow_up["competing"] else ""
    return (
        f"Subjects whose outcome at time {follow_up['horizon']:g} was known were weighted by the "
        f"inverse of the Kaplan-Meier probability of remaining uncensored{within}{competing}. The "
        "test for censored outcomes is the software's extension of the published one. The 95% "
        f"intervals come from {follow_up['resamples']:,} bootstrap samples. The AUC is "
        "time-dependent: it sets events by that time against all other subjects."
    )
