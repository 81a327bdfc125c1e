"""The table of built-in tests and measures. Studies, `validate`, and figures all read it."""

from mroc.methods import (
    accuracy,
    classical,
    combination,
    cumulative,
    discrimination,
    flexible,
    gaps,
    giviti,
    mroc,
    recalibration,
    robust,
    smooth,
)
from mroc.methods.method import Method, Output, closed_form, estimate, measure

# The colours are Okabe and Ito's, and some of Tol's: safe for common kinds of colour blindness.
EXACT = Method(
    "unified",
    "test",
    {
        "mean_calibration": Output("Mean calibration (A)", look=("#CC79A7", "^")),
        "roc_equality": Output("ROC equality (B)", look=("#E69F00", "v")),
        "unified": Output("Unified mROC", look=("#332288", "o")),
    },
    mroc.exact_tests,
    takes_censored=True,
    takes_draws=True,
    default_in=("study",),  # `validate` runs this or the next, as its `method` says
    seconds=mroc.exact_seconds,
    ahead=lambda samples, _: [combination.b_of(sample) for sample in samples],
)

ASYMPTOTIC = Method(
    "unified_asymptotic",
    "test",
    {f"{name}_asymptotic": Output(f"{x.label}, large-sample") for name, x in EXACT.outputs.items()},
    mroc.asymptotic_tests,
    takes_censored=True,
    takes_draws=True,
    has_limit=True,
    default_in=(),
    seconds=mroc.asymptotic_seconds,
)


def _fits(n: int, *_: object) -> float:
    return 1.2e-3 + 7e-7 * n


METHODS = (
    EXACT,
    closed_form(
        "hosmer_lemeshow",
        "Hosmer-Lemeshow",
        classical.hosmer_lemeshow,
        ("#009E73", "s"),
        default_in=("study", "validate"),
    ),
    closed_form(
        "likelihood_ratio",
        "Likelihood ratio",
        recalibration.likelihood_ratio,
        ("#BBBBBB", "D"),
        default_in=("study", "validate"),
    ),
    closed_form("spiegelhalter", "Spiegelhalter", classical.spiegelhalter, ("#56B4E9", "P")),
    closed_form("brownian_bridge", "Brownian bridge", cumulative.brownian_bridge, ("#D55E00", "X")),
    closed_form(
        "smooth",
        "Smooth",
        smooth.smooth,
        ("#882255", "p"),
        "log Bayes factor {}",
        default_in=(),
        seconds=_fits,
    ),
    closed_form(
        "giviti", "GiViTI", giviti.giviti, statistic="deviance {}", default_in=(), seconds=_fits
    ),
    closed_form(
        "kolmogorov_smirnov", "Kolmogorov-Smirnov", cumulative.kolmogorov_smirnov, default_in=()
    ),
    closed_form("kuiper", "Kuiper", cumulative.kuiper, default_in=()),
    closed_form("spline", "Spline", flexible.spline, default_in=(), seconds=_fits),
    closed_form("stukel", "Stukel", flexible.stukel, default_in=(), seconds=_fits),
    ASYMPTOTIC,
    measure(
        "observed_risk",
        Output("Observed risk", spelling="percent"),
        gaps.observed_risk,
        gaps.observed_risk_interval,
        "logit",
    ),
    measure(
        "oe_ratio",
        Output("O/E ratio", "observed / expected; ideally 1"),
        gaps.oe_ratio,
        gaps.oe_ratio_interval,
        "log",
        robust.oe_ratio_interval,
    ),
    measure(
        "intercept",
        Output("Calibration intercept", "with the slope fixed at 1; ideally 0"),
        recalibration.intercept,
        recalibration.intercept_interval,
        robust=robust.intercept_interval,
    ),
    measure(
        "slope",
        Output("Calibration slope", "ideally 1"),
        recalibration.slope,
        recalibration.slope_interval,
        robust=robust.slope_interval,
    ),
    measure(
        "auc",
        Output("AUC", "discrimination; 0.5 is chance"),
        discrimination.auc,
        discrimination.auc_interval,
        "logit",
        robust.auc_interval,
    ),
    measure(
        "brier",
        Output("Brier score", "mean squared error", "score"),
        accuracy.brier,
        accuracy.brier_interval,
        "log",
    ),
    estimate(
        "scaled_brier",
        Output("Scaled Brier score", "gain over one risk for all"),
        accuracy.scaled_brier,
        resampled=accuracy.brier_ratio,
    ),
    estimate("ici", Output("ICI", "mean gap between smooth curve and risk", "small"), gaps.ici),
    estimate("e90", Output("E90", "90% of the gaps are smaller", "small"), gaps.e90),
    estimate("emax", Output("Emax", "the largest gap", "small"), gaps.emax),
)

BY_RESULT = {result: method for method in METHODS for result in method.outputs}
TESTS = [result for result, method in BY_RESULT.items() if method.kind == "test"]
MEASURES = [result for result, method in BY_RESULT.items() if method.kind == "estimate"]
DEFAULT_TESTS = [test for test in TESTS if "study" in BY_RESULT[test].default_in]


def output_of(result: str) -> Output:
    """A user's own method is shown by its name."""
    return BY_RESULT[result].outputs[result] if result in BY_RESULT else Output(result)


def label(result: str) -> str:
    return output_of(result).label
