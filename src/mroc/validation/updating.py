"""Update a model on a new cohort, by the closed test of Vergouwe and colleagues (2017)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from mroc.data.columns import as_column, as_risks, check_same_labels
from mroc.data.doubts import review
from mroc.data.sample import Floats, Sample
from mroc.errors import InputError, check_known, counted, option, repeated_warnings, warn
from mroc.methods.results import chi_square_pvalue
from mroc.numerics.intervals import UndefinedError
from mroc.progress import with_progress
from mroc.validation import wording
from mroc.validation.coding import Coding, by_name
from mroc.validation.nested import Fit, fit
from mroc.validation.number_text import LEVEL, p_text

if TYPE_CHECKING:
    import pandas as pd

KINDS = {
    "none": "The model as it is",
    "intercept": "A new intercept",
    "slope": "A new intercept and slope",
    "curve": "The smooth calibration curve",
    "refit": "A new fit to the predictors",
}
NO_VALIDATION = (
    "An updated model's fit to the cohort that updated it is no validation. Validate it on new "
    "subjects."
)


@dataclass(frozen=True, repr=False)
class Update:
    """What `update` chose. It prints its steps and its formula.

    Attributes
    ----------
    kind : {"none", "intercept", "slope", "curve", "refit"}
    intercept, slope : float
        The new logit is intercept + slope · logit p. They are NaN for a curve and a refit.
    steps : DataFrame
        Each simpler model against the fullest: `kind`, `statistic`, `df`, `pvalue`, `rejected`.
    formula : str
        The new risk, from the old risk p. It is valid in R, in Python and in a config.

    Examples
    --------
    >>> update([1, 1, 1, 0], [0.5] * 4, kind="intercept").predict([0.5])
    array([0.75])
    """

    chosen: Fit
    fullest: str
    tests: list[dict[str, Any]] = field(default_factory=list)
    predictors: Sequence[str] = ()  # all that the refit was given

    @property
    def kind(self) -> str:
        return self.chosen.kind

    @property
    def intercept(self) -> float:
        return self.chosen.intercept if self.kind not in ("curve", "refit") else np.nan

    @property
    def slope(self) -> float:
        return self.chosen.slope if self.kind not in ("curve", "refit") else np.nan

    @property
    def steps(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.tests, columns=["kind", "statistic", "df", "pvalue", "rejected"])

    @property
    def formula(self) -> str:
        if self.kind == "none":
            return "p"
        new, x = self.chosen, "log(p / (1 - p))"
        terms = [f"{new.intercept:.10g}"]
        terms += [x if new.slope == 1 else f"{new.slope:.10g} * {x}"] if new.slope else []
        for knot, weight in new.cubes.items():  # (d + |d|) / 2 is d where that is positive
            terms.append(f"{weight:.10g} * (({x} - {knot:.10g} + abs({x} - {knot:.10g})) / 2)**3")
        for name, weight in new.weights.items():
            terms.append(f"{weight:.10g} * {name if name.isidentifier() else f'`{name}`'}")
        total = " + ".join(terms).replace("+ -", "- ").replace("- -", "+ ")
        return f"1 / (1 + exp(-({total})))"

    def predict(self, p: ArrayLike, predictors: Any = None) -> Floats:
        """The new risks. A refit needs its `predictors` too. A risk of 0 or 1 stays as it is."""
        risk = as_risks(np.atleast_1d(p), "p")
        given = _named(predictors, len(risk)) if self.chosen.weights else {}
        if lacking := [name for name in self.chosen.weights if name not in given]:
            raise InputError(f"The refit needs the predictor {lacking[0]!r}. Give `predictors`.")
        if given and not _has_names(predictors) and len(given) != len(self.predictors):
            raise InputError(
                f"The refit has {counted(len(self.predictors), 'predictor')}, and this array "
                f"{counted(len(given), 'column')}. Give the same columns, in the same order."
            )
        columns = _columns({name: given[name] for name in self.chosen.weights}, {"p": p}, len(risk))
        is_kept = (risk == 0) | (risk == 1) | (self.kind == "none")
        new = self.chosen.logits(logit(np.where(is_kept, 0.5, risk)), columns)
        return np.asarray(np.where(is_kept, risk, expit(new)))

    def to_dict(self) -> dict[str, Any]:
        keys = "kind", "intercept", "slope", "formula"
        return {key: getattr(self, key) for key in keys} | {
            "fullest": self.fullest,
            "steps": self.tests,
        }

    def __repr__(self) -> str:
        rows: wording.Rows = [("Model", "Statistic", "p-value", "")]
        has_chosen = False
        for step in self.tests:
            fate = "not needed" if has_chosen else "rejected" if step["rejected"] else "kept"
            has_chosen |= not step["rejected"]
            statistic = f"{step['statistic']:.3f} on {step['df']} df"
            rows.append((KINDS[step["kind"]], statistic, p_text(step["pvalue"]), fate))
        steps = f"Each model in turn, against {KINDS[self.fullest].lower()}, at the 5% level:\n"
        parts = [steps + wording.aligned(rows)] if self.tests else []
        parts += [
            f"Chosen: {KINDS[self.kind].lower()}.",
            f"New risk = {self.formula}",
            NO_VALIDATION,
        ]
        return "\n\n".join(parts)


def update(
    y: ArrayLike,
    p: ArrayLike,
    *,
    kind: str = "auto",
    predictors: Any = None,
    time: ArrayLike | None = None,
    horizon: float | None = None,
    censoring_groups: int = 1,
    event: Any = None,
    competing: Any = None,
    censored: Any = None,
) -> Update:
    """Mend a model's calibration, with no more change than the data call for.

    Parameters
    ----------
    y, p, time, horizon, censoring_groups, event, competing, censored
        As for `validate`. With censoring the fit is weighted, and `kind` must be named.
    kind : {"auto", "none", "intercept", "slope", "curve", "refit"}
        "auto" tests the first three in turn against the fullest model, and keeps the first that
        is not rejected. The fullest is the smooth curve, or with `predictors` a refit.
    predictors : DataFrame, dict or 2-D array, optional
        The model's predictors, as numbers. An array's columns are named x1, x2 and so on.

    Returns
    -------
    Update

    Examples
    --------
    >>> p = np.linspace(0.1, 0.9, 2000)
    >>> y = np.random.default_rng(1).random(2000) < expit(logit(p) - 1)
    >>> update(y, p).kind
    'intercept'
    """
    coding = Coding(horizon, censoring_groups, event, competing, censored)
    with repeated_warnings() as notes:
        cohort = coding.cohort(y, {"p": p}, time)
        notes += cohort.notes["p"]
        n, others = cohort.samples["p"].n, {"y": y, "p": p, "time": time}
        return update_sample(cohort.samples["p"], kind, _columns(_named(predictors, n), others, n))


def update_sample(sample: Sample, kind: str, predictors: Mapping[str, Floats]) -> Update:
    new = replace(_choose(sample, kind, predictors), predictors=list(predictors))
    if new.kind in ("slope", "curve"):
        _warn_if_reversing(new, np.quantile(sample.risk, np.linspace(0, 1, 201)))
    return new


def _warn_if_reversing(new: Update, old: Floats) -> None:
    risks = new.predict(old)
    fall = np.maximum.accumulate(risks) - risks
    if fall.max() > 0.1 * risks.max():
        last = int(fall.argmax())
        first = int(risks[:last].argmax())
        warn(
            f"The update changes the order of the risks: {old[first]:.2g} and {old[last]:.2g} "
            f"become {risks[first]:.2g} and {risks[last]:.2g}. Unless that is plausible, choose a "
            "simpler kind, or refit the model."
        )


def _choose(sample: Sample, kind: str, predictors: Mapping[str, Floats]) -> Update:
    check_known([kind], ["auto", *KINDS], option("kind"))
    review(sample)
    if (kind == "refit") != bool(predictors) and kind != "auto":
        raise InputError(
            "Predictors serve only a refit, and a refit needs them. Give both or neither."
        )
    if clash := {"p", "log", "exp", "abs"} & predictors.keys():
        raise InputError(f"The formula uses the name {min(clash)!r} itself. Rename that predictor.")
    if sample.impossible_rows:
        warn(
            f"The fit leaves out {counted(sample.impossible_rows, 'row')} in which a risk of 0 or "
            "1 has the other outcome. No update changes such a risk."
        )
    if kind == "auto" and sample.is_censored:
        raise InputError(
            "The closed test does not hold with censoring. Name the kind, as in "
            f"{option('kind', 'intercept')}."
        )
    if kind != "auto":
        return Update(_fitted(sample, kind, predictors), kind)

    fits = [_fitted(sample, name, {}) for name in ("none", "intercept")]
    for name in with_progress(["slope", "refit" if predictors else "curve"], "Fits"):
        try:
            if (larger := fit(sample, name, predictors)).df > fits[-1].df:
                fits.append(larger)
        except UndefinedError as reason:
            warn(f"{KINDS[name]} is not tried, since {reason}.")
    *simpler, fullest = fits
    tests = []
    for model in simpler:
        statistic, df = (
            max(2 * (fullest.log_likelihood - model.log_likelihood), 0),
            fullest.df - model.df,
        )
        pvalue = chi_square_pvalue(statistic, df)
        tests.append(
            {
                "kind": model.kind,
                "statistic": statistic,
                "df": df,
                "pvalue": pvalue,
                "rejected": pvalue < LEVEL,
            }
        )
    kept = (model for model, test in zip(simpler, tests, strict=True) if not test["rejected"])
    return Update(next(kept, fullest), fullest.kind, tests)


def _fitted(sample: Sample, kind: str, predictors: Mapping[str, Floats]) -> Fit:
    try:
        return fit(sample, kind, predictors)
    except UndefinedError as reason:
        raise InputError(
            f"{KINDS[kind]} cannot be fitted, since {reason}. Use more subjects, or a simpler kind."
        ) from None


def _has_names(predictors: Any) -> bool:
    return isinstance(predictors, Mapping) or hasattr(predictors, "columns")


def _named(predictors: Any, n: int) -> dict[str, Any]:
    """An array's columns are x1, x2 and so on. One subject's values can stand alone."""
    if predictors is None:
        return {}
    if n == 1 and hasattr(predictors, "iloc") and not _has_names(predictors):  # a frame's row
        predictors = predictors.to_dict()
    if _has_names(predictors):
        return {name: [x] if np.ndim(x) == 0 else x for name, x in by_name(predictors).items()}
    if hasattr(predictors, "iloc"):  # which keeps its index, for the check of the order
        frame = predictors.to_frame() if predictors.ndim == 1 else predictors
        return {f"x{place}": column for place, (_, column) in enumerate(frame.items(), start=1)}
    table = np.atleast_1d(predictors)
    table = table.reshape(1, -1) if n == 1 else table.reshape(len(table), -1)
    return {f"x{place}": column for place, column in enumerate(table.T, start=1)}


def _columns(given: Mapping[str, Any], others: Mapping[str, Any], n: int) -> dict[str, Floats]:
    if given:
        check_same_labels({**others, **{f"predictors[{name!r}]": x for name, x in given.items()}})
    columns = {name: as_column(x, f"The predictor {name}") for name, x in given.items()}
    for name, column in columns.items():
        if len(column) != n or not np.isfinite(column).all():
            raise InputError(
                f"The predictor {name} needs a finite number for each of the {n:,} risks."
            )
    return columns
