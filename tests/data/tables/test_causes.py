"""Ways to misread a table in silence. Each gives the right cells, or a word."""

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mroc
from mroc.errors import collected_warnings
from mroc.validation.reading import Reading, read_cohorts

rng = np.random.default_rng(7)
RISK = rng.uniform(0.1, 0.8, 40).round(2)
TABLE = pd.DataFrame(
    {"id": range(501, 541), "y": 1 * (rng.random(40) < RISK), "arm": [0, 1] * 20, "p": RISK}
).assign(other=RISK[::-1])


def read(file, **options):
    [cohort] = read_cohorts([str(file)], Reading("y", ["p"], **options))
    return cohort


def is_right(cohort):
    sample = cohort.samples["p"]
    return (list(sample.outcome), list(sample.risk)) == (list(TABLE.y), list(TABLE.p))


def rows_of(table=TABLE):
    return [list(table.columns), *table.to_dict("split")["data"]]


def write(file, rows, separator=","):
    if file.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(file)
    else:
        file.write_text("".join(separator.join(map(str, row)) + "\n" for row in rows))
    return file


FLAWS = {
    "none": lambda rows, at: rows,
    "title": lambda rows, at: [["Cohort"], *rows],
    "short": lambda rows, at: [*rows[:at], [rows[at][0], *rows[at][2:]], *rows[at + 1 :]],
    "long": lambda rows, at: [*rows[:at], [7, *rows[at]], *rows[at + 1 :]],
    "note": lambda rows, at: [rows[0], *([*x, "seen" * (x is rows[at])] for x in rows[1:])],
    "second header": lambda rows, at: [*rows[: at + 1], rows[0], *rows[at + 1 :]],
    "wider header": lambda rows, at: [
        *rows[: at + 1],
        *([*x, 1] for x in rows[:1] + rows[at + 1 :]),
    ],
    "late header": lambda rows, at: [*rows[1 : at + 1], rows[0], *rows[at + 1 :]],
}
WRITERS = {
    "parquet": TABLE.to_parquet,
    "dta": TABLE.to_stata,
    "sav": lambda file: pyreadstat.write_sav(TABLE, file),
    "xpt": lambda file: pyreadstat.write_xport(TABLE, file),
    "csv.gz": TABLE.to_csv,
}


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    st.sampled_from([",", ";", "\t", "|", " ", "xlsx", *WRITERS]),
    st.sampled_from(list(FLAWS)),
    st.integers(1, 39),
)
def test_a_table_gives_its_cohort_or_a_message(tmp_path_factory, form, flaw, at):
    file = tmp_path_factory.mktemp("table") / f"cohort.{form if form[1:] else 'txt'}"
    WRITERS[form](file) if form in WRITERS else write(file, FLAWS[flaw](rows_of(), at), form)
    is_ordinary = form in WRITERS or flaw in ("none", "title")
    try:
        with collected_warnings() as notes:
            cohort = read(file)
    except mroc.InputError:
        assert not is_ordinary
    else:
        assert (is_right(cohort) and not notes) if is_ordinary else (is_right(cohort) or notes)


@pytest.mark.parametrize(
    ("flaw", "separator", "words"),
    [
        ("short", " ", "line 6 has 4 cells"),
        ("note", ",", "line 6 has 6 cells"),
        ("second header", ",", "line 7 is a second header"),
        ("wider header", ";", "line 7 is a second header"),
    ],
)
def test_the_line_that_does_not_fit_is_named(tmp_path, flaw, separator, words):
    with pytest.raises(mroc.InputError, match=words):
        read(write(tmp_path / "cohort.txt", FLAWS[flaw](rows_of(), 5), separator))
