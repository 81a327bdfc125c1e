"""Where a stored table differs from one that was computed again."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mroc.store.replay import TOLERANCE

_SMALLEST = 1e-9
_SIX_DIGITS = 2e-5  # to which the lesser tables are rounded
_MAY_DIFFER = "replay_command", "milliseconds", "first_error", "first_warning"


def differences(
    stored: pd.DataFrame, again: pd.DataFrame, is_rounded: bool = False
) -> Iterator[str]:
    """A line for each column that differs. Only those that both have count."""
    if len(stored) != len(again):
        yield f"it has {len(stored):,} rows, and should have {len(again):,}"
        return
    for name in (x for x in stored if x in again and x not in _MAY_DIFFER):
        ours, theirs = again[name].reset_index(drop=True), stored[name].reset_index(drop=True)
        if pd.api.types.is_numeric_dtype(ours) and pd.api.types.is_numeric_dtype(theirs):
            tolerance = _SIX_DIGITS if is_rounded else TOLERANCE
            one, other = (column.to_numpy(float, na_value=np.nan) for column in (theirs, ours))
            wrong = ~np.isclose(one, other, tolerance, _SMALLEST, equal_nan=True)
        elif str(name).endswith("_error"):  # its words may hold a path
            wrong = (ours.isna() != theirs.isna()).to_numpy()
        else:
            wrong = ((ours != theirs) & ~(ours.isna() & theirs.isna())).to_numpy()
        if wrong.any():
            first = int(wrong.argmax())
            row = (
                f"iteration {stored['iteration'].iloc[first]}"
                if "iteration" in stored
                else f"row {first + 1}"
            )
            yield (
                f"{name} differs in {wrong.sum():,} of {len(wrong):,} rows; in {row}, "
                f"{theirs[first]} is stored and {ours[first]} computed"
            )
