"""Files as people really save them, through `mroc validate`."""

import gzip
import json

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from commands import mroc

from mroc.data.tables import layout
from mroc.data.tables.numbers import read_numbers
from mroc.data.tables.survey import MAX_BYTES
from mroc.data.tables.table import read_table

OUTCOMES = [0, 1, 0, 0, 1, 1, 0, 1]
RISKS = [0.125, 0.3, 0.0012, 0.45, 0.617, 0.9, 0.7, 0.25]
FRAME = pd.DataFrame({"outcome": OUTCOMES, "risk": RISKS, "site": ["Zürich", "Bern"] * 4})
CLEAN = FRAME.to_csv(index=False)
SEMICOLONS = FRAME.to_csv(index=False, sep=";", decimal=",")


def having(**columns):
    return FRAME.assign(**columns).to_csv(index=False)


def coded(no, yes):
    return having(outcome=[yes if y else no for y in OUTCOMES])


def with_cell(row, text):
    return having(risk=[text if i == row else p for i, p in enumerate(RISKS)])


def validate(path, content, *options):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return mroc("validate", path, "--outcome=outcome", "--risk=risk", "--draws=99", *options)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "cohort.csv"


@pytest.fixture
def clean(tmp_path):
    result = json.loads(validate(tmp_path / "clean.csv", CLEAN, "--json").stdout)
    assert (result["n"], result["events"], result["auc"]) == (8, 4, 11 / 16)
    return result


SAME = {
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": SEMICOLONS,
    "quoted decimal commas": FRAME.to_csv(index=False, decimal=","),
    "sep line": "sep=;\n" + SEMICOLONS,
    "spaces": CLEAN.replace(",", "  "),
    "title": "Outcome and risk, by site\n\n" + CLEAN,
    "title with an open quote": 'The 5" cohort\n' + SEMICOLONS,
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "write.csv row names": FRAME.to_csv(quoting=2),
    "write.table row names": FRAME.rename(str).to_csv(index_label=False, sep=" ", quoting=2),
    "header case and spaces": CLEAN.replace("outcome,risk", " Outcome ,RISK\xa0"),
    "TRUE/FALSE": coded("FALSE", "True"),
    "Yes/No": coded("no", "YES"),
    "Y/N": coded("N", "y"),
    "1.0/0.0": coded("0.0", "1.0"),
    "percent sign": with_cell(0, "12.5%"),
    "exponent": with_cell(2, "1.2E-03"),
    "gzip": gzip.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_table_in_another_form(form, path, clean):
    assert json.loads(validate(path, SAME[form], "--json").stdout) == clean


def write_workbook(path):
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"Read me": ["notes"]}).to_excel(book, sheet_name="About")
        FRAME.to_excel(book, sheet_name="Data", startrow=2, startcol=1, index=False)


LABELLED = {"variable_value_labels": {"outcome": {1: "Yes", 2: "No"}}}
WRITERS = {
    "a.xlsx": write_workbook,
    "a.parquet": FRAME.to_parquet,
    "typed.parquet": FRAME.astype({"outcome": bool, "risk": "float32"}).to_parquet,
    "a.dta": FRAME.to_stata,
    "single.dta": FRAME.astype({"risk": "float32"}).to_stata,
    "a.sav": lambda path: pyreadstat.write_sav(FRAME, path),
    "coded.sav": lambda path: pyreadstat.write_sav(FRAME.replace({0: 2}), path, **LABELLED),
    "a.xpt": lambda path: pyreadstat.write_xport(FRAME, path),
}


@pytest.mark.parametrize("name", WRITERS)
def test_other_formats(name, tmp_path, clean):
    WRITERS[name](tmp_path / name)
    assert json.loads(validate(tmp_path / name, None, "--json").stdout) == clean


@pytest.mark.parametrize("name", [*WRITERS, "a.sas7bdat"])
def test_a_damaged_file_is_named(name, tmp_path):
    WRITERS.get(name, FRAME.to_stata)(path := tmp_path / name)
    result = validate(path, path.read_bytes()[:90])
    assert result.exit_code == 2
    assert name in result.stderr


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (coded("Alive", "Dead"), ["--event", "dead"]),
        (coded(1, 2), ["--event", "2"]),
        (coded(2.0, 1.0), ["--event", "1"]),
        (coded("Yes", "No"), ["--event", "No"]),
        (having(risk=[12.5, 30, 0.12, "45%", 61.7, 90, 70, 25]), ["--scale", "percent"]),
    ],
)
def test_an_option_settles_it(content, options, path, clean):
    assert json.loads(validate(path, content, "--json", *options).stdout) | {"event": "1"} == clean


def test_logits(path, clean):
    logits = having(risk=np.log(RISKS) - np.log1p(-np.array(RISKS)))
    result = json.loads(validate(path, logits, "--json", "--scale=logit").stdout)
    assert result["brier"] == pytest.approx(clean["brier"])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("risk", "risks"), ["Did you mean 'risks'", "outcome, risks, site"]),
        (SEMICOLONS.replace("risk", "p").replace("outcome", "y"), ["y, p, site"]),
        (CLEAN.replace("site", "risk"), ["2 columns are named 'risk'"]),
        (coded("Alive", "Dead"), ["Alive, Dead", "--event"]),
        (coded(1, 2), ["1, 2", "--event"]),
        (having(outcome=[0, 1, 2, 0, 1, 2, 0, 1]), ["0, 1, 2", "line 4"]),
        (having(outcome=RISKS, risk=OUTCOMES), ["swapped"]),
        (with_cell(3, "<0.01"), ["'<0.01'", "line 5"]),
        ("Title\n\n" + with_cell(3, "<0.01"), ["'<0.01'", "line 7"]),
        (with_cell(1, 12.5), ["'12.5'", "percentages or logits", "--scale"]),
        (with_cell(1, -0.4), ["percentages or logits"]),
        (with_cell(1, "inf"), ["'inf'"]),
        ("outcome,risk\n0,0,25\n1,0,5\n", ["line 2 has 3 cells", "decimal comma"]),
        (CLEAN.replace("Bern", '"Bern', 1), ["line 3", "never closed"]),
        ("outcome,risk\n", ["no rows"]),
        ("", ["empty"]),
        (None, ["no such file"]),
        (b"\xd0\xcf\x11\xe0", ["Save it as CSV or xlsx"]),
    ],
)
def test_errors_name_the_cause(content, words, path):
    result = validate(path, content)
    assert (result.exit_code, result.stdout) == (2, "")
    assert [word for word in words if word not in result.stderr] == []


@pytest.mark.parametrize("gap", ["", "NA", ".", "#N/A", " NaN "])
def test_missing_values(gap, path, clean):
    content = CLEAN + f"1,{gap},Bern\n{gap},0.5,Bern\n"
    refusal = validate(path, content).stderr
    assert "2 of 10 rows" in refusal
    assert "line 10" in refusal
    assert "--drop-missing" in refusal
    assert "We dropped 2 rows" in validate(path, content, "--drop-missing").stdout
    dropped = json.loads(validate(path, content, "--drop-missing", "--json").stdout)
    assert dropped == clean | {"dropped": 2}


def test_two_sheets_with_the_columns_need_a_choice(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "two.xlsx") as book:
        FRAME.to_excel(book, sheet_name="Old")
        FRAME[:5].to_excel(book, sheet_name="New")
    with pytest.raises(ValueError, match=r"two\.xlsx#Old"):
        read_table(str(path), ["risk"])
    assert len(read_table(f"{path}#New", ["risk"])) == 5


def test_names_that_look_alike_are_one_name(path):
    forms = ["Zürich Nord", "Zürich\xa0Nord", "Zu\u0308rich  Nord\0"]
    path.write_bytes("\n".join(["site", *forms, ""]).encode() + forms[0].encode("cp1252"))
    assert read_table(str(path), ["site"]).labels("site").tolist() == forms[:1] * 4


def test_one_column_of_decimal_commas(path):
    path.write_text("risk\n0,25\n0,5\n")
    assert read_table(str(path), ["risk"]).numbers("risk").tolist() == [0.25, 0.5]


@pytest.mark.parametrize(
    ("cells", "decimal_comma", "expected"),
    [
        (["1,234", "2,5"], False, [1.234, 2.5]),
        (["1,234", "2.5"], False, [1234, 2.5]),
        (["1,234", "12"], True, [1.234, 12]),
        (["1,234", "12"], False, [np.nan, 12]),
        (["1.234", "1.234,5"], False, [1234, 1234.5]),
        (["1,234,567", "1\xa0234.5", "−2"], False, [1234567, 1234.5, -2]),
        (["1,2,3", "1_0", "0x1"], False, [np.nan] * 3),
    ],
)
def test_marks_in_numbers(cells, decimal_comma, expected):
    np.testing.assert_array_equal(read_numbers(cells, {","} if decimal_comma else set()), expected)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_too_many_rows_are_refused(pack, path):
    path.write_bytes(pack(b"\xef\xbb\xbfrisk\n" + b"0\n" * (layout.MAX_ROWS + 5000)))
    with pytest.raises(ValueError, match="over 10,000,000 rows"):
        read_table(str(path), ["risk"])


def test_too_many_bytes_are_refused(path):
    with path.open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(ValueError, match="over 2 GB"):
        read_table(str(path), ["risk"])
