"""Which rows of a column mark the event, a competing event and censoring."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from mroc.data.columns import GROUPED_DATA, several_classes
from mroc.data.sample import Floats, Mask
from mroc.data.tables.numbers import read_numbers
from mroc.data.tables.roles import declare_codes
from mroc.data.tables.table import YES_NO, Table
from mroc.data.tables.text import folded
from mroc.errors import InputError, collected_warnings, list_values, option, warn

_EDGE_ROWS = 10  # at the top or the bottom, where totals and units stand


class Codes(NamedTuple):
    """The values that a user has named for each."""

    event: Sequence[str] = ()
    competing: Sequence[str] = ()
    censored: Sequence[str] = ()


def read_outcomes(table: Table, name: str, event: Sequence[str]) -> tuple[Floats, str]:
    """1 for an event and 0 for none, and what the event is called."""
    values, labels = _values(table, name), table.labels(name)
    if not event and np.isin(values, [0, 1]).all():
        return values, _name_of(labels[values == 1], "1")
    is_event = _matching_any(table, name, event)
    if is_event.any() and _levels(table.rows(~is_event), name) <= 1:
        return is_event.astype(float), _name_of(labels[is_event], event[0], len(event))
    if ((values >= 0) & (values <= 1)).all() and ((values > 0) & (values < 1)).any():
        cure = f"If these are risks, the outcome and the risk are swapped. {GROUPED_DATA}"
    elif _levels(table, name) > 2:
        cure = (
            f"An outcome has two values (see {table.place(~np.isin(values, [0, 1]))}). If another "
            f"is a code for missing, {declare_codes()}. {several_classes()} {GROUPED_DATA}"
        )
    elif event:
        cure = f"None of them is {event[0]!r}. Give one of them to {option('event')}."
    else:
        cure = f"Say which marks an event, with {option('event', 'VALUE')}."
    raise _refusal(table, name, "outcome", cure)


def read_statuses(table: Table, name: str, codes: Codes) -> tuple[Floats, str]:
    """0 (censored), 1 (the event) or 2 (a competing event), and what the event is called."""
    values, labels = _values(table, name), table.labels(name)
    is_event, is_competing, is_censored = (_matching_any(table, name, x) for x in codes)
    if not any(codes) and np.isin(values, [0, 1, 2]).all() and (values == 2).any():
        if not (values == 0).any():
            cure = (
                f"If 1 is censored and 2 the event, as in R's survival, give {option('event', 2)}. "
                f"If 2 is a competing event, give {option('event', 1)} {option('competing', 2)}."
            )
            raise _refusal(table, name, "status", cure)
        is_competing = values == 2
        warn(
            f"{_holds(table, name, 'status')} 1 is taken as the event, and 2 as a competing event. "
            f"To confirm or change that, give {option('event')} and {option('competing')}."
        )
    if not codes.event:
        is_event = ~is_competing & ~is_censored
        if not (codes.censored and _levels(table.rows(is_event), name) == 1):
            if not np.isin(values[is_event], [0, 1]).all():
                cure = f"Say which is the event, with {option('event', 'VALUE')}. {_others()}"
                raise _refusal(table, name, "status", cure)
            is_event = values == 1
    if (codes.event and not is_event.any()) or (
        1 * is_event + is_competing + is_censored > 1
    ).any():
        cure = f"Give {option('event')} one of them, and give no value two meanings."
        raise _refusal(table, name, "status", cure)
    rest = table.rows(~is_event & ~is_competing & ~is_censored)
    if _levels(rest, name) > (0 if codes.censored else 1):
        unnamed = list_values(sorted(rest.labels(name).unique()))
        raise _refusal(table, name, "status", f"The meaning of {unnamed} is open. {_others()}")
    called = _name_of(labels[is_event], next(iter(codes.event), "1"), len(codes.event))
    return is_event + 2.0 * is_competing, called


def check_codes_occur(tables: Sequence[Table], name: str, codes: Codes) -> None:
    """Each in at least one of the cohorts, or else it is a slip."""
    for key, values in codes._asdict().items():
        for value in values:
            with collected_warnings():
                occurs = any(matching(table, name, value).any() for table in tables)
            if not occurs:
                cure = f"None of them is {value!r}. Give one of them to {option(key)}."
                raise InputError(f"{_holds(tables[0], name, 'outcome')} {cure}")


def _others() -> str:
    return (
        f"Name each value that means only that follow-up ended, such as alive or lost, with "
        f"{option('censored', 'VALUE')}. Name each that rules the event out for good, such as "
        f"death from another cause, with {option('competing', 'VALUE')}. The two give different "
        "risks."
    )


def _matching_any(table: Table, name: str, values: Sequence[str]) -> Mask:
    rows = [matching(table, name, value) for value in values]
    return np.asarray(np.logical_or.reduce([np.zeros(len(table), dtype=bool), *rows]))


def _holds(table: Table, name: str, role: str) -> str:
    listed = list_values(sorted(table.names(name).unique()))
    return f"{table.file}: the {role} column {name!r} holds {listed}."


def _refusal(table: Table, name: str, role: str, cure: str) -> InputError:
    """A row of totals or units looks like one more value, so it is named if there may be one."""
    labels = table.labels(name)
    inner = labels.iloc[_EDGE_ROWS // 3 : -_EDGE_ROWS]
    is_stray = ~labels.isin(inner).to_numpy() & ~np.isin(_values(table, name), [0, 1])
    if len(inner) >= 10 and 2 <= inner.nunique() <= 5 and is_stray.any():
        is_a_mean = _values(table, name)[is_stray.argmax()] % 1 > 0
        otherwise = "" if is_a_mean else f" Only if it is a subject's: {cure}"
        return InputError(
            f"{table.file}: {table.place(is_stray)} has {labels.iloc[is_stray.argmax()]!r:.60} in "
            f"the column {name!r}, unlike the rows in the middle. If that row holds totals, means "
            f"or units, delete it.{otherwise}"
        )
    return InputError(f"{_holds(table, name, role)} {cure}")


def matching(table: Table, name: str, value: str) -> Mask:
    """The rows that hold a value: as a name, or else as a code, or else as a yes or no."""
    wanted = value.strip().lower()
    number = YES_NO.get(wanted, read_numbers([wanted])[0])
    names = table.names(name)  # whose own lower() is Arrow's, and differs from Python's for İ
    by_name = names.isin([x for x in names.unique() if folded(x) == folded(value)]).to_numpy()
    readings = [by_name, table.codes(name) == number, _values(table, name) == number]
    found = [rows for rows in readings if rows.any()]
    are_at_odds = wanted not in YES_NO and any((rows != found[0]).any() for rows in found)
    if are_at_odds and (doubt := table.two_readings(name)):
        taken = table.labels(name)[found[0]].iloc[0]
        warn(f"{doubt} {value} is taken as the rows labelled {taken}.")
    return found[0] if found else by_name


def _values(table: Table, name: str) -> Floats:
    meanings = table.meanings(name)
    return table.codes(name) if meanings is None else meanings


def _levels(table: Table, name: str) -> int:
    values = _values(table, name)
    if np.isnan(values).any():
        return table.labels(name).str.lower().nunique()
    return len(np.unique(values))


def as_in_the_file(table: Table, name: str, is_event: Mask, event: str) -> str:
    """The word for an event that is called 1, if the file has one."""
    word = table.rows(np.arange(len(table)) == is_event.argmax()).labels(name).iloc[0]
    return word if event == "1" and YES_NO.get(word.lower()) == 1 else event


def _name_of(labels: "pd.Series[str]", otherwise: str, named: int = 1) -> str:
    """Every spelling of yes is 1, so that the result does not depend on it."""
    if named > 1:
        return " or ".join(sorted(labels.unique()))
    label = labels.iloc[0] if len(labels) else otherwise
    number = YES_NO.get(label.lower(), read_numbers([label])[0])
    return "1" if number == 1 else label
