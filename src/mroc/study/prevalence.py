"""The intercept that gives a stated prevalence."""

from collections.abc import Callable
from functools import cache

from mroc.errors import InputError

INTERCEPT = "intercept"  # its name in formulas
_REACHES = 8, 64, 512, 4096  # how far from 0 it is sought, in turn


def solve_intercept(mean_risk: Callable[[float], float], prevalence: float) -> float:
    """Rounded to three decimals, so that every CPU finds the same."""
    from scipy.optimize import brentq  # which takes half a second to load

    if not 0 < prevalence < 1:
        raise InputError(
            f"the prevalence {prevalence:g} is not between 0 and 1. For 5%, write 0.05."
        )
    excess = cache(lambda intercept: mean_risk(intercept) - prevalence)
    for reach in _REACHES:
        if excess(-reach) * excess(reach) < 0:
            intercept = round(float(brentq(excess, -reach, reach, xtol=1e-6)), 3) + 0.0
            if abs(excess(intercept)) <= 0.001:  # or else the mean risk jumps past it
                return intercept
    low, high = sorted(prevalence + excess(sign * _REACHES[-1]) for sign in (-1, 1))
    raise InputError(
        f"no intercept gives the prevalence {prevalence:g}: at its extremes, the mean true risk is "
        f"{low:.3g} and {high:.3g}. Change the prevalence, or the formula of the true risk."
    )
