"""Files that once gave a wrong result in silence, a crash, or a message that misled."""

import datetime
import gzip
import json
import os

import openpyxl
import pandas as pd
import pyreadstat
import pytest
from commands import EXAMPLES, mroc
from scipy import special

COHORT = pd.read_csv(EXAMPLES / "cohort.csv")[["outcome", "risk", "age", "site"]][:150]
LOGITS = COHORT.assign(risk=special.logit(COHORT.risk))


@pytest.fixture
def validate(tmp_path):
    def call(content, *options, name="c.csv"):
        path = tmp_path / name
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        if callable(content):
            content(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        given = "--outcome=outcome", "--risk=risk", "--draws=99", "--json"
        result = mroc("validate", path, *given, *options)
        return json.loads(result.stdout or "null"), result.stderr

    return call


@pytest.fixture
def clean(validate):
    found, warnings = validate(COHORT)
    assert (found["n"], warnings) == (150, "")
    return found


def workbook(edit, table=COHORT):
    def write(path):
        book = openpyxl.Workbook()
        for row in [list(table), *table.itertuples(index=False)]:
            book.active.append(row)
        edit(book.active)
        book.save(path)

    return write


def with_rows(table, *rows):
    return table.to_csv(index=False) + "".join(f"{row}\n" for row in rows)


def test_mirrored_logits_give_the_mirrored_result(validate):
    table = pd.concat([LOGITS, LOGITS[:1].assign(outcome=0, risk=38)])
    mirrored = table.assign(outcome=1 - table.outcome, risk=-table.risk)
    (one, _), (other, _) = (validate(x, "--scale=logit") for x in (table, mirrored))
    assert one["warnings"] == other["warnings"] == []
    assert (one["slope"], one["auc"]) == pytest.approx((other["slope"], other["auc"]))
    assert one["intercept_slope_fixed"] == pytest.approx(-other["intercept_slope_fixed"])


@pytest.mark.parametrize("separator", "\t,; ")
def test_a_stray_quote_swallows_no_rows(validate, separator):
    notes = ["x"] * 9 + ['"frail'] + ["x"] * 29 + ['70"'] + ["x"] * 110
    text = COHORT.assign(site=notes).to_csv(index=False, sep=separator, quoting=3)
    assert "on line 11 is not closed until line 41" in validate(text)[1]


@pytest.mark.parametrize(
    "content",
    [
        COHORT.assign(site="first, of 2, a, b\nsecond, c, d, e"),
        COHORT.assign(site='5" scar, "left"')[COHORT.columns[::-1]].to_csv(
            sep=" ", index=False, doublequote=False, escapechar="\\", quoting=2
        ),
        COHORT.assign(site="C:\\data\\").to_csv(index=False, quoting=2),
        COHORT.to_csv(index_label=False),
    ],
    ids=["long notes", "escaped quotes", "backslashes", "unquoted row names"],
)
def test_ordinary_text_files(validate, clean, content):
    assert validate(content) == (clean, "")


@pytest.mark.parametrize("code", [".a", ".Z", "._", "\\N"])
def test_other_programs_codes_for_missing(validate, clean, code):
    found, _ = validate(with_rows(COHORT, f"{code},0.2,40,North"), "--drop-missing")
    assert found == clean | {"dropped": 1}


@pytest.mark.parametrize("code", ["-99", "999", "9999.0"])
def test_numbers_that_look_like_codes_and_the_cure(validate, clean, code):
    text = with_rows(LOGITS, f"0,{code},40,North")
    assert "code for missing" in validate(text, "--scale=logit")[1]
    cure = f"--missing={code.removesuffix('.0')}", "--drop-missing"
    assert validate(text, "--scale=logit", *cure)[0]["brier"] == pytest.approx(clean["brier"])
    _, refusal = validate(with_rows(COHORT, f"0,{code},40,North"))
    assert ("--missing" in refusal, "--scale" in refusal) == (True, False)


def test_a_subgroup_called_na(validate):
    table = COHORT.assign(site=["NA", "", "Bern"] * 50)
    assert "--missing NA" in validate(table, "--by=site")[1]
    found, _ = validate(table, "--by=site", "--missing=NA")
    assert {x["subgroup"]: x["n"] for x in found} == {"(missing)": 100, "Bern": 50}


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("cp1251", ["Ѓаб", "Ќаб"]), ("cp866", ["Вал", "Вала"]), ("shift_jis", ["東京", "大阪"])],
)
def test_other_code_pages_are_named_and_merge_no_names(validate, encoding, names):
    text = COHORT.assign(site=names * 75).to_csv(index=False)
    found, warnings = validate(text.encode(encoding), "--by=site")
    assert ([x["n"] for x in found], "encoding" in warnings) == ([75, 75], True)
    assert "encoding" in validate(text.replace("outcome", names[0]).encode(encoding))[1]


@pytest.mark.parametrize("options", [[], ["--scale=percent"]])
def test_cells_shown_as_percentages(validate, clean, options):
    def edit(sheet):
        for cell in sheet["B"]:
            cell.number_format = "0.0%"

    assert validate(workbook(edit), *options, name="c.xlsx") == (clean, "")


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda sheet: sheet.append([1, 0.9, 90, "Max"]), "(152) look like a summary"),
        (lambda sheet: [sheet.append(x) for x in ([], [1, 0.9])], "(153) look like a summary"),
        (
            lambda sheet: sheet.row_dimensions.group(7, 9, hidden=True),
            "filters out 3 rows (7, 8, 9)",
        ),
        (lambda sheet: sheet.cell(5, 2, "=1/4"), "no saved values"),
        (lambda sheet: [sheet.cell(1, 2, "Model"), sheet.cell(2, 2, "risk")], "on two rows"),
    ],
)
def test_what_a_sheet_can_hide(validate, edit, words):
    assert words in validate(workbook(edit), name="c.xlsx")[1]


def test_a_merged_cell_fills_its_rows(validate):
    def edit(sheet):
        sheet.merge_cells("D2:D71")
        sheet.merge_cells("D72:D151")

    table = COHORT.assign(site=["A"] * 70 + ["B"] * 80)
    found, _ = validate(workbook(edit, table), "--by=site", name="c.xlsx")
    assert {x["subgroup"]: x["n"] for x in found} == {"A": 70, "B": 80}


def stata(outcome, labels):
    return lambda path: COHORT.assign(outcome=outcome).to_stata(
        path, value_labels={"outcome": labels}
    )


def test_the_event_is_named_and_a_reversed_one_draws_a_hint(validate, clean):
    write = stata(1 - COHORT.outcome, {0: "Dead", 1: "Alive"})
    found, warnings = validate(write, name="c.dta")
    assert (found["outcome"], found["event"], "is the event" in warnings) == (
        "outcome",
        "Alive",
        True,
    )
    assert validate(write, "--event=Dead", name="c.dta") == (clean | {"event": "Dead"}, "")


def test_an_r_factor_of_0_and_1(validate, clean):
    assert validate(stata(COHORT.outcome + 1, {1: "0", 2: "1"}), name="c.dta") == (clean, "")


def test_a_transport_file_in_latin_1(validate):
    def write(path):
        pyreadstat.write_xport(COHORT.assign(site="Z#rich"), path)
        path.write_bytes(path.read_bytes().replace(b"Z#rich", "Zürich".encode("latin1")))

    assert validate(write, "--by=site", name="c.xpt")[0][0]["subgroup"] == "Zürich"


@pytest.mark.parametrize("day", [datetime.date(2020, 1, 2), datetime.datetime(1500, 1, 2, 3)])
def test_a_date_column_is_named(validate, day):
    _, refusal = validate(
        lambda path: pyreadstat.write_sav(COHORT.assign(risk=[day] * 150), path), name="c.sav"
    )
    assert ("risk" in refusal, "date" in refusal) == (True, True)


def test_rounding_error_in_a_file(validate):
    found, warnings = validate(with_rows(COHORT, "1,1.0000001,40,North"))
    assert (found | {"warnings": []}, "rounding" in warnings) == (
        validate(with_rows(COHORT, "1,1,40,North"))[0],
        True,
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (COHORT.assign(outcome=[0, 0.25, 1] * 50), "one row a subject"),
        (COHORT.assign(outcome=[0, 4, 11] * 50), "one row a subject"),
        (COHORT.assign(risk=[[0.2, 0.8]] * 150).to_parquet, "several values in each row"),
        (COHORT.to_json(), "it is JSON"),
        (COHORT.to_json(orient="records", indent=2), "it is JSON"),
        (os.mkfifo, "a pipe or a device"),
        (gzip.compress(b"outcome,risk\n" + b"0,0.2," * 2 * 10**6, mtime=0), "over 10 MB"),
    ],
    ids=range(7),
)
def test_refusals_name_the_cause(validate, content, words):
    assert words in validate(content)[1]


def test_a_script_without_a_font_gives_one_plain_warning(validate, tmp_path):
    table = COHORT.assign(site=["\U00010000", "\U00010001"] * 75)  # Linear B
    _, warnings = validate(table, "--by=site", "--plot", tmp_path / "p.png")
    assert (warnings.count("Warning") <= 1, "Glyph" in warnings) == (True, False)
    assert (tmp_path / "p.png").exists()


def test_our_own_bugs_keep_their_tracebacks(validate, monkeypatch):
    monkeypatch.setattr("mroc.data.tables.table.read_cells", lambda *_: int("a bug"))
    with pytest.raises(ValueError, match="a bug"):
        validate(COHORT)


@pytest.mark.parametrize("odd", ["NORTH", "North.", "\uff2eorth"])
def test_subgroups_that_look_alike(validate, odd):
    assert (
        "differ only in form" in validate(COHORT.assign(site=["North", odd] * 75), "--by=site")[1]
    )
