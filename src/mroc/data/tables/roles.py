"""A table's columns in the roles that a validation gives them: outcomes, risks and subgroups."""

import shlex
from collections.abc import Sequence

import numpy as np
import pandas as pd

from mroc.data.columns import GROUPED_DATA, clip_rounding, is_no_risk
from mroc.data.sample import Floats
from mroc.data.tables.numbers import look_like_codes, read_numbers
from mroc.data.tables.table import YES_NO, Mask, Table
from mroc.errors import InputError, list_values, warn

MAX_SUBGROUPS = 100
_DECLARE_CODES = "say so with --missing VALUE and --drop-missing"


def read_risks(table: Table, name: str, scale: str) -> Floats:
    """The risks; or on the logit scale, the logits."""
    place = f"{table.file}: column {name!r}"
    if scale == "logit":
        if table.cells.columns[name].str.endswith("%").any():
            raise InputError(f"{place} holds percentages, not logits. Leave out --scale.")
        logits = table.measurements(name, _DECLARE_CODES)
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
    mend = f"Correct it, or if it is a code for missing, {_DECLARE_CODES}."
    if scale == "percent":
        return f"is not a percentage from 0 to 100. {mend}"
    if look_like_codes(risk)[wrong].all():
        return f"is not a risk from 0 to 1. {mend}"
    rescale = "percentages or logits, say so with --scale percent or --scale logit."
    if wrong.mean() < 0.2:
        return f"is not a risk from 0 to 1, though most are. {mend} Only if all are {rescale}"
    return f"is not a risk from 0 to 1. If the column holds {rescale}"


def read_outcomes(table: Table, name: str, event: str | None) -> tuple[Floats, str]:
    """1 for an event and 0 for none, and what the event is called. `event` names its value."""
    values, labels = _values(table, name), table.labels(name)
    if event is None and np.isin(values, [0, 1]).all():
        return values, _name_of(labels[values == 1], "1")
    is_binary = _levels(table, name) <= 2
    if event is not None and is_binary and (is_event := matching(table, name, event)).any():
        return is_event.astype(float), _name_of(labels[is_event], event)
    raise _outcome_error(table, name, event)


def read_statuses(
    table: Table, name: str, event: str | None, competing: Sequence[str]
) -> tuple[Floats, str]:
    """0 (censored), 1 (the event) or 2 (a competing event), and what the event is called."""
    values, labels = _values(table, name), table.labels(name)
    holds = (
        f"{table.file}: the status column {name!r} holds {list_values(sorted(labels.unique()))}."
    )
    if event is None and not competing and np.isin(values, [1, 2]).all() and (values == 2).any():
        raise InputError(
            f"{holds} If 1 is censored and 2 the event, as in R's survival, give --event 2. If 2 "
            "is a competing event, give --event 1 --competing 2."
        )
    is_competing = np.zeros(len(table), dtype=bool)
    for value in competing:
        if not (rows := matching(table, name, value)).any():
            raise InputError(f"{holds} None of them is {value!r}. Give one of them to --competing.")
        is_competing |= rows
    if event is None:
        if not competing and np.isin(values, [0, 1, 2]).all() and (values == 2).any():
            is_competing = values == 2
            warn(
                f"{holds} 1 is taken as the event, and 2 as a competing event. To confirm or "
                "change that, give --event and --competing."
            )
        if not np.isin(values[~is_competing], [0, 1]).all():
            raise InputError(
                f"{holds} Say which is the event, with --event VALUE, and name any --competing "
                "VALUE."
            )
    is_event = values == 1 if event is None else matching(table, name, event)
    if (event is not None and not is_event.any()) or (is_event & is_competing).any():
        raise InputError(f"{holds} Give --event one of them that is not a competing event.")
    if _levels(table.rows(~is_event & ~is_competing), name) > 1:
        raise InputError(
            f"{holds} Only one value can mean censored. Name the others with --competing VALUE."
        )
    return is_event + 2.0 * is_competing, _name_of(labels[is_event], event or "1")


def read_times(table: Table, name: str) -> Floats:
    times = table.measurements(name, _DECLARE_CODES)
    if (times < 0).any():
        table.refuse(
            name,
            times < 0,
            f"is a negative time. Correct it, or if it is a code, {_DECLARE_CODES}.",
        )
    return times


def matching(table: Table, name: str, value: str) -> Mask:
    """The rows that hold a value: as a name, or else as a code, or else as a yes or no."""
    wanted = value.strip().lower()
    number = YES_NO.get(wanted, read_numbers([wanted], False, False)[0])
    by_name = (table.names(name).str.lower() == wanted).to_numpy()
    readings = [by_name, table.codes(name) == number, _values(table, name) == number]
    found = [rows for rows in readings if rows.any()]
    if wanted not in YES_NO and any((rows != found[0]).any() for rows in found):
        taken = table.labels(name)[found[0]].iloc[0]
        warn(f"{table.two_readings(name)} {value} is taken as the rows labelled {taken}.")
    return found[0] if found else by_name


def read_subgroups(table: Table, name: str) -> dict[str, Mask]:
    labels = table.names(name)
    if (count := labels.nunique()) > MAX_SUBGROUPS:
        raise InputError(
            f"{table.file}: column {name!r} has {count:,} values; the limit is {MAX_SUBGROUPS} "
            "subgroups. Group its values first."
        )
    for label in labels[table.missing(name) & (labels != "").to_numpy()].unique():
        warn(
            f"{table.file}: {label} in column {name!r} is taken as a subgroup's name. If it means "
            f"missing, say so with --missing {shlex.quote(label)}."
        )
    labels = labels.replace("", "(missing)")
    names = pd.DataFrame({"text": labels.unique()})
    plain = names.text.str.normalize("NFKC").str.casefold().str.rstrip(".,;")
    if alike := sorted(names.text[plain.duplicated(keep=False)]):
        warn(
            f"{table.file}: the subgroups {list_values(alike)} differ only in form. If they "
            "are the same, spell them alike."
        )
    names = names.assign(number=pd.to_numeric(names.text, errors="coerce"))
    return {
        text: (labels == text).to_numpy() for text in names.sort_values(["number", "text"]).text
    }


def _values(table: Table, name: str) -> Floats:
    meanings = table.meanings(name)
    return table.codes(name) if meanings is None else meanings


def _levels(table: Table, name: str) -> int:
    values = _values(table, name)
    if np.isnan(values).any():
        return table.labels(name).str.lower().nunique()
    return len(np.unique(values))


def _name_of(labels: "pd.Series[str]", otherwise: str) -> str:
    """Every spelling of yes is 1, so that the result does not depend on it."""
    label = labels.iloc[0] if len(labels) else otherwise
    number = YES_NO.get(label.lower(), read_numbers([label], False, False)[0])
    return "1" if number == 1 else label


def _outcome_error(table: Table, name: str, event: str | None) -> InputError:
    values, listed = _values(table, name), list_values(sorted(table.names(name).unique()))
    if ((values >= 0) & (values <= 1)).all() and ((values > 0) & (values < 1)).any():
        cure = f"If these are risks, --outcome and --risk are swapped. {GROUPED_DATA}"
    elif _levels(table, name) > 2:
        cure = (
            f"An outcome has two values (see {table.place(~np.isin(values, [0, 1]))}). If another "
            f"is a code for missing, {_DECLARE_CODES}. {GROUPED_DATA}"
        )
    elif event is None:
        cure = "Say which marks an event, with --event VALUE."
    else:
        cure = f"None of them is {event!r}. Give one of them to --event."
    return InputError(f"{table.file}: the outcome column {name!r} holds {listed}. {cure}")
