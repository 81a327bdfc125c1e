"""The table of built-in tests and measures. Studies, `validate`, and figures all read it."""

from mroc.calibration.asymptotic import asymptotic_tests
from mroc.calibration.brownian_bridge import brownian_bridge
from mroc.calibration.hosmer_lemeshow import hosmer_lemeshow
from mroc.calibration.likelihood_ratio import likelihood_ratio
from mroc.calibration.spiegelhalter import spiegelhalter
from mroc.calibration.unified import exact_tests
from mroc.measures.auc import auc
from mroc.measures.brier import brier
from mroc.measures.e90 import e90
from mroc.measures.emax import emax
from mroc.measures.ici import ici
from mroc.measures.intercept import intercept
from mroc.measures.observed_risk import observed_risk
from mroc.measures.oe_ratio import oe_ratio
from mroc.measures.scaled_brier import scaled_brier
from mroc.measures.slope import slope
from mroc.method import Method, closed_form, measure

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
