"""Imputed data in the long form: one row for each subject in each imputation."""

import numpy as np

from mroc.data.sample import Integers, Mask
from mroc.data.tables.numbers import read_numbers
from mroc.data.tables.table import Table
from mroc.errors import InputError, option, warn

# As mice, Stata, SPSS and SAS name the column.
_USUAL_NAMES = ".imp", "_mi_m", "_mj", "imputation_", "_imputation_", "imputation"


def imputed_rows(table: Table, name: str, is_complete: bool) -> Mask:
    """All but the original rows, which are imputation 0."""
    if (lacking := table.missing(name)).any():
        table.refuse(name, lacking, "is no imputation's number. Give each row one.")
    cells, index = np.unique(table.cells.columns[name].to_numpy(dtype=str), return_inverse=True)
    is_original = (np.array(read_numbers(cells.tolist())) == 0)[index]
    if not 2 <= (count := len(np.unique(index[~is_original]))) <= 1000:
        raise InputError(
            f"{name!r} holds {count:,} imputations, beside any original rows as 0. From 2 to 1,000 "
            f"can be pooled. Is it the right column? For one, leave out {option('imputation')}."
        )
    if is_original.sum() > np.bincount(index[~is_original]).max():
        raise InputError(
            "The imputations have fewer rows than imputation 0, the original. Each needs every "
            "subject: in Stata, use `mi convert flong`."
        )
    if is_complete and is_original.any():
        warn(
            "Imputation 0 is left out as the original rows, though it lacks no value. If it is an "
            "imputation like the others, number them from 1."
        )
    return np.asarray(~is_original)


def read_imputations(table: Table, name: str) -> Integers:
    """Each row's, from 0."""
    names, index, sizes = np.unique(table.texts(name), return_inverse=True, return_counts=True)
    if sizes.min() < sizes.max():
        small, large = sizes.argmin(), sizes.argmax()
        raise InputError(
            f"Imputation {names[small]} has {sizes[small]:,} rows, and imputation {names[large]} "
            f"has {sizes[large]:,}. Each needs the same subjects: drop a subject from all or none."
        )
    return index


def warn_if_stacked(table: Table) -> None:
    for name in (x for x in table.cells.header if x.strip().lower() in _USUAL_NAMES):
        warn(
            f"{table.file}: the column {name!r} suggests stacked imputations. Taken as one cohort, "
            f"they count each subject many times. If so, give {option('imputation', name)}."
        )
