"""The statistics A and B of a sample, and Brown's method for joining their p-values."""

from dataclasses import dataclass

import numpy as np

from mroc.data.sample import Sample, shared
from mroc.errors import warn
from mroc.methods.results import ChiSquareResult, Result, chi_square_pvalue
from mroc.numerics.curves import area_between, mroc_of, roc_of
from mroc.numerics.null.pool import Ranks


@dataclass(frozen=True, repr=False)
class MeanCalibrationResult(Result):
    """The test of mean calibration.

    Attributes
    ----------
    statistic, pvalue : float
        A = |Σ(y − p)| / n, and its p-value.
    difference : float
        The mean outcome less the mean risk: positive if the risks are too low.

    Examples
    --------
    >>> import mroc
    >>> mroc.mroc_test([0, 1, 1, 1], [0.25, 0.25, 0.75, 0.75], rng=1).mean_calibration.difference
    0.25
    """

    difference: float


@dataclass(frozen=True, repr=False)
class MrocResult(ChiSquareResult):
    """The unified test, with the two tests that it combines.

    Attributes
    ----------
    statistic, df, pvalue : float
        Brown's chi-square statistic, its degrees of freedom, and the unified p-value.
    mean_calibration : MeanCalibrationResult
    roc_equality : Result
        B, the area between the ROC and mROC curves, and its p-value.
    n_draws : int
        The number of null draws, which is 0 for the large-sample test.
    method : {"exact", "asymptotic"}

    Examples
    --------
    >>> import mroc
    >>> mroc.mroc_test([0, 1, 0, 1], [0.2, 0.3, 0.6, 0.7], rng=1).method
    'exact'
    """

    mean_calibration: MeanCalibrationResult
    roc_equality: Result
    n_draws: int
    method: str = "exact"

    def parts(self) -> dict[str, Result]:
        return {
            "mean_calibration": self.mean_calibration,
            "roc_equality": self.roc_equality,
            "unified": self,
        }


@shared
def b_of(sample: Sample) -> float:
    return area_between(roc_of(sample), mroc_of(sample))


def observed_b(sample: Sample) -> float:
    """With a warning that says why, if there is none."""
    if np.isnan(b := b_of(sample)):
        warn(
            "The risks are all 0 or all 1, so the mAUC, B and the unified test are NaN."
            if roc_of(sample).is_defined
            else "All outcomes are the same, so the AUC, B and the unified test are NaN. "
            "A is valid."
        )
    return b


def observed_difference(sample: Sample) -> float:
    return float(sample.weighted.events.sum() - sample.expected_events) / sample.n


def doubt_of_draws(n_draws: int, level: float) -> str | None:
    """No p-value of A is under 1 / (2N + 2), which may be too large for the unified test."""

    def allow(count: float, power: float) -> bool:
        """Against a fault that only A sees, and so leaves the p-value of B uniform."""
        return chi_square_pvalue(-2 * np.log(power * 0.5 / (count + 1)), df=4) < level

    if allow(n_draws, power=0.5):
        return None
    enough = next((10**digits for digits in range(2, 20) if allow(10**digits, power=1)), 10**20)
    return (
        f"{n_draws:,} null draws are too few for the level {level:.3g}, so the unified test can "
        f"miss even a gross fault. Make at least {enough:,}."
    )


def combine(sample: Sample, b: float, ranks: Ranks, n_draws: int) -> MrocResult:
    p_a, p_b, mean, variance = ranks.p_a, ranks.p_b, ranks.u_mean, ranks.u_variance
    if np.isnan(b):
        statistic = df = pvalue = np.nan
    elif len(sample.groups.risk) == 1 or variance < 1e-12:  # B cannot vary, so A is the whole test
        statistic, df, pvalue = -2 * np.log(p_a), 2.0, p_a
    else:  # Brown's method: U / c is nearly chi-square on k degrees of freedom
        u = -2 * (np.log(p_a) + np.log(p_b))
        c, df = variance / (2 * mean), 2 * mean**2 / variance
        statistic = u / c
        pvalue = chi_square_pvalue(statistic, df)
    difference = observed_difference(sample)
    return MrocResult(
        statistic=float(statistic),
        pvalue=pvalue,
        df=df,
        mean_calibration=MeanCalibrationResult(abs(difference), p_a, difference),
        roc_equality=Result(b, p_b),
        n_draws=n_draws,
        method="exact" if n_draws else "asymptotic",
    )
