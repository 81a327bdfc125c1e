"""The table of built-in tests and measures. Studies, `validate`, and figures all read it."""

from mroc.calibration.brownian_bridge import brownian_bridge
from mroc.calibration.hosmer_lemeshow import hosmer_lemeshow
from mroc.calibration.likelihood_ratio import likelihood_ratio
from mroc.calibration.spiegelhalter import spiegelhalter
from mroc.calibration.unified import exact_tests
from mroc.method import Method, closed_form

EXACT = Method(
    "unified",
    "test",
    {
        "mean_calibration": "Mean calibration (A)",
        "roc_equality": "ROC equality (B)",
        "unified": "Unified mROC",
    },
    exact_tests,
    takes_censored=True,
    takes_draws=True,
)

METHODS = (
    EXACT,
    closed_form("hosmer_lemeshow", "Hosmer-Lemeshow", hosmer_lemeshow),
    closed_form("likelihood_ratio", "Likelihood ratio", likelihood_ratio),
    closed_form("spiegelhalter", "Spiegelhalter", spiegelhalter),
    closed_form("brownian_bridge", "Brownian bridge", brownian_bridge),
)

DEFAULT_TESTS = *EXACT.labels, "hosmer_lemeshow", "likelihood_ratio"
BY_RESULT = {result: method for method in METHODS for result in method.labels}
TESTS = [result for result, method in BY_RESULT.items() if method.kind == "test"]
MEASURES = [result for result, method in BY_RESULT.items() if method.kind == "estimate"]


def label(result: str) -> str:
    return BY_RESULT[result].labels[result] if result in BY_RESULT else result
