"""The model-based ROC curve (mROC) and tests of a risk model's calibration."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mroc.calibration.brownian_bridge import brownian_bridge_test
    from mroc.calibration.combination import MeanCalibrationResult, MrocResult
    from mroc.calibration.hosmer_lemeshow import hosmer_lemeshow_test
    from mroc.calibration.likelihood_ratio import LikelihoodRatioResult, likelihood_ratio_test
    from mroc.calibration.mroc_test import mroc_test
    from mroc.calibration.result import ChiSquareResult, Result
    from mroc.calibration.spiegelhalter import spiegelhalter_test
    from mroc.censoring import CensoredSample
    from mroc.curves import Curve, mroc_curve, roc_curve
    from mroc.errors import InputError, MrocWarning
    from mroc.figures.decisions import plot_decision_curve
    from mroc.figures.power import plot_power
    from mroc.figures.validation import plot_calibration, plot_roc
    from mroc.measures.estimate import Estimate
    from mroc.runs.run import Run, read_run
    from mroc.sample import Sample
    from mroc.validation.analysis import Validation, validate

__version__ = "1.1.0"
__all__ = [
    "CensoredSample",
    "ChiSquareResult",
    "Curve",
    "Estimate",
    "InputError",
    "LikelihoodRatioResult",
    "MeanCalibrationResult",
    "MrocResult",
    "MrocWarning",
    "Result",
    "Run",
    "Sample",
    "Validation",
    "brownian_bridge_test",
    "hosmer_lemeshow_test",
    "likelihood_ratio_test",
    "mroc_curve",
    "mroc_test",
    "plot_calibration",
    "plot_decision_curve",
    "plot_power",
    "plot_roc",
    "read_run",
    "roc_curve",
    "spiegelhalter_test",
    "validate",
]

# Each name is imported on first use, so that nobody waits for Numba or Matplotlib in vain.
_HOMES = {
    "CensoredSample": "censoring",
    "ChiSquareResult": "calibration.result",
    "Curve": "curves",
    "Estimate": "measures.estimate",
    "InputError": "errors",
    "LikelihoodRatioResult": "calibration.likelihood_ratio",
    "MeanCalibrationResult": "calibration.combination",
    "MrocResult": "calibration.combination",
    "MrocWarning": "errors",
    "Result": "calibration.result",
    "Run": "runs.run",
    "Sample": "sample",
    "Validation": "validation.analysis",
    "brownian_bridge_test": "calibration.brownian_bridge",
    "hosmer_lemeshow_test": "calibration.hosmer_lemeshow",
    "likelihood_ratio_test": "calibration.likelihood_ratio",
    "mroc_curve": "curves",
    "mroc_test": "calibration.mroc_test",
    "plot_calibration": "figures.validation",
    "plot_decision_curve": "figures.decisions",
    "plot_power": "figures.power",
    "plot_roc": "figures.validation",
    "read_run": "runs.run",
    "roc_curve": "curves",
    "spiegelhalter_test": "calibration.spiegelhalter",
    "validate": "validation.analysis",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mroc' has no attribute {name!r}")
    return getattr(import_module(f"mroc.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
