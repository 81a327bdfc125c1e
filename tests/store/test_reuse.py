"""What a change repeats, and the reason that is given."""

import shutil
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from studies import plan_of, run_steps

import mroc
from mroc.methods.table import BY_RESULT

CONFIG = """\
iterations: 5
null_draws: 50
tests: [unified, likelihood_ratio, mine]
custom_tests: {mine: mine.py}
studies:
  formulas:
    predictors: {x: {file: x.csv, column: x}}
    true_logit: x
    predicted_logit: a + x
    grid: {a: [0, 1], n: 30}
  python: {generator: design.py, grid: {n: 30}}
"""
FILES = {
    "my.yaml": CONFIG,
    "x.csv": "x\n-1\n0\n2\n",
    "mine.py": "from reuse_helper import P\ndef mine(sample, rng): return used()\n"
    "def used(): return P\ndef unused(): return 1",
    "reuse_helper.py": "P = 0.5",
    "design.py": "def generate(rng, n):\n"
    "    return {'outcome': rng.random(n) < 0.5, 'risk': rng.random(n)}",
}


@pytest.fixture
def after(tmp_path, monkeypatch):
    """Run the config. Then give the iterations that are missing after an edit, and the reasons."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    run_steps("my.yaml")

    def edit(file="my.yaml", old="", new=""):
        assert old in FILES[file]
        Path(file).write_text(FILES[file].replace(old, new))
        plan = plan_of()
        missing = sum((Counter(x.missing_iterations()) for x in plan.blocks.values()), Counter())
        return [missing[x] for x in ("unified", "likelihood_ratio", "mine")], " ".join(plan.notes)

    return edit


@pytest.mark.parametrize(
    ("file", "old", "new", "missing", "reason"),
    [
        ("my.yaml", "studies:", "alpha: 0.01\nfigure: {greyscale: true}\nstudies:", [0, 0, 0], ""),
        ("my.yaml", "[0, 1]", "[0, 1, 2]", [5, 5, 5], ""),
        ("my.yaml", "iterations: 5", "iterations: 7", [6, 6, 6], ""),
        ("my.yaml", "studies:", "seed: 2\nstudies:", [15, 15, 15], "the seed changed"),
        ("my.yaml", "a + x", "a - x", [10, 10, 10], "a formula"),
        ("my.yaml", "50", "51", [15, 0, 0], "unified in 3 scenarios: null_draws changed"),
        ("x.csv", "2", "3", [10, 10, 10], "the data from x.csv changed"),
        ("reuse_helper.py", "0.5", "0.6", [0, 0, 15], "reuse_helper.py changed"),
        ("design.py", "0.5", "0.6", [5, 5, 5], "(python/n_30): design.py changed"),
        ("design.py", "def ", "def other(): return 1\ndef ", [0, 0, 0], ""),
        (
            "design.py",
            "def ",
            "def other(): return 1\nother()\ndef ",
            [5, 5, 5],
            "design.py changed",
        ),
        ("mine.py", "return 1", "return 2", [0, 0, 0], ""),
        ("mine.py", "return P", "return 1 - P", [0, 0, 15], "mine.py changed"),
        ("design.py", "def ", "# A comment.\ndef ", [0, 0, 0], ""),
    ],
)
def test_a_change_repeats_what_it_affects(after, file, old, new, missing, reason):
    found, reasons = after(file, old, new)
    assert (found, reason in reasons, bool(reasons)) == (missing, True, bool(reason))


def test_a_release_that_changes_a_method_repeats_it_alone_and_says_why(after, monkeypatch):
    mended = replace(BY_RESULT["likelihood_ratio"], revision=2, change="mroc 9: mended")
    monkeypatch.setitem(BY_RESULT, "likelihood_ratio", mended)
    missing, reasons = after()
    assert missing == [0, 15, 0]
    assert "Repeating likelihood_ratio in 3 scenarios: mroc 9: mended." in reasons


def test_finished_work_outlives_the_deletion_of_a_jobs_output(after):
    Path("results/my/simulations").rename("results/my/.finished")
    assert after() == ([0, 0, 0], "")


def test_rows_from_a_pip_install_of_1_1_0_are_repeated_with_the_reason(after, monkeypatch):
    """That install took a digest of all of site-packages for each method's revision."""
    shutil.rmtree("results")
    with monkeypatch.context() as patch:
        patch.setattr("mroc.store.digests._FIRST", dict.fromkeys(BY_RESULT, "site-packages"))
        run_steps("my.yaml")
    missing, reasons = after()
    assert (missing[:2], "as installed by pip" in reasons) == ([15, 15], True)


def test_rows_from_other_libraries_are_reused_but_never_joined(after, monkeypatch):
    monkeypatch.setattr("mroc.store.reuse.versions", lambda: {"numpy": "9.1.0", "scipy": "9.0"})
    missing, note = after()
    assert (missing, "this is NumPy 9.1 and SciPy 9.0" in note) == ([0, 0, 0], True)
    missing, reasons = after("my.yaml", "[unified,", "[unified, spiegelhalter,")
    assert (missing, "another NumPy" in reasons) == ([15, 15, 15], True)


def resampled_run(**predictors):
    keys = {"grid": {"n": 200}, "iterations": 2, "tests": [], "estimates": ["observed_risk"]}
    return mroc.run_study(predictors=predictors, true_risk="a", predicted_risk="b", **keys)


def test_a_parquet_folder_that_is_written_anew_is_read_anew(tmp_path):
    for risk in 0.25, 0.75:
        pd.DataFrame({"p": [risk] * 9}).to_parquet(tmp_path / "part.parquet")
        column = {"file": tmp_path, "column": "p"}
        assert set(resampled_run(a=column, b=column).sample(1).risk) == {risk}


@pytest.mark.parametrize(("sheet", "are_together"), [("first", True), ("second", False)])
def test_a_sheet_is_one_table_whether_it_is_named_or_not(tmp_path, sheet, are_together):
    risks = np.linspace(0.1, 0.9, 30)
    with pd.ExcelWriter(file := tmp_path / "book.xlsx") as book:
        pd.DataFrame({"p": risks, "q": risks}).to_excel(book, sheet_name="first", index=False)
        pd.DataFrame({"q": risks}).to_excel(book, sheet_name="second", index=False)
    run = resampled_run(
        a={"file": file, "column": "p"}, b={"file": f"{file}#{sheet}", "column": "q"}
    )
    columns = run.sample(1).columns
    assert np.array_equal(columns["a"], columns["b"]) == are_together
