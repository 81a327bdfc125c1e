"""The model-based ROC curve (mROC) and tests of a risk model's calibration."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mroc.calibration.hosmer_lemeshow import hosmer_lemeshow_test
    from mroc.calibration.likelihood_ratio import likelihood_ratio_test
    from mroc.calibration.unified import mroc_test
    from mroc.curves import mroc_curve, roc_curve
    from mroc.errors import InputError, MrocWarning
    from mroc.figures.power import plot_power
    from mroc.figures.validation import plot_calibration, plot_roc
    from mroc.runs.run import read_run
    from mroc.sample import Sample
    from mroc.validation.analysis import validate

__version__ = "1.0.0"
__all__ = [
    "InputError",
    "MrocWarning",
    "Sample",
    "hosmer_lemeshow_test",
    "likelihood_ratio_test",
    "mroc_curve",
    "mroc_test",
    "plot_calibration",
    "plot_power",
    "plot_roc",
    "read_run",
    "roc_curve",
    "validate",
]

# Each name is imported on first use, so that nobody waits for Numba or Matplotlib in vain.
_HOMES = {
    "InputError": "errors",
    "MrocWarning": "errors",
    "Sample": "sample",
    "hosmer_lemeshow_test": "calibration.hosmer_lemeshow",
    "likelihood_ratio_test": "calibration.likelihood_ratio",
    "mroc_curve": "curves",
    "mroc_test": "calibration.unified",
    "plot_calibration": "figures.validation",
    "plot_roc": "figures.validation",
    "plot_power": "figures.power",
    "read_run": "runs.run",
    "roc_curve": "curves",
    "validate": "validation.analysis",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mroc' has no attribute {name!r}")
    return getattr(import_module(f"mroc.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
