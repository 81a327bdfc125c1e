"""Files that are cut short or oddly made: each is read rightly, or its cause is named."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path

import matplotlib.style
import numpy as np
import pandas as pd
import pyreadstat
import pytest
from commands import mroc as command
from scipy.special import softmax

import mroc

RNG = np.random.default_rng(2)
P = RNG.uniform(0.05, 0.8, 300).round(4)
TABLE = pd.DataFrame({"y": 1 * (RNG.random(300) < P), "p": P})


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def said(file, *more):
    return command("validate", file, "--outcome=y", "--risk=p", "--draws=9", *more).output


def workbook(table, **changes):
    table.to_excel("plain.xlsx", index=False)
    with zipfile.ZipFile("plain.xlsx") as old, zipfile.ZipFile("book.xlsx", "w") as new:
        for member in old.namelist():
            pattern, text = changes.get(Path(member).stem, ("^$", ""))
            new.writestr(member, re.sub(pattern, text, old.read(member).decode()))
    return "book.xlsx"


def test_a_formulas_0_counts_only_once_it_has_been_calculated():
    table = TABLE.assign(
        p=["=0" if y == 0 and i % 9 == 0 else p for i, (y, p) in enumerate(TABLE.to_numpy())]
    )
    zeros = r"<v\s*/>|<v></v>", "<v>0</v>"
    assert "have no saved values" in said(workbook(table, sheet1=zeros))
    assert "300 subjects" in said(
        workbook(table, sheet1=zeros, workbook=('fullCalcOnLoad="1"', ""))
    )
    assert "300 subjects" in said(workbook(table.replace("=0", 0)))


@pytest.mark.parametrize(
    "changes",
    [
        {"styles": ("</fills>", "<fill/></fills>")},
        {"styles": (r'family val="\d+"', 'family val="34"')},
        {"sheet1": (f"<v>{P[5]}</v>", "<v>NaN</v>")},
        {
            "workbook": (
                "schemas.openxmlformats.org/spreadsheetml/2006",
                "purl.oclc.org/ooxml/spreadsheetml",
            )
        },
    ],
)
def test_an_odd_workbook_gets_one_line_with_a_cure(changes):
    [line] = said(workbook(TABLE, **changes)).splitlines()
    assert line.endswith("or as CSV.")


@pytest.mark.parametrize("version", [5, 8])
def test_a_transport_file_that_is_cut_or_doubled(version):
    pyreadstat.write_xport(TABLE.assign(z=1.0), "a.xpt", file_format_version=version)
    whole = Path("a.xpt").read_bytes()
    assert "300 subjects" in said("a.xpt")
    for content, cause in (
        (whole[:-803], "cut short"),
        (whole[:-800], "cut short"),
        (whole + whole[240:], "several data sets"),
    ):
        Path("b.xpt").write_bytes(content)
        assert cause in said("b.xpt")


def test_a_folder_of_other_files_and_a_late_header():
    Path("folder").mkdir()
    TABLE.to_csv("folder/a.csv")
    assert "not of Parquet files alone" in said("folder")
    Path("late.csv").write_text("a remark\n" * 210 + TABLE.to_csv())
    assert "in the first 200 lines" in said("late.csv")


def test_a_row_of_means_gets_one_cure():
    Path("c.csv").write_text(TABLE.to_csv(index=False) + "0.42,0.41\n")
    assert said("c.csv").strip().endswith("If that row holds totals, means or units, delete it.")


def test_a_capital_dotted_i_matches():
    TABLE.assign(y=np.where(TABLE.y, "İnme", "Yok")).to_csv("c.csv")
    for spelling in "İnme", "inme":
        assert f"with {TABLE.y.sum()} events" in said("c.csv", f"--event={spelling}")


@pytest.mark.slow
def test_a_console_that_lacks_a_letter_still_gets_the_summary():
    TABLE.assign(site="Łódź").to_csv("c.csv")
    words = ["-m", "mroc", "validate", "c.csv", "--outcome=y", "--risk=p", "--by=site", "--draws=9"]
    printed = subprocess.check_output(["env", "PYTHONIOENCODING=cp1252", sys.executable, *words])
    assert "\\u0141ód" in printed.decode("cp1252")


def test_the_users_style_reaches_their_axes_and_not_our_page():
    found = mroc.validate(TABLE.y, TABLE.p, n_draws=9)
    found.to_html("plain.html")
    with matplotlib.style.context(["dark_background", {"axes.formatter.use_mathtext": True}]):
        found.to_html("dark.html")
        assert mroc.plot_roc(found).lines[1].get_color() == "white"
    assert Path("dark.html").read_bytes() == Path("plain.html").read_bytes()


RISKS = softmax(1.3 * RNG.normal(size=(400, 3)), axis=1)
DRAWN = (RNG.random((400, 1)) > RISKS.cumsum(axis=1)).sum(axis=1)
LEVELS = np.array(["low", "mid", "high"])


@pytest.mark.parametrize(
    ("classes", "risks"),
    [
        (LEVELS, np.vectorize(lambda p: float(f"{p:.2g}"))(RISKS)),
        (LEVELS, ((RISKS.astype("f4").view("u4") + 0x8000) & 0xFFFF0000).view("f4")),  # bfloat16
        (LEVELS, pd.DataFrame(RISKS)),
        (np.array(["1.1", "1.10", "1.2"]), RISKS),
    ],
)
def test_classes_as_models_give_them(classes, risks):
    found = mroc.validate_classes(classes[DRAWN], risks, classes=classes, n_draws=9)
    assert [result.events for result in found.classes.values()] == list(np.bincount(DRAWN))


def test_classes_that_lack_a_column_or_are_in_another_order():
    with pytest.raises(mroc.InputError, match="3 classes, and 2 columns"):
        mroc.validate_classes(LEVELS[DRAWN], RISKS[:, :2], classes=LEVELS)
    with pytest.warns(mroc.MrocWarning) as doubts:
        mroc.validate_classes(LEVELS[DRAWN], RISKS, classes=sorted(LEVELS), n_draws=9)
    assert "fit far better as low, mid, high" in str(doubts[0].message)
