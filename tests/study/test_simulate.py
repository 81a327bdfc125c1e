import numpy as np
import pytest
from scipy import special, stats
from studies import scenario_of

import mroc
from mroc.methods.table import DEFAULT_TESTS
from mroc.study.distributions import Distribution
from mroc.study.recording import content_of
from mroc.study.simulate import simulate
from mroc.study.streams import stream


def scenario(predicted="x", n=9, predictors=None, **keys):
    formulas = {"true_logit": "x", "predicted_logit": predicted}
    return scenario_of({"n": n}, predictors=predictors or {"x": "norm"}, **formulas, **keys)


def apply_all(scenario, iterations):
    return simulate(scenario, dict.fromkeys(scenario.study.tests, iterations))


@pytest.mark.slow
def test_every_test_holds_its_size_in_the_papers_null_scenario():
    iterations = range(1, 4001)
    tests = [*DEFAULT_TESTS, "spiegelhalter", "brownian_bridge"]
    rows = apply_all(scenario(n=250, tests=tests, null_draws=1000), iterations)
    for test in tests:
        rejections = sum(row.values[1] < 0.05 for row in rows[test])
        side = "greater" if test == "brownian_bridge" else "two-sided"  # it is conservative
        assert stats.binomtest(rejections, len(iterations), 0.05, side).pvalue > 0.001 / len(
            tests
        ), test


def test_an_iteration_is_the_public_test_on_its_own_sample():
    source = scenario("0.3 + 2 * x", n=80, null_draws=500)
    rows = apply_all(source, range(5, 8))
    y, p = (sample := source.sample(6)).outcome, sample.risk
    assert (
        rows["unified"][1].values[1]
        == mroc.mroc_test(y, p, n_draws=500, rng=stream(source.key, "unified", 6)).pvalue
    )
    assert rows["likelihood_ratio"][1].values[1] == pytest.approx(
        mroc.likelihood_ratio_test(y, p).pvalue
    )


@pytest.mark.parametrize(
    ("text", "reference"),
    [
        ("norm(a, 1/2)", stats.norm(3, 0.5)),
        ("beta(a, b=a + 1, scale=2)", stats.beta(3, 4, scale=2)),
        ("binom(a, 0.3)", stats.binom(3, 0.3)),
        ("randint(-1, a)", stats.randint(-1, 3)),
    ],
)
def test_distributions_are_scipys(text, reference):
    drawn = Distribution(text).sampler({"a": 3.0})(50, np.random.default_rng(1))
    assert np.array_equal(drawn, reference.rvs(50, random_state=np.random.default_rng(1)))


def test_columns_of_one_file_are_resampled_by_row(tmp_path):
    (path := tmp_path / "cohort.csv").write_text("Age;twice\n0,5;1\n1,5;3\nNA;9\n")
    columns = {"x": "age", "z": "twice"}
    predictors = {
        k: {"file": str(path), "column": v, "drop_missing": True} for k, v in columns.items()
    }
    sample = scenario("z / 2", predictors=predictors).generator.subjects(
        2000, np.random.default_rng(1)
    )
    true_risk = sample.columns["true_risk"]
    assert np.array_equal(true_risk, sample.risk)
    assert np.array_equal(np.unique(true_risk), special.expit([0.5, 1.5]))
    assert stats.binomtest(int((sample.logit == 0.5).sum()), 2000).pvalue > 1e-4


@pytest.mark.parametrize("returned", [np.nan, None, "0.5", 1.5, (0.1, 0.2), True])
def test_a_custom_test_must_return_a_p_value(returned):
    custom = {"mine": lambda sample, rng: returned}
    [row] = apply_all(scenario(custom=custom, tests=["spiegelhalter"]), range(1))["mine"]
    assert np.isnan(row.values[1])
    assert "not a p-value" in row.error


def test_a_custom_test_cannot_disturb_the_others():
    def vandal(sample, rng):
        sample.risk[:] = rng.random(sample.n)
        return stats.ttest_1samp(sample.outcome - sample.risk, 0)

    beside = apply_all(scenario(n=50, null_draws=99, custom={"vandal": vandal}), range(3))
    assert all(np.isfinite(row.values).all() for row in beside.pop("vandal"))
    assert beside == apply_all(scenario(n=50, null_draws=99), range(3))


def test_a_digest_sees_code_but_not_comments(tmp_path):
    def of(code):
        (tmp_path / "a.py").write_text(code)
        return content_of(tmp_path / "a.py")

    original = of("def f(x):\n    return x[0:] + 1")
    assert of('"""Doc."""\ndef f(x):  # why\n    """Doc."""\n    return (x[0:]+1)\n') == original
    for edit in "x[0:] - 1", "x[0:] + 1.0", "x[:0] + 1", "x[0:] + 0", "1 + x[0:]":
        assert of(f"def f(x):\n    return {edit}") != original
