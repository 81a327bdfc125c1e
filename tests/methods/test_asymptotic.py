"""The large-sample test against the exact one, down to p = 0.005."""

import re
from dataclasses import replace

import numpy as np
import pytest
from commands import EXAMPLES
from commands import mroc as command
from scipy import special, stats

import mroc
from mroc.data.construction import make_sample
from mroc.methods.combination import combine
from mroc.numerics.curves import mroc_of
from mroc.numerics.null import limit
from mroc.numerics.null.distribution import null_distribution
from mroc.numerics.null.pool import mid_p
from mroc.numerics.null.ranks import rank
from mroc.store.digests import of_result
from mroc.study.streams import stream

DRAWS = 400_000


def risks(n, mu, levels=None):
    places = np.arange(n) % (levels or n)
    return special.expit(mu + stats.norm.ppf((places + 0.5) / (levels or n)))


@pytest.mark.parametrize(
    ("n", "mu", "levels"), [(250, 0, None), (1200, -2.3, None), (1000, -1, 200), (40_000, -1, 200)]
)
@pytest.mark.slow
def test_the_p_values_are_within_a_tenth_of_the_exact_ones(n, mu, levels):
    rng, p = np.random.default_rng(1), risks(n, mu, levels)
    groups, curve = (sample := make_sample(p > 0.5, p)).groups, mroc_of(sample)
    null = null_distribution(groups, curve, 1.0, DRAWS, rng)
    a = np.abs(null.events - p.sum())
    p_a, p_b = mid_p(a), mid_p(null.b)
    for level in 0.5, 0.05, 0.005:
        allowed = 0.1 + 3 / np.sqrt(level * DRAWS)  # and the exact test's own error
        for d in (
            np.abs(x - level).argmin() for x in (p_a, p_b, p_a * p_b * (1 - np.log(p_a * p_b)))
        ):
            exact, found = (
                combine(sample, null.b[d], ranks, 0)
                for ranks in (
                    rank(null, null.events[d], p.sum(), null.b[d]),
                    limit.rank_in_limit(groups, null.events[d], null.b[d]),
                )
            )
            for name, part in exact.parts().items():
                if part.pvalue >= 0.98 * level:
                    assert found.parts()[name].pvalue == pytest.approx(part.pvalue, rel=allowed), (
                        name
                    )


def test_it_needs_no_seed_and_keeps_the_exact_statistics():
    rng, p = np.random.default_rng(2), risks(500, 0)
    y, order = rng.random(500) < p, rng.permutation(500)
    result, exact = mroc.mroc_test(y, p, method="asymptotic"), mroc.mroc_test(y, p, n_draws=1)
    assert result == mroc.mroc_test(y[order], p[order], method="asymptotic")
    assert (result.method, exact.method) == ("asymptotic", "exact")
    assert result.roc_equality.statistic == exact.roc_equality.statistic


@pytest.mark.parametrize(
    "p", [risks(150, 0), risks(1000, -4), risks(1000, 0, 50), np.full(999, 0.5)]
)
def test_outside_its_range_it_points_to_the_exact_test(p):
    with pytest.warns(mroc.MrocWarning, match="Use the exact method"):
        assert (
            mroc.mroc_test(
                np.random.default_rng(3).random(len(p)) < p, p, method="asymptotic"
            ).pvalue
            > 0
        )


def test_a_p_value_that_it_cannot_resolve_is_shown_as_a_bound():
    options = "--outcome=outcome", "--risk=risk", "--method=asymptotic"
    printed = command("validate", EXAMPLES / "cohort.csv", *options).stdout
    assert re.search(r"ROC equality.*p < 0\.0001\n", printed)
    assert "large-sample limit" in printed


@pytest.mark.parametrize("n", [2000, 30_000])
def test_with_censoring_it_agrees_with_the_exact_test(n):
    rng, draws = np.random.default_rng(3), 2000
    p = special.expit(rng.normal(-1, 1, n))
    event, leaving = rng.exponential(-1 / np.log1p(-p)), rng.exponential(2, n)
    how = {"time": np.minimum(event, leaving), "horizon": 1, "n_draws": draws, "rng": 1}
    exact, thinned = (
        mroc.mroc_test(event < leaving, p, method=x, **how) for x in ("exact", "asymptotic")
    )
    assert thinned.method == "asymptotic"
    for name, part in exact.parts().items():
        error = np.sqrt(2 * part.pvalue * (1 - part.pvalue) / draws) * (n > 2000)  # or it keeps all
        assert thinned.parts()[name].pvalue == pytest.approx(part.pvalue, abs=4 * error)


def test_a_study_of_censored_outcomes_takes_it_and_then_watches_the_null_draws():
    def generate(rng, *, n):
        p = rng.uniform(0.1, 0.6, n)
        event, leaving = rng.exponential(-1 / np.log1p(-p)), rng.exponential(2, n)
        return {"outcome": event < leaving, "risk": p, "time": np.minimum(event, leaving)}

    keys = {"grid": {"n": 200}, "iterations": 1, "null_draws": 300, "tests": ["unified_asymptotic"]}
    run = mroc.run_study(generate, horizon=1, **keys)
    [scenario], sample = run.studies["study"], run.sample(1)
    how = {"time": sample.time, "horizon": 1, "n_draws": 300, "method": "asymptotic"}
    rng = stream(scenario.key, "unified_asymptotic", 1)
    expected = mroc.mroc_test(sample.status, sample.risk, rng=rng, **how)
    assert list(run.simulations().unified_asymptotic_pvalue) == [expected.pvalue]
    for horizon, count in ("1", 2), (None, 1):
        studies = [replace(scenario.study, horizon=horizon, null_draws=x) for x in (300, 400)]
        assert len({of_result(x, "unified_asymptotic", {}) for x in studies}) == count
