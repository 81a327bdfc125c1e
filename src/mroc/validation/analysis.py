"""The whole analysis of one model on one cohort."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtr

from mroc.calibration.hosmer_lemeshow import hosmer_lemeshow
from mroc.calibration.likelihood_ratio import calibration_intercept, likelihood_ratio
from mroc.calibration.result import Result
from mroc.calibration.unified import Seed, check_workers, exact_tests
from mroc.checks import check_count, check_sample, warn_if_refuted
from mroc.curves import Curve, mroc_of, roc_of
from mroc.errors import warn
from mroc.measures.auc import delong_standard_error
from mroc.method import Draws
from mroc.sample import MAX_DRAWS, Sample
from mroc.validation import wording
from mroc.validation.display import Display, make_display

DEFAULT_SEED = 1


@dataclass(frozen=True, repr=False)
class Validation:
    """What `validate` found. It prints as a summary."""

    n: int
    events: int
    expected_events: float
    auc: float
    auc_interval: tuple[float, float]  # DeLong's, 95%
    mauc: float
    intercept: float  # with the slope fixed at 1
    slope: float
    brier: float
    tests: dict[str, Result]
    t_test: Result  # of y − p against 0
    n_draws: int
    sample: Sample = field(compare=False)
    development_roc: Curve | None = field(compare=False)

    @property
    def auc_change(self) -> dict[str, float] | None:
        """The change from the development AUC, split into case-mix and the rest."""
        if self.development_roc is None:
            return None
        auc = self.development_roc.auc
        return {"development_auc": auc, "case_mix": self.mauc - auc, "rest": self.auc - self.mauc}

    @cached_property
    def display(self) -> Display:
        """All that the plots show."""
        return make_display(self.sample, self.development_roc)

    def to_dict(self) -> dict[str, Any]:
        """The numbers, in plain types."""
        whole = {name: asdict(test) for name, test in self.tests.items()}
        keys = "n", "events", "expected_events", "auc", "auc_interval", "mauc", "slope", "brier"
        return {
            **{key: getattr(self, key) for key in keys},
            "intercept_slope_fixed": self.intercept,
            **(self.auc_change or {}),
            "tests": {
                name: {key: test[key] for key in ("statistic", "df", "pvalue") if key in test}
                for name, test in whole.items()
            },
            "t_test": asdict(self.t_test),
            "n_draws": self.n_draws,
        }

    def __repr__(self) -> str:
        return wording.summary(self.to_dict())


def validate(
    y: ArrayLike,
    p: ArrayLike,
    *,
    development: tuple[ArrayLike, ArrayLike] | None = None,
    n_draws: int = 100_000,
    rng: Seed = DEFAULT_SEED,
    workers: int = 1,
    progress: bool = False,
) -> Validation:
    """Discrimination, calibration and the five tests, for risks `p` and outcomes `y`.

    `development` is the (y, p) of the cohort on which the model was fitted. The other options are
    those of `mroc_test`, but the seed is fixed unless you give one.

    >>> validate([0, 0, 1, 0, 1, 1], [0.1, 0.3, 0.4, 0.5, 0.7, 0.9]).events
    3
    """
    earlier = None if development is None else check_sample(*development)
    return analyse(check_sample(y, p), earlier, n_draws, rng, workers, progress)


def analyse(
    sample: Sample,
    development: Sample | None,
    n_draws: int,
    rng: Seed,
    workers: int = 1,
    progress: bool = False,
) -> Validation:
    n_draws, workers = check_count(n_draws, "n_draws", 1, MAX_DRAWS), check_workers(workers)
    development_roc = None if development is None else roc_of(development)
    warn_if_refuted(sample)

    risk, _, size, events = sample.groups
    roc, recalibration = roc_of(sample), likelihood_ratio(sample)
    margin = ndtri(0.975) * delong_standard_error(roc, sample.events, sample.n - sample.events)
    if margin == 0:
        warn(
            "The risks separate the outcomes perfectly, or not at all, so the AUC has no interval."
        )
        margin = np.nan
    if roc.auc + np.nan_to_num(margin) < 0.5:
        warn("The AUC is well below 0.5. Is the event the outcome whose risk the model predicts?")
    low, high = np.clip([roc.auc - margin, roc.auc + margin], 0, 1).tolist()
    expected = float((size * risk).sum())
    brier = float((events * (1 - risk) ** 2 + (size - events) * risk**2).sum() / sample.n)
    return Validation(
        n=sample.n,
        events=sample.events,
        expected_events=expected,
        auc=roc.auc,
        auc_interval=(low, high),
        mauc=mroc_of(sample).auc,
        intercept=calibration_intercept(sample),
        slope=recalibration.slope,
        brier=brier,
        tests=exact_tests(sample, Draws(n_draws, np.random.default_rng(rng), workers, progress))
        | {"hosmer_lemeshow": hosmer_lemeshow(sample), "likelihood_ratio": recalibration},
        t_test=_t_test((sample.events - expected) / sample.n, brier, sample.n),
        n_draws=n_draws,
        sample=sample,
        development_roc=development_roc,
    )


def _t_test(mean: float, mean_square: float, n: int) -> Result:
    if mean_square - mean**2 <= 1e-12 * mean_square:  # y − p does not vary
        return Result(np.nan, np.nan)
    t = mean / np.sqrt((mean_square - mean**2) / (n - 1))
    return Result(float(t), float(2 * stdtr(n - 1, -abs(t))))
