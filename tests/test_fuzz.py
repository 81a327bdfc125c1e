"""Any input to a parser gives a result or an InputError. For a long run: make fuzz."""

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

pytestmark = pytest.mark.filterwarnings("ignore::mroc.MrocWarning")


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


@given(FORMULAS)
def test_formulas(text):
    with suppress(InputError):
        formula = Formula(text)
        numbers = dict.fromkeys(formula.names, np.ones(2))
        assert (
            np.size(formula(numbers, dict.fromkeys(formula.text_names, np.array(["a", ""])))) <= 2
        )
        assert str(formula)


@given(
    st.sampled_from(["", "y,p\n", "y;p\n", "y p\n"]),
    CELLS,
    st.sampled_from(["utf-8", "utf-16", "cp1251"]),
    st.binary(max_size=3),
    st.sampled_from(["risk", "percent", "logit"]),
)
def test_delimited_text(path, header, body, encoding, tail, scale):
    path.write_bytes((header + body).encode(encoding, "replace") + tail)
    with suppress(InputError):
        table = read_table(str(path), ["y", "p"]).complete(True)
        assert sum(rows.sum() for rows in read_subgroups(table, "y").values()) == len(table)
        assert scale == "logit" or (np.abs(read_risks(table, "p", scale) - 0.5) <= 0.5).all()
        assert set(read_outcomes(table, "y", ())[0]) <= {0, 1}


@given(st.integers(0, 4), st.sampled_from(KEYS), st.one_of(YAML, NUMBERS, FORMULAS))
def test_configs(path, place, key, text):
    values = [*VALID[:place], key + text if place == 4 else text, *VALID[place + 1 :]]
    path.write_bytes(CONFIG.format(*values).encode(errors="replace"))
    with suppress(InputError):
        assert load_config([path]).name
