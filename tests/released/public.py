"""Seeded values of all that is public. Release 1.2.0 ran this to write its public.json."""

import inspect
import json
import tempfile
import warnings
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
from click.testing import CliRunner
from scipy.special import expit, softmax

import mroc
from mroc.cli import main

TESTS = "hosmer_lemeshow likelihood_ratio spiegelhalter brownian_bridge smooth giviti kuiper"
TESTS += " kolmogorov_smirnov"


def cohort():
    rng, n = np.random.default_rng(12), 1200
    x, z = rng.normal(size=(2, n))
    true = expit(x + 0.6 * z - 0.7)
    times = [rng.exponential(-1 / np.log1p(-true)), rng.exponential(6, n), rng.uniform(0, 4, n)]
    columns = {"x": x, "z": z, "old": expit(1.3 * x - 0.5), "new": true, "y": 1 * (times[0] < 1)}
    columns |= {"status": np.array([1, 2, 0])[np.argmin(times, 0)], "time": np.min(times, 0)}
    return pd.DataFrame(columns | {"site": np.array(list("abcd"))[np.arange(n) % 4]})


def columns(frame):
    return frame.astype(object).where(frame.notna(), None).to_dict("list")


def closed_forms():
    data = cohort()
    found = {x: asdict(getattr(mroc, f"{x}_test")(data.y, data.old)) for x in TESTS.split()}
    return found | {
        "auc": mroc.roc_curve(data.y, data.old).auc,
        "mauc": mroc.mroc_curve(data.old).auc,
    }


def validations():
    data, how = cohort(), {"n_draws": 500, "thresholds": [0.2, 0.4]}
    binary = mroc.validate(data.y, data.old, tests=["smooth", "giviti"], **how)
    censored = mroc.validate(
        data.status, data.old, time=data.time, horizon=1, censoring_groups=3, resamples=40, **how
    )
    return {
        name: {"numbers": x.to_dict(), "frame": columns(x.to_frame()), "band": x.display.smooth}
        for name, x in {"binary": binary, "censored": censored}.items()
    }


def comparisons():
    data, how = cohort(), {"n_draws": 300, "thresholds": [0.3]}
    risks = data[["old", "new"]]
    binary = mroc.compare(data.y, risks, by=data.site, pool=True, **how)
    censored = mroc.compare(data.status, risks, time=data.time, horizon=1, resamples=40, **how)
    return {
        "frame": columns(binary.to_frame()),
        "differences": columns(binary.differences),
        "pooled": columns(binary.pooled.drop(columns="note")),
        "holm": binary["old", "b"].holm,
        "censored_first": censored["old"].to_dict(),
        "censored_later": censored["new"].to_dict(),
    }


def updates():
    data = cohort()
    found = {x: mroc.update(data.y, data.old, kind=x) for x in ("auto", "intercept", "curve")}
    found["refit"] = mroc.update(data.y, data.old, predictors=data[["x", "z"]])
    found["censored"] = mroc.update(data.status, data.old, kind="slope", time=data.time, horizon=1)
    return {
        name: {"kind": x.kind, "steps": columns(x.steps)}
        | {"risks": x.predict(data.old[:4], data[["x", "z"]][:4]).tolist()}
        for name, x in found.items()
    }


def classes():
    rng = np.random.default_rng(3)
    risks = softmax(rng.normal(size=(500, 3)), axis=1)
    y = (rng.random((500, 1)) > risks.cumsum(axis=1)).sum(axis=1)
    return mroc.validate_classes(y, risks, classes=[0, 1, 2], n_draws=300).to_dict()


def two_models(rng, *, n, shift, noisy, kind):
    p = rng.uniform(0.1, 0.6, n)
    other = np.clip(p + (0.2 if noisy else 0.05) * rng.normal(size=n), 0.01, 0.99)
    outcome = rng.random(n) < p + shift * (2 if kind == "steep" else 1)
    return {"outcome": outcome, "risk": {"exact": p, "other": other}, "truth": {"oe_ratio": 1}}


def studies():
    run = mroc.run_study(
        two_models,
        grid={"shift": [0, "1/10"], "noisy": [False, True], "kind": ["steep"], "n": [60, 120]},
        tests=["unified", "spiegelhalter", "coin"],
        custom_tests={"coin": lambda sample, rng: rng.random()},
        estimates={"oe_ratio": None, "slope": 1},
        calibrated={"shift": 0},
        iterations=6,
        null_draws=100,
        progress=False,
    )
    first = run.estimates.query("n == 60 and shift == 0")
    estimates = first.set_index(["noisy", "model", "estimate", "summary"])[["value", "mcse"]]
    return {
        "power": columns(run.power),
        "estimates": {str(key): row.tolist() for key, row in estimates.iterrows()},
        "paired": columns(run.table("paired")),
        "rows": columns(run.simulations().tail(12)),
    }


def commands():
    def printed(*words):
        result = CliRunner().invoke(main, [*words, "--outcome=y", "--risk=old", "--json"])
        return json.loads(result.stdout)

    with tempfile.TemporaryDirectory() as folder:
        cohort().to_csv(file := str(Path(folder, "cohort.csv")))
        parts = printed("validate", file, "--by=site", "--pool", "--draws=200")
        return {"validate": parts[0], "update": printed("update", file, "--kind=intercept")}


def surface():
    """Each public name's arguments and attributes, and each command's flags."""
    found = {f"mroc {k}": [x for p in c.params for x in p.opts] for k, c in main.commands.items()}
    for name in mroc.__all__:
        if inspect.isclass(thing := getattr(mroc, name)):
            fields = [*dir(thing), *getattr(thing, "__dataclass_fields__", [])]
            found[name] = sorted({field for field in fields if not field.startswith("_")})
        elif callable(thing):
            found[name] = list(inspect.signature(thing).parameters)
    return found


PARTS = closed_forms, validations, comparisons, updates, classes, studies, commands

if __name__ == "__main__":
    warnings.simplefilter("ignore", mroc.MrocWarning)
    print(json.dumps({part.__name__: part() for part in (*PARTS, surface)}))
