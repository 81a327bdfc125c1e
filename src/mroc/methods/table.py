"""The table of built-in tests and measures. Studies, `validate`, and figures all read it."""

from mroc.methods.accuracy import brier, scaled_brier
from mroc.methods.classical import hosmer_lemeshow, spiegelhalter
from mroc.methods.cumulative import brownian_bridge
from mroc.methods.discrimination import auc
from mroc.methods.gaps import e90, emax, ici, observed_risk, oe_ratio
from mroc.methods.method import Method, closed_form, measure
from mroc.methods.mroc import asymptotic_tests, exact_tests
from mroc.methods.recalibration import intercept, likelihood_ratio, slope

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

ASYMPTOTIC = Method(
    "unified_asymptotic",
    "test",
    {f"{name}_asymptotic": f"{label}, large-sample" for name, label in EXACT.labels.items()},
    asymptotic_tests,
)

METHODS = (
    EXACT,
    closed_form("hosmer_lemeshow", "Hosmer-Lemeshow", hosmer_lemeshow),
    closed_form("likelihood_ratio", "Likelihood ratio", likelihood_ratio),
    closed_form("spiegelhalter", "Spiegelhalter", spiegelhalter),
    closed_form("brownian_bridge", "Brownian bridge", brownian_bridge),
    ASYMPTOTIC,
    measure("observed_risk", "Observed risk", observed_risk),
    measure("oe_ratio", "O/E ratio", oe_ratio),
    measure("intercept", "Calibration intercept", intercept),
    measure("slope", "Calibration slope", slope),
    measure("auc", "AUC", auc),
    measure("brier", "Brier score", brier),
    measure("scaled_brier", "Scaled Brier score", scaled_brier),
    measure("ici", "ICI", ici),
    measure("e90", "E90", e90),
    measure("emax", "Emax", emax),
)

DEFAULT_TESTS = *EXACT.labels, "hosmer_lemeshow", "likelihood_ratio"
BY_RESULT = {result: method for method in METHODS for result in method.labels}
TESTS = [result for result, method in BY_RESULT.items() if method.kind == "test"]
MEASURES = [result for result, method in BY_RESULT.items() if method.kind == "estimate"]


def label(result: str) -> str:
    return BY_RESULT[result].labels[result] if result in BY_RESULT else result
