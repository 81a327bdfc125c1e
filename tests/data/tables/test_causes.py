"""Ways to misread a table in silence. Each gives the right cells, or a word."""

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
from commands import mroc as command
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


@pytest.mark.parametrize("form", ["xlsx", "parquet"])
def test_decimal_commas_in_text_settle_the_points_of_other_text_but_not_of_numbers(tmp_path, form):
    table = TABLE.assign(p=[f"{x}".replace(".", ",") for x in RISK], text="2.500", number=2.125)
    file = tmp_path / f"cohort.{form}"
    write(file, rows_of(table)) if form == "xlsx" else table.to_parquet(file)
    columns = read(file, predictors=["text", "number"]).samples["p"].columns
    assert (set(columns["text"]), set(columns["number"])) == ({2500}, {2.125})


@pytest.mark.parametrize(("no", "yes", "third"), ["NYF", "FTN", ("No", "Yes", "T")])
def test_a_third_letter_is_no_truth_value(tmp_path, no, yes, third):
    rows = rows_of(TABLE.assign(y=[no, yes, third, yes] * 10))
    with pytest.raises(mroc.InputError, match=third):
        read(write(tmp_path / "cohort.csv", rows))


def test_codes_stay_distinct_and_the_event_has_its_label(tmp_path):
    labels = {"arm": {0: "Ward", 1: "Ward"}, "y": {1: "no", 2: "yes"}}
    table, file = TABLE.assign(y=TABLE.y + 1), tmp_path / "cohort.sav"
    pyreadstat.write_sav(table, file, variable_value_labels=labels)
    cohort = read(file, by="arm")
    assert list(cohort.subgroups) == ["Ward (0)", "Ward (1)"]
    assert cohort.outcome == "The event is y = yes."
    rows = rows_of(TABLE.assign(y=np.where(TABLE.y, "True", "False")))
    assert read(write(tmp_path / "cohort.csv", rows)).outcome == "The event is y = True."


def test_bytes_and_escapes_become_text(tmp_path):
    table = pa.Table.from_pandas(TABLE).append_column("at", pa.array(["é".encode(), b"\xff"] * 20))
    pq.write_table(table, tmp_path / "cohort.parquet")
    assert list(read(tmp_path / "cohort.parquet", by="at").subgroups) == ["0xff", "é"]
    rows = rows_of(TABLE.assign(at=["a", "a_x000D_"] * 20))
    assert list(read(write(tmp_path / "cohort.xlsx", rows), by="at").subgroups) == ["a"]


def test_a_folder_is_one_table_or_names_the_file_that_differs(tmp_path):
    for site, part in (
        ("01", TABLE[:20].astype({"y": "int8"})),
        ("1", TABLE[20:].astype({"y": float})),
    ):
        (tmp_path / f"site={site}").mkdir()
        part.to_parquet(tmp_path / f"site={site}" / "part.parquet", index=False)
    assert is_right(cohort := read(tmp_path, by="site"))
    assert list(cohort.subgroups) == ["01", "1"]
    for odd in TABLE.astype({"y": bool}), TABLE.drop(columns="p"):
        odd.to_parquet(tmp_path / "site=1" / "third.parquet")
        with pytest.raises(mroc.InputError, match=r"third\.parquet differs"):
            read(tmp_path)


def test_a_copy_keeps_a_range_of_ids_and_says_what_it_leaves_out(tmp_path):
    def updated(file):
        options = "--outcome=y", "--risk=p", "--kind=intercept", "--output", tmp_path / "new.csv"
        return command("update", file, *options).stderr, pd.read_csv(tmp_path / "new.csv")

    TABLE.set_axis(pd.RangeIndex(10, 90, 2, name="key")).to_parquet(tmp_path / "cohort.parquet")
    said, copy = updated(tmp_path / "cohort.parquet")
    assert ("Warning" not in said, list(copy.key)) == (True, list(range(10, 90, 2)))
    said, _ = updated(write(tmp_path / "cohort.xlsx", [["Title"], *FLAWS["note"](rows_of(), 3)]))
    assert "title above the header" in said
    assert "right of the last heading, in row 5" in said
