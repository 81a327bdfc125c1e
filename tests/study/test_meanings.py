"""Formulas, returned values and times mean what their author meant."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mroc
from mroc.store.mended import marks_of
from mroc.study.formula import Formula
from mroc.study.user_errors import UserCodeError
from mroc.study.user_methods import _as_estimate, _as_result


def test_a_comment_ends_with_its_line_and_a_name_is_what_was_typed():
    formula = Formula("1  # it's the level\n+ 2 * µ # and\n+ `a # b` * (μ == '#')")
    assert (formula.names, formula.text_names) == ({"µ", "a # b"}, {"μ"})
    assert str(Formula("x + 1 # one, or 2 - 1")) == str(Formula("x + 1"))
    with pytest.raises(mroc.InputError, match="hide terms"):
        Formula("1 + x # age + 2 * z")


@pytest.mark.parametrize("convert", [_as_estimate, _as_result])
def test_a_masked_value_is_undefined(convert):
    for masked in np.ma.masked, np.ma.array([0.5], mask=True):
        with pytest.raises(UserCodeError):
            convert(masked)


def test_a_masked_error_gives_no_interval_and_a_tests_result_no_estimate():
    assert np.isnan(_as_estimate((1.0, np.ma.masked)).low)
    with pytest.raises(UserCodeError, match="p-value"):
        _as_estimate(stats.kendalltau([1, 2, 3], [1, 3, 2]))


def visits(rng, *, n, step):
    visit = rng.integers(1, 12, n)
    return {"outcome": 1 * (rng.random(n) < 0.5), "risk": np.full(n, 0.3), "time": visit * step}


@pytest.mark.parametrize("step", [0.1, np.float32(0.1)])
@pytest.mark.parametrize("horizon", [0.7, np.float32(0.7)])
def test_round_off_leaves_a_time_at_the_horizon(step, horizon):
    def area(step, horizon):
        y, _, time = visits(np.random.default_rng(1), n=200, step=1).values()
        time = time.astype(np.asarray(step).dtype) * step
        return mroc.roc_curve(y, np.linspace(0.1, 0.9, 200), time=time, horizon=horizon).auc

    assert area(step, horizon) == area(1, 7) != area(1, 6.99999)


def test_blocks_from_before_that_mend_are_not_reused():
    keys = {"grid": {"n": 200, "step": [0.1, 0.125]}, "horizon": "round(7 * step, 3)"}
    run = mroc.run_study(visits, **keys, iterations=1, tests=["unified"], null_draws=99)
    assert [marks_of(x) for x in run.study_named(None)] == [["the horizon"], []]


def test_one_predictor_in_another_order_is_refused():
    rng = np.random.default_rng(2)
    x, p = pd.Series(rng.normal(size=300)), pd.Series(rng.uniform(0.2, 0.7, 300))
    y = 1 * (p > rng.random(300))
    with pytest.raises(mroc.InputError, match="different orders"):
        mroc.update(y, p, kind="refit", predictors=x[::-1])
    assert mroc.update(y, p, kind="refit", predictors=x).predictors == ["x1"]
