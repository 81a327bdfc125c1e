"""Each statement of a validation, as an estimate that is 1 or 0. Its mean is then a rate.

`X_covers` is 1 if the interval for X holds the true value. `X_false` is 1 if the finding X makes a
false claim, and `X_true` if it makes a true one. A statement that is not made is undefined.
"""

import warnings
from functools import partial

import numpy as np
import populations

import mroc
from mroc.validation.verdict import caution
from mroc.validation.wording import intercept_caveat

NULL_DRAWS = 1000
MEASURES = "observed_risk", "oe_ratio", "intercept", "slope", "auc", "brier", "scaled_brier"
AT_A_THRESHOLD = "sensitivity", "specificity", "ppv", "npv", "flagged", "net_benefit"
POOLED = "auc", "oe_ratio", "slope"


def covers(interval, value, kind=""):
    low, high = interval[f"{kind}low"], interval[f"{kind}high"]
    return np.nan if np.isnan([low, high]).any() else float(low <= value <= high)


def judged(findings, true_claims):
    found = {}
    for name, finding in findings.items():
        claim, true = finding.claim, true_claims.get(name)
        found[f"{name}_false"] = claim is not None and claim != true
        found[f"{name}_true"] = claim == true if true else np.nan
    return found


def side(gap, below, above):
    """A gap as small as the error of the integrals is none."""
    return below if gap < -2e-4 else above if gap > 2e-4 else None


def options(sample, rng):
    """`options: both` asks for the robust intervals, and for automatic censoring groups."""
    how = {"n_draws": NULL_DRAWS, "rng": rng, "progress": False, "y": sample.outcome}
    if hasattr(sample, "time"):
        how |= {"y": sample.status, "time": sample.time, "horizon": 1}
        how["censoring_groups"] = sample.censoring_groups
    if sample.scenario.get("options") == "both":
        how |= {"intervals": "robust"} | ({"censoring_groups": "auto"} if "time" in how else {})
    return how


def risks_of(sample):
    """In the long form, if they are imputed."""
    if "imputed" not in sample.columns:
        return {"p": sample.risk}
    risks = sample.columns["imputed"].T
    number = np.arange(1, len(risks) + 1).repeat(sample.n)
    return {"y": np.tile(sample.outcome, len(risks)), "p": risks.ravel(), "imputation": number}


def truth_of(design):
    return populations.true_values(design["outcome"], design["fault"], design.get("ties", False))


def is_warned(found):
    return bool(found.warnings) or bool(caution(found.numbers()))


def of_one_model(sample, rng):
    design = sample.scenario
    truth, _ = truth_of(design)
    found = mroc.validate(
        thresholds=[populations.THRESHOLD[design["outcome"]]],
        tests=design["named"].split() if "named" in design else None,
        **options(sample, rng) | risks_of(sample),
    )
    numbers = found.numbers()
    intervals = numbers["measures"] | {row["measure"]: row for row in numbers["at_thresholds"]}
    true_claims = {
        "calibration": None if design["fault"] == "none" else "miscalibrated",
        "level": side(truth["oe_ratio"] - 1, "too high", "too low"),
        "spread": side(truth["slope"] - 1, "too extreme", "too timid"),
        "discrimination": side(truth["auc"] - 0.5, "reversed", "better than chance"),
        "benefit": side(truth["net_benefit"] - truth["of_all_or_none"], "harm", "benefit"),
    }
    return {
        **{f"{x}_covers": covers(intervals[x], truth[x]) for x in MEASURES + AT_A_THRESHOLD},
        **judged(found.findings, true_claims),
        "warned": is_warned(found),
        "intercept_warned": is_warned(found) or bool(intercept_caveat(numbers)),
    }


def of_thresholds(sample, rng):
    """With several thresholds, the finding is false if it is so at any one of them."""
    gains = populations.true_gains(sample.scenario["outcome"], sample.scenario["fault"])
    true = [side(gain, "harm", "benefit") for gain in gains]
    kinds = set(true) - {None}
    true_claim = "mixed" if len(kinds) > 1 else kinds.pop()
    thresholds = populations.SEVERAL_THRESHOLDS
    found = mroc.validate(p=sample.risk, thresholds=thresholds, **options(sample, rng))
    shown = [row["shows"] for row in found.numbers()["net_benefit"]]
    return {
        "benefit_false": any(x not in (None, y) for x, y in zip(shown, true, strict=True)),
        "benefit_true": found.findings["benefit"].claim == true_claim,
        "warned": is_warned(found),
    }


def of_two_models(sample, rng):
    truth, rivals = truth_of(sample.scenario)
    found = mroc.compare(
        risks={"rival": sample.columns["rival"], "model": sample.risk},
        thresholds=[populations.THRESHOLD[sample.scenario["outcome"]]],
        **options(sample, rng),
    )["model"]
    gaps = {row["measure"]: row for row in found.differences}
    hits = {f"{x}_gap_covers": covers(gaps[x], truth[x] - rivals[x]) for x in gaps}
    return hits | {"warned": is_warned(found)}


def of_centres(sample, rng):
    mu, varied = populations.MEAN_LOGIT[sample.scenario["outcome"]], sample.scenario["varied"]
    truth = populations.pooled_values(mu, varied)
    new = populations.centre_values(mu, *populations.centre_at(*rng.normal(size=2), varied))
    by = sample.columns["centre"]
    found = mroc.compare(risks={"m": sample.risk}, by=by, pool=True, **options(sample, rng))
    true_claims = {"discrimination": "better than chance"}
    if varied:  # then the model is wrong in each centre, and right only on average
        true_claims |= {"calibration": "miscalibrated", "subgroups": "differ"}
    hits = judged(found["m"].findings, true_claims)
    for row in found.pooled.to_dict("records"):
        name = row["measure"]
        hits[f"pooled_{name}_covers"] = covers(row, truth[name])
        hits[f"wider_{name}_covers"] = covers(row, truth[name], "wider_")
        hits[f"new_{name}_covers"] = covers(row, new[name], "prediction_")
    names_a_centre = bool(found["m"].across_subgroups["failing"])
    hits["failing_false"] = names_a_centre and not varied
    hits["failing_true"] = names_a_centre if varied else np.nan
    return hits | {"warned": is_warned(found["m"])}


def of_classes(sample, rng):
    design, risks = sample.scenario, dict(enumerate(sample.columns["risks"].T))
    found = mroc.validate_classes(sample.columns["class"], risks, n_draws=NULL_DRAWS, rng=rng)
    brier = populations.true_class_brier(design["outcome"], design["fault"])
    true_claim = None if design["fault"] == "none" else "miscalibrated"
    return judged(found.findings, {"calibration": true_claim}) | {
        "class_brier_covers": covers(vars(found.measures["brier"]), brier),
        "warned": bool(found.warnings),
    }


def of_pictures(sample, rng):
    """For a calibrated model. Each band is pointwise, so this gives a share of its points."""
    found = mroc.validate(p=sample.risk, **options(sample, rng))
    shown, risks = found.display, np.quantile(sample.risk, [0.1, 0.3, 0.5, 0.7, 0.9])
    rates, roc = np.array([0.1, 0.3, 0.5]), shown.curves.get("roc")

    def share(band, x, at, values):
        if "low" not in band:
            return np.nan
        low, high = (np.interp(at, band[x], band[limit]) for limit in ("low", "high"))
        return np.mean((low <= values) & (values <= high))

    tenths = np.array(shown.deciles["predicted"])
    heights = np.interp(rates, roc["fpr"], roc["tpr"]) if roc else None
    return {
        "smooth_covers": share(shown.smooth, "predicted", risks, risks),
        "tenths_covers": share(shown.deciles, "predicted", np.sort(tenths), np.sort(tenths)),
        "roc_covers": share(shown.band, "fpr", rates, heights) if roc else np.nan,
        **{f"{x}_covers": found.measures[x].estimate <= y for x, y in found.by_chance.items()},
        "warned": is_warned(found),
    }


def _findings(*names):
    return [f"{name}_{kind}" for name in names for kind in ("false", "true")]


STATEMENTS = {
    of_one_model: [f"{x}_covers" for x in MEASURES + AT_A_THRESHOLD]
    + _findings("calibration", "level", "spread", "discrimination", "benefit"),
    of_thresholds: _findings("benefit"),
    of_two_models: [f"{x}_gap_covers" for x in ("auc", "brier", "net_benefit")],
    of_centres: [f"{kind}_{x}_covers" for kind in ("pooled", "wider", "new") for x in POOLED]
    + _findings("subgroups", "failing"),
    of_classes: ["class_brier_covers"],
    of_pictures: [f"{x}_covers" for x in ("smooth", "tenths", "roc", "ici", "e90", "emax")],
}
_last = {}


def statement(sample, rng, name):
    """A cohort is analysed once for all its statements, with a seed that its data give."""
    key = sample.risk.tobytes(), sample.outcome.tobytes(), sample.scenario.get("options")
    if key not in _last:
        analyse = {f.__name__: f for f in STATEMENTS}[f"of_{sample.scenario['audit']}"]
        seed = np.frombuffer(key[0], np.uint32)[:64].tolist() + sample.outcome[:64].tolist()
        with warnings.catch_warnings(action="ignore"):
            found = analyse(sample, np.random.default_rng(seed))
        _last.clear()
        _last[key] = found
    return mroc.Estimate(float(_last[key].get(name, np.nan)))


for _name in [
    "warned",
    "intercept_warned",
    *(name for names in STATEMENTS.values() for name in names),
]:
    globals()[_name] = partial(statement, name=_name)
