"""A parser reads valid input rightly, and gives a result or an InputError once that is damaged.

For a long run: make fuzz.
"""

import math
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mroc import InputError
from mroc.config.config import Config
from mroc.config.loading import load_config
from mroc.config.study_keys import StudyKeys
from mroc.data.tables.numbers import read_numbers
from mroc.data.tables.outcomes import read_outcomes
from mroc.data.tables.roles import read_risks, read_subgroups
from mroc.data.tables.table import read_table
from mroc.study.formula import Formula
from mroc.study.values import number, whole_number

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::mroc.MrocWarning")]


def texts(*pieces):
    """Mostly a format's own pieces, so that the input gets past its first check."""
    piece = st.one_of(*[st.sampled_from(pieces)] * 9, st.text(max_size=3))
    return st.lists(piece, max_size=30).map("".join)


NUMBERS = texts(*"0129.,-+e%/_ '−²٣", "000", "1e999", "nan", "inf")
FORMULAS = texts(*"x1.+-*/^()<>=!&|,`'\" {}:", "log(", "where(", " and ", "0x", "9" * 400, "f'")
CELLS = texts(*',;\t| "\n\r01\\\0', "y", "p", "0.5", "0,5", "NA", "sep=", "yes", "é", "1,0.5\n")
YAML = texts(
    *(
        "\n",
        "  ",
        ": ",
        "- ",
        "[",
        "]",
        "{",
        "}",
        ", ",
        "&a ",
        "*a",
        "<<",
        "!!int ",
        "!",
        "? ",
        "~",
    ),
    *("null", "1", "1/0", "x", "n", "norm(", ")", "file", "'", '"\\0"', "a.py", "-1", "1e99"),
)
CONFIG = """\
seed: {}
studies:
  s:
    predictors:
      x: {}
    true_logit: {}
    predicted_logit: x
    grid:
      n: {}
{}
"""
VALID = "1", "norm", "x", "10", ""
KEYS = [
    "",
    *(f"{key}: " for key in Config.model_fields),
    *(f"    {key}: " for key in StudyKeys.model_fields),
]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "input"


@given(st.lists(NUMBERS, min_size=1, max_size=4), st.booleans(), st.booleans())
def test_numbers(cells, decimal_comma, percent):
    assert len(read_numbers(cells, {","} if decimal_comma else set(), percent)) == len(cells)
    with suppress(InputError):
        assert math.isfinite(number(cells[0]))
        assert whole_number(cells[0]) == pytest.approx(number(cells[0]))


def damage(pieces):
    """A function that cuts a few characters out of a text, and puts a piece in their place."""

    def edit(at, length, piece):
        return lambda text: text[: at % len(text)] + piece[:8] + text[at % len(text) + length :]

    return st.builds(edit, st.integers(0, 999), st.integers(0, 3), pieces)


def compounds(parts):
    forms = (
        "({} + {})",
        "({} - {})",
        "({} * {})",
        "minimum({}, {})",
        "(1 * ({} < {}))",
        "(abs({}) + {})",
    )
    return st.builds(str.format, st.sampled_from(forms), parts, parts)


VALID_FORMULAS = st.recursive(st.sampled_from(["x", "1", "2.5", "(-x)"]), compounds, max_leaves=8)


@given(VALID_FORMULAS, damage(FORMULAS))
def test_formulas(valid, edit):
    assert Formula(valid)({"x": 3.0}) == pytest.approx(eval(valid, {"x": 3.0, "minimum": min}))
    with suppress(InputError):
        formula = Formula(edit(valid))
        numbers = dict.fromkeys(formula.names, np.ones(2))
        words = dict.fromkeys(formula.text_names, np.array(["a", ""]))
        assert np.size(formula(numbers, words)) <= 2
        assert str(formula)


@given(
    st.lists(st.tuples(st.booleans(), st.integers(1, 99)), min_size=2, max_size=20),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("|", "."), (" ", ".")]),
    st.sampled_from([("0", "1"), ("No", "Yes"), ("FALSE", "TRUE")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1251"]),
    st.sampled_from(["\n", "\r\n"]),
    damage(CELLS),
)
def test_delimited_text(path, rows, marks, words, encoding, end, edit):
    def read(text):
        path.write_bytes(text.encode(encoding, "replace"))
        table = read_table(str(path), ["y", "p"]).complete(True)
        assert sum(own.sum() for own in read_subgroups(table, "y").values()) == len(table)
        return read_outcomes(table, "y", ())[0].tolist(), read_risks(table, "p", "risk").tolist()

    separator, point = marks
    lines = [f"y{separator}p", *(f"{words[y]}{separator}0{point}{p:02}" for y, p in rows)]
    valid = end.join(lines) + end
    assert read(valid) == (
        [y for y, _ in rows],
        [p / 100 for _, p in rows],
    )
    with suppress(InputError):
        outcomes, risks = read(edit(valid))
        assert set(outcomes) <= {0, 1}
        assert all(0 <= risk <= 1 for risk in risks)


@given(
    st.integers(0, 10**12),
    st.sampled_from(["norm", "uniform(loc=-1, scale=2)", "t(5)"]),
    VALID_FORMULAS,
    st.lists(st.integers(2, 5000), min_size=1, max_size=4, unique=True),
    damage(YAML),
)
def test_a_config_and_a_slip_in_it(path, seed, predictor, formula, sizes, edit):
    path.write_text(valid := CONFIG.format(seed, predictor, formula, sizes, ""))
    study = load_config([path]).study("s")
    assert (study.seed, [scenario.n for scenario in study]) == (seed, sizes)
    path.write_bytes(edit(valid).encode(errors="replace"))
    with suppress(InputError):
        assert load_config([path]).name


@given(st.integers(0, 4), st.sampled_from(KEYS), st.one_of(YAML, NUMBERS, FORMULAS))
def test_any_text_as_a_configs_value(path, place, key, text):
    values = [*VALID[:place], key + text if place == 4 else text, *VALID[place + 1 :]]
    path.write_bytes(CONFIG.format(*values).encode(errors="replace"))
    with suppress(InputError):
        assert load_config([path]).name
