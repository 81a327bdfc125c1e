"""Whether rows with a missing value can be dropped without changing the answer."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrc

from mroc.data.sample import Mask
from mroc.errors import InputError, counted


def check_missing_times(outcomes: NDArray[Any], lacks_time: Mask) -> None:
    """Registries often leave the time empty for all who are still alive."""
    if (found := _excess(outcomes, lacks_time, 1e-6)) and found[1] >= 0.95:
        value, share, _ = found
        raise InputError(
            f"the time is missing in {counted(lacks_time.sum(), 'row')}, and {share:.0%} of them "
            f"have the status {value}. Dropping them would distort every result. These rows need "
            "their follow-up time: for a censored subject, the time of the last contact."
        )


def doubt_of_dropping(outcomes: NDArray[Any], dropped: Mask) -> str:
    """Empty unless the dropped rows differ grossly from the others in outcome."""
    if not (found := _excess(outcomes, dropped, 1e-3)):
        return ""
    value, among_dropped, among_kept = found
    return (
        f"The outcome is {value} in {among_dropped:.0%} of the rows with a missing value, and in "
        f"{among_kept:.0%} of the others. So dropping them biases the results: fill them in."
    )


def _excess(outcomes: NDArray[Any], chosen: Mask, level: float) -> tuple[Any, float, float] | None:
    """An outcome whose odds are, beyond chance, three times as high in the chosen rows."""
    values, counts = np.unique(outcomes[chosen], return_counts=True)
    if chosen.all() or len(values) > 10:
        return None
    for value, count in zip(values, counts, strict=True):
        here, others = count / chosen.sum(), float(np.mean(outcomes[~chosen] == value))
        is_gross = here * (1 - others) > 3 * others * (1 - here)
        if is_gross and bdtrc(count - 1, chosen.sum(), np.mean(outcomes == value)) < level:
            return value, here, others
    return None
