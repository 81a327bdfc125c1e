"""The built-in tests, by the names that configs, tables and JSON use."""

from collections.abc import Callable, Iterable
from importlib import import_module

import numpy as np

from mroc.calibration.result import Result
from mroc.sample import Sample

LABELS = {
    "mean_calibration": "Mean calibration (A)",
    "roc_equality": "ROC equality (B)",
    "unified": "Unified mROC",
    "hosmer_lemeshow": "Hosmer-Lemeshow",
    "likelihood_ratio": "Likelihood ratio",
    "spiegelhalter": "Spiegelhalter",
    "brownian_bridge": "Brownian bridge",
}
PAPER_TESTS = tuple(LABELS)[:5]

# These come from one set of null draws. Any other test is the function of its name, in the file
# of its name, from a `Sample` to a `Result`.
MONTE_CARLO_TESTS = PAPER_TESTS[:3]


def label(test: str) -> str:
    return LABELS.get(test, test)


def closed_form(test: str) -> Callable[[Sample], Result]:
    function: Callable[[Sample], Result] = getattr(import_module(f"mroc.calibration.{test}"), test)
    return function


def monte_carlo(
    sample: Sample, n_draws: int, rng: np.random.Generator, workers: int = 1, progress: bool = False
) -> dict[str, Result]:
    from mroc.calibration.unified import unified  # loads Numba

    result = unified(sample, n_draws, rng, workers, progress)
    parts: Iterable[Result] = result.mean_calibration, result.roc_equality, result
    return dict(zip(MONTE_CARLO_TESTS, parts, strict=True))
