"""The audit leaves nothing out, and its true values are right."""

import sys

import numpy as np
import pytest
from commands import ON_AN_OLDER_CPU, ROOT, output_of
from scipy import integrate, special, stats

import mroc
from mroc.config.loading import load_config
from mroc.store.run import Run

AUDIT = load_config([ROOT / "config" / "audit.yaml"])
AUDITED = {name for study in AUDIT.all_studies().values() for name in study.estimates}
pytestmark = pytest.mark.filterwarnings("ignore::mroc.MrocWarning")


def with_limits(rows, kind=""):
    return [row for row in rows if not np.isnan(row.get(f"{kind}low", np.nan))]


def statements_made():
    """Under the audit's names, every interval and finding of the fullest analyses."""
    rng = np.random.default_rng(1)
    p = rng.uniform(0.1, 0.7, 300)
    y, by = 1 * (rng.random(300) < p), np.arange(300) % 3
    both = {"a": p, "b": p * rng.uniform(0.8, 1, 300)}
    found = mroc.compare(y, both, by=by, pool=True, thresholds=[0.3], n_draws=9)["b"]
    numbers = found.to_dict()
    pooled = numbers["across_subgroups"]["pooled"]
    classes = mroc.validate_classes(y * (1 + by % 2), {0: 1 - p, 1: p / 2, 2: p / 2}, n_draws=9)
    measures = [row | {"measure": name} for name, row in numbers["measures"].items()]
    joint = [row | {"measure": name} for name, row in classes.to_dict()["measures"].items()]
    intervals = {
        "{}": with_limits(measures + numbers["at_thresholds"]),
        "{}_gap": with_limits(numbers["differences"]),
        "pooled_{}": with_limits(pooled),
        "wider_{}": with_limits(pooled, "wider_"),
        "new_{}": with_limits(pooled, "prediction_"),
        "class_{}": with_limits(joint),
    }
    shown = {"band": "roc", "deciles": "tenths"}
    bands = [
        shown.get(k, k) for k, x in vars(found.display).items() if type(x) is dict and "low" in x
    ]
    names = [form.format(row["measure"]) for form, rows in intervals.items() for row in rows]
    findings = [*found.findings, *classes.findings]
    return {f"{name}_covers" for name in (*names, *bands, *found.by_chance)} | {
        f"{name}_{kind}" for name in findings for kind in ("false", "true")
    }


def test_every_interval_and_finding_is_audited():
    others = {"warned", "intercept_warned", "failing_false", "failing_true"}
    assert statements_made() == AUDITED - others


def test_the_committed_audit_has_a_rate_for_each():
    rates = Run(ROOT / "results/reference/audit").estimates.query("summary == 'mean'")
    assert set(rates.dropna(subset="value").estimate) == AUDITED


def test_the_true_values_agree_with_quadrature(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "config" / "designs")
    import populations

    def mean(function, low=-9):
        return integrate.quad(lambda x: function(x) * stats.norm.pdf(x), low, 9)[0]

    found, _ = populations.true_values("common", "too high", False)
    true, risk = (lambda x: special.expit(x - 1)), (lambda x: special.expit(x - 0.6))
    expected = {
        "oe_ratio": mean(true) / mean(risk),
        "intercept": -0.4,
        "slope": 1,
        "brier": mean(lambda x: true(x) * (1 - 2 * risk(x)) + risk(x) ** 2),
        "sensitivity": mean(true, special.logit(0.3) + 0.6) / mean(true),
        "auc": 0.74157,  # as in extended.yaml, which a test integrates
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-4)


SEEDS_SCRIPT = """
from mroc.config.loading import load_config
for file in "config/audit.yaml", "config/audit_options.yaml":
    for name, study in load_config([file]).all_studies().items():
        for scenario in study:
            print(name, scenario.sample(1).risk[:32].tobytes().hex())
"""


@pytest.mark.slow
def test_the_bits_that_seed_each_analysis_do_not_depend_on_the_cpu():
    command = [sys.executable, "-W", "ignore", "-c", SEEDS_SCRIPT]
    here, there = (set(output_of(x).splitlines()) for x in (command, [*ON_AN_OLDER_CPU, *command]))
    assert len(here) > 100
    assert not {line.split()[0] for line in here ^ there}
