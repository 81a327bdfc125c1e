"""Columns that are in Python, as a cohort."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mroc.data.columns import check_same_labels
from mroc.data.doubts import check_coding
from mroc.data.sample import RESAMPLES, Floats, Mask
from mroc.errors import InputError, collected_warnings, located
from mroc.validation.cohort import Cohort, make_cohort


class Coding(NamedTuple):
    """How to make samples of a user's columns."""

    horizon: float | None = None
    censoring_groups: int | str = 1
    event: Any = None
    competing: Any = None
    censored: Any = None
    resamples: int = RESAMPLES

    def cohort(
        self, y: Any, risks: Mapping[str, Any], time: Any = None, by: Any = None, called: str = "{}"
    ) -> Cohort:
        """The one way from Python's columns to a cohort. Its `notes` are for the caller to give."""
        with collected_warnings() as common:
            cohort = self._cohort(y, risks, time, by, called)
        return replace(cohort, notes={name: [*common, *own] for name, own in cohort.notes.items()})

    def imputed(
        self, imputation: Any, y: Any, risks: Mapping[str, Any], time: Any, by: Any, called: str
    ) -> Cohort:
        """As `cohort`, for columns that may hold several imputations, one below the other."""
        if imputation is None:
            return self.cohort(y, risks, time, by, called)
        import pandas as pd

        from mroc.data.tables.imputations import imputed_rows, read_imputations
        from mroc.data.tables.table import table_of

        columns = {"y": y, **{called.format(k): x for k, x in risks.items()}, "time": time}
        check_same_labels(columns | {"by": by, "imputation": imputation})
        table = table_of(imputation, "imputation")
        for name, column in (columns | {"by": by}).items():
            if column is not None and len(column) != len(table):
                raise InputError(
                    f"imputation has {len(table)} values and {name} has {len(column)}. Give one of "
                    "each for each subject in each imputation."
                )
        gaps = (np.any(pd.isna(np.asarray(x))) for x in columns.values() if x is not None)
        kept = imputed_rows(table, "imputation", not any(gaps))
        y, time, by = (_rows(x, kept) for x in (y, time, by))
        cohort = self.cohort(y, {k: _rows(x, kept) for k, x in risks.items()}, time, by, called)
        return replace(cohort, imputation=read_imputations(table.rows(kept), "imputation"))

    def _cohort(self, y: Any, risks: Mapping[str, Any], time: Any, by: Any, called: str) -> Cohort:
        check_same_labels(
            {"y": y, **{called.format(k): x for k, x in risks.items()}, "time": time, "by": by}
        )
        y, risks, time = _plain(y), {k: _plain(x) for k, x in risks.items()}, _plain(time)
        codes = self.event, self.competing, self.censored
        event, is_coded = "1", _has_words(y) or any(code is not None for code in codes)
        if is_coded:
            y, event = self._recoded(y, time is not None)
        cohort = make_cohort(
            y, risks, time, self.horizon, self.censoring_groups, self.resamples, called=called
        )
        first = next(iter(cohort.samples.values()))
        if not is_coded:
            check_coding(first)
        when = "" if time is None else f", by the time {self.horizon:g}"
        cohort = replace(cohort, event=event, outcome=f"The event is {event}{when}.")
        if by is None:
            return cohort
        from mroc.data.tables.roles import read_subgroups
        from mroc.data.tables.table import table_of

        if len(table := table_of(by, "by")) != first.n:
            raise InputError(
                f"y has {first.n} values and by has {len(table)}. Give one of each for each "
                "subject."
            )
        return replace(cohort, subgroups=read_subgroups(table, "by"), by=getattr(by, "name", None))

    def _recoded(self, y: Any, has_time: bool) -> tuple[Floats, str]:
        from mroc.data.tables.outcomes import Codes, read_outcomes, read_statuses
        from mroc.data.tables.table import table_of

        codes = Codes(*map(_texts, (self.event, self.competing, self.censored)))
        if (table := table_of(y, "y")).missing("y").any():
            raise InputError(
                f"y has a missing value in {table.place(table.missing('y'))}. Drop or fill it."
            )
        if not has_time and (codes.competing or codes.censored):
            raise InputError("`competing` and `censored` need `time`, each subject's follow-up.")
        return (
            read_statuses(table, "y", codes) if has_time else read_outcomes(table, "y", codes.event)
        )

    def development(
        self, given: Any, names: Sequence[str], has_time: bool, called: str = "{}"
    ) -> Cohort | None:
        if given is None:
            return None
        least = 3 if has_time else 2
        if not hasattr(given, "__len__") or len(given) not in (least, least + 1):  # with `by`
            raise InputError(f"Give development as {'(y, p, time)' if has_time else '(y, p)'}.")
        y, risks, *rest = given
        with located("development"):
            is_named = isinstance(risks, Mapping) or len(getattr(risks, "columns", ())) > 1
            risks = by_name(risks) if is_named or len(names) > 1 else {names[0]: risks}
            if lacking := [name for name in names if name not in risks]:
                raise InputError(f"it lacks the model {lacking[0]!r}. Give each model's risks.")
            time, by = [*([] if has_time else [None]), *rest, None][:2]
            return self.cohort(y, {name: risks[name] for name in names}, time, by, called)


def by_name(risks: Any) -> dict[str, Any]:
    if not (isinstance(risks, Mapping) or hasattr(risks, "columns")) or not len(risks):
        raise InputError(
            'Give the risks by name: a data frame, or a dict such as {"old": p1, "new": p2}.'
        )
    names = list(getattr(risks, "column_names", getattr(risks, "columns", risks)))
    if len(set(map(str, names))) < len(names):
        raise InputError("Two columns of risks have the same name. Rename one.")
    return {str(name): risks[name] for name in names}


def _has_words(y: Any) -> bool:
    """Such as Yes and No, which are read as they would be from a file."""
    with suppress(ValueError):
        array = np.asarray(y)
        return (
            array.ndim == 1
            and array.dtype.kind in "OUT"
            and any(isinstance(x, str) for x in array[:99])
        )
    return False


def _plain(column: Any) -> Any:
    return column.reset_index(drop=True) if hasattr(column, "iloc") else column


def _rows(column: Any, kept: Mask) -> Any:
    if column is None:
        return None
    return (column if hasattr(column, "iloc") else np.asanyarray(column))[kept]


def _texts(values: Any) -> list[str]:
    return (
        []
        if values is None
        else [str(value) for value in np.atleast_1d(np.array(values, dtype=object))]
    )
