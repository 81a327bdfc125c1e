import numpy as np
import pytest
from scipy import special, stats

from mroc.study.formula import Formula

X = np.array([-1.5, 0.25, 2.0])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^2", -(X**2)),
        ("2 * x^2 + 1", 2 * X**2 + 1),
        ("2^3^2", 512),
        ("x > 0 & x < 1 | x == 2", [0, 1, 1]),
        ("!(x != 2) + 0", [0, 0, 1]),
        ("-(x > 0) - (0 < x <= 1)", [0, -2, -1]),
        ("where(x > 0, log(x), 0)", [0, np.log(0.25), np.log(2)]),
        ("log(x) > 0", [np.nan, 0, 1]),
        ("clip(round(x / 3, 1), −0.4, 1)", [-0.4, 0.1, 0.7]),
        ("logit(expit(x)) * sign(x)", np.abs(X)),
        ("normal_cdf(x)", stats.norm.cdf(X)),
        ("expit(1e-1\n + `my x`)", special.expit(0.1 + X)),
        ("9 ** 9 ** 9 ** 9", np.inf),
        ('arm == "A&B"', [1, 0, np.nan]),
    ],
)
def test_values(text, expected):
    found = Formula(text)({"x": X, "my x": X}, {"arm": np.array(["a&b", "C", ""])})
    np.testing.assert_allclose(found, expected)


def test_spellings_of_one_formula_agree():
    assert str(Formula("(a)+1*x^2")) == str(Formula("a + 1.0 * x ** 2e0"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *[
            (text, "not allowed")
            for text in ["x.real", "x[0]", "lambda: 1", "[x]", "'a' * 9", "log(x=1)", "x @ x", "1j"]
        ],
        ("__import__('os')", "no function"),
        ("exp(x).sum()", "not allowed"),
        ("import os", "not a formula"),
        ("2x +", "not a formula"),
        ("expitt(x)", "Did you mean 'expit'"),
        ("log(x, 2)", "takes 1"),
        ("x+" * 1001 + "x", "limit is 2,000"),
        ("-" * 1500 + "x", "nests more than"),
        ("(" * 500 + "x" + ")" * 500, "nests more than"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, message):
    with pytest.raises(ValueError, match=message):
        Formula(text)
