"""`validate` and `compare`: the analyses of the command, for columns that are in Python."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from mroc.data.doubts import review
from mroc.data.sample import RESAMPLES, Floats
from mroc.errors import InputError, collected_warnings, located, warn
from mroc.methods.decisions import check_thresholds
from mroc.methods.mroc import Seed
from mroc.validation.analysis import DEFAULT_SEED, Analysis
from mroc.validation.coding import Coding, by_name
from mroc.validation.comparing import compare_cohort
from mroc.validation.comparison import Comparison
from mroc.validation.result import Validation


def validate(
    y: ArrayLike,
    p: ArrayLike,
    *,
    time: ArrayLike | None = None,
    horizon: float | None = None,
    censoring_groups: int | str = 1,
    event: Any = None,
    competing: Any = None,
    censored: Any = None,
    imputation: ArrayLike | None = None,
    development: tuple[ArrayLike, ...] | None = None,
    method: str = "exact",
    tests: Sequence[str] | None = None,
    thresholds: ArrayLike | None = None,
    intervals: str = "classical",
    resamples: int = RESAMPLES,
    n_draws: int = 100_000,
    rng: Seed = DEFAULT_SEED,
    workers: int = 1,
    progress: bool | None = None,
) -> Validation:
    """Validate predicted risks: calibration, discrimination and net benefit, with intervals.

    Parameters
    ----------
    y, p, time, horizon, censoring_groups, method, n_draws, workers, progress
        As for `mroc_test`.
    event, competing, censored : value or list, optional
        The values of y that mark each, such as event="Dead", if they are not 1, 2 and 0.
    imputation : array_like, optional
        For imputed data in the long form: each row's imputation. Any original rows are number 0.
    development : tuple of array_like, optional
        The (y, p) of the cohort on which the model was fitted, or with censoring (y, p, time).
    tests : list of str, optional
        Tests to give beside the mROC test, in place of the usual four, such as ["smooth"]. They
        count in the verdict, with Holm's correction.
    thresholds : array_like, optional
        Risks at which the summary and the page give sensitivity, net benefit and the like.
    intervals : {"classical", "robust"}
        The robust ones also hold for a wrong model, or few events. The default agrees with R.
    resamples : int
        Bootstrap samples, for the intervals of censored outcomes.
    rng : int, Generator or None
        The seed, which is fixed unless you give another.

    Returns
    -------
    Validation

    References
    ----------
    docs/method.md defines the measures and their intervals.

    Examples
    --------
    >>> validate([0, 0, 1, 0, 1, 1], [0.1, 0.3, 0.4, 0.5, 0.7, 0.9]).events
    3
    """
    coding = Coding(horizon, censoring_groups, event, competing, censored, resamples)
    how = Analysis(n_draws, rng, workers, progress, method, _checked(thresholds), tests, intervals)
    cohort = coding.imputed(imputation, y, {"p": p}, time, None, "{}")
    if time is None and isinstance(development, Sequence) and len(development) == 3:
        raise InputError("Give development as (y, p).")
    if earlier := coding.development(development, ["p"], time is not None):
        with located("development"), collected_warnings():  # only its AUC is used
            review(earlier.samples["p"])
    found = compare_cohort(cohort, earlier, how)
    for note in found["p"].warnings:
        warn(note)
    return found["p"]


def compare(
    y: ArrayLike,
    risks: Any,
    *,
    by: ArrayLike | None = None,
    pool: bool = False,
    time: ArrayLike | None = None,
    horizon: float | None = None,
    censoring_groups: int | str = 1,
    event: Any = None,
    competing: Any = None,
    censored: Any = None,
    imputation: ArrayLike | None = None,
    development: tuple[Any, ...] | None = None,
    method: str = "exact",
    tests: Sequence[str] | None = None,
    thresholds: ArrayLike | None = None,
    intervals: str = "classical",
    resamples: int = RESAMPLES,
    n_draws: int = 100_000,
    rng: Seed = DEFAULT_SEED,
    workers: int = 1,
    progress: bool | None = None,
) -> Comparison:
    """Validate several models on the same subjects, as a whole and in subgroups.

    Parameters
    ----------
    y : array_like
        Outcomes.
    risks : dict or DataFrame
        Each model's risks, by its name. The later models are set against the first.
    by : array_like, optional
        Each subject's subgroup or centre. Holm's correction runs over these.
    pool : bool
        Let the pooled centres decide the verdict, and show them. `.pooled` has them in any case.
    development : tuple, optional
        As for `validate`, with the risks by name. It may end with that cohort's `by`.
    time, horizon, censoring_groups, event, competing, censored, imputation, method, tests
        As for `validate`.
    thresholds, intervals, resamples, n_draws, rng, workers, progress
        As for `validate`.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> risks = {"old": [0.3, 0.5, 0.4, 0.2, 0.6, 0.7], "new": [0.1, 0.3, 0.4, 0.5, 0.7, 0.9]}
    >>> list(compare([0, 0, 1, 0, 1, 1], risks).differences.measure)
    ['auc', 'brier']
    """
    if pool and by is None:
        raise InputError("`pool` needs `by`, each subject's centre.")
    coding = Coding(horizon, censoring_groups, event, competing, censored, resamples)
    how = Analysis(n_draws, rng, workers, progress, method, _checked(thresholds), tests, intervals)
    cohort = coding.imputed(imputation, y, by_name(risks), time, by, "risks[{!r}]")
    earlier = coding.development(development, [*cohort.samples], time is not None, "risks[{!r}]")
    found = compare_cohort(cohort, earlier, how, pool)
    for note in found.warnings:
        warn(note)
    return found


def _checked(thresholds: ArrayLike | None) -> Floats | None:
    return None if thresholds is None else check_thresholds(thresholds)
