"""The verdict's words follow from the intervals, and never call a model calibrated."""

import numpy as np
import pytest

import mroc
from mroc.validation.verdict import verdict

P = np.linspace(0.05, 0.7, 300)
NUMBERS = mroc.validate(np.random.default_rng(1).random(300) < P, P, n_draws=99).to_dict()


def words(name, low, high):
    measure = {"estimate": (low + high) / 2, "low": low, "high": high, "note": "why"}
    return " ".join(verdict(NUMBERS | {"measures": NUMBERS["measures"] | {name: measure}}))


@pytest.mark.parametrize(
    ("name", "low", "high", "expected"),
    [
        ("oe_ratio", 0.7, 0.9996, "risks are too high on average"),
        ("oe_ratio", 0.7, 0.9996, "0.70 to 0.9996"),
        ("oe_ratio", 1.01, 1.4, "risks are too low on average"),
        ("oe_ratio", 0.9, 1.4, "do not show the risks to be too high or too low"),
        ("slope", 0.5, 0.9, "risks are too extreme"),
        ("slope", 1.1, 1.5, "risks are too timid"),
        ("slope", 0.5, 1.1, "do not show the risks to be too extreme or too timid"),
        ("slope", -0.9, -0.2, "point the wrong way"),
        ("slope", np.nan, np.nan, "cannot show whether"),
    ],
)
def test_the_rules(name, low, high, expected):
    text = words(name, low, high)
    assert expected in text
    assert " calibrated" not in text.replace("does not show that the model is calibrated", "")


def test_few_events_draw_a_caution():
    assert "intervals are rough" not in " ".join(verdict(NUMBERS))
    assert "With only 9 events" in " ".join(verdict(NUMBERS | {"events": 9}))
