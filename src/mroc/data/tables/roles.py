"""A table's columns in the roles that a validation gives them: risks, times and subgroups."""

import shlex

import pandas as pd

from mroc.data.columns import clip_rounding, is_no_risk
from mroc.data.sample import NO_SUBGROUP, Floats, Mask
from mroc.data.tables.numbers import look_like_codes
from mroc.data.tables.table import Table
from mroc.errors import InputError, list_values, spelling, warn

MAX_SUBGROUPS = 100


def declare_codes() -> str:
    """What to do with a code for missing."""
    return (
        "say so with --missing VALUE and --drop-missing"
        if spelling() == "command"
        else "drop those rows"
    )


def read_risks(table: Table, name: str, scale: str) -> Floats:
    """The risks; or on the logit scale, the logits."""
    place = f"{table.file}: column {name!r}"
    if scale == "logit":
        if table.cells.columns[name].str.endswith("%").any():
            raise InputError(f"{place} holds percentages, not logits. Leave out --scale.")
        logits = table.measurements(name, declare_codes())
        if len(logits) >= 20 and not is_no_risk(logits).any():
            warn(f"{place} lies from 0 to 1. If it holds risks, leave out --scale logit.")
        return logits
    risk = table.numbers(name, percent=scale == "percent")
    if (wrong := is_no_risk(risk)).any():
        table.refuse(name, wrong, _why_no_risk(risk, wrong, scale))
    if scale == "percent" and risk.max() <= 0.01:
        warn(
            f"{place} reaches only {risk.max():.2%}. If it holds risks, leave out --scale percent."
        )
    return clip_rounding(risk, f"{place}: ")


def _why_no_risk(risk: Floats, wrong: Mask, scale: str) -> str:
    mend = f"Correct it, or if it is a code for missing, {declare_codes()}."
    if scale == "percent":
        return f"is not a percentage from 0 to 100. {mend}"
    if look_like_codes(risk)[wrong].all():
        return f"is not a risk from 0 to 1. {mend}"
    rescale = "percentages or logits, say so with --scale percent or --scale logit."
    if wrong.mean() < 0.2:
        return f"is not a risk from 0 to 1, though most are. {mend} Only if all are {rescale}"
    return f"is not a risk from 0 to 1. If the column holds {rescale}"


def read_times(table: Table, name: str) -> Floats:
    times = table.measurements(name, declare_codes())
    if (times < 0).any():
        table.refuse(
            name,
            times < 0,
            f"is a negative time. Correct it, or if it is a code, {declare_codes()}.",
        )
    return times


def read_subgroups(table: Table, name: str) -> dict[str, Mask]:
    labels = table.with_distinct_labels().names(name)
    if (count := labels.nunique()) > MAX_SUBGROUPS:
        raise InputError(
            f"{table.file}: column {name!r} has {count:,} values; the limit is {MAX_SUBGROUPS} "
            "subgroups. Group its values first."
        )
    for label in labels[table.missing(name) & (labels != "").to_numpy()].unique():
        cure = f"say so with --missing {shlex.quote(label)}"
        cure = cure if spelling() == "command" else "put None in its place"
        warn(
            f"{table.file}: {label} in column {name!r} is taken as a subgroup's name. If it means "
            f"missing, {cure}."
        )
    labels = labels.replace("", NO_SUBGROUP)
    names = pd.DataFrame({"text": labels.unique()})
    plain = names.text.str.normalize("NFKC").str.casefold().str.rstrip(".,;")
    if alike := sorted(names.text[plain.duplicated(keep=False)]):
        warn(
            f"{table.file}: the subgroups {list_values(alike)} differ only in form. If they "
            "are the same, spell them alike."
        )
    first_number = names.text.str.replace(r"^[(\[]([^,]+),.*", r"\1", regex=True)  # of (60, 100]
    names = names.assign(number=pd.to_numeric(first_number, errors="coerce"))
    return {
        text: (labels == text).to_numpy() for text in names.sort_values(["number", "text"]).text
    }
