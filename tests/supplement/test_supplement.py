"""`mroc verify` finds what was changed, and `mroc pack` writes what it can verify elsewhere."""

import re
import shutil
import zipfile
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from commands import ROOT, mroc
from studies import run_steps

from mroc import run_study

pytestmark = pytest.mark.slow

FILES = {
    "my.yaml": """\
iterations: 30
tests: [spiegelhalter, likelihood_ratio]
calibrated: {a: 0}
studies:
  own: {generator: code/design.py, grid: {a: [0, 1], n: 40}, estimates: {oe_ratio: 1}}
  cohort:
    predictors: {x: {file: patients.csv, column: x}}
    true_logit: x
    predicted_logit: a + x
    grid: {a: [0, 1], n: 40}
""",
    "code/design.py": "from packed_helper import risks\ndef generate(rng, n, a):\n"
    "    p = risks(rng, n)\n    return {'outcome': rng.random(n) < p + a / 9, 'risk': p}",
    "code/packed_helper.py": "def risks(rng, n): return rng.uniform(0.1, 0.6, n)",
    "patients.csv": "x\n-1\n0\n0.5\n2\n",
}


@pytest.fixture(autouse=True)
def one_worker(monkeypatch):
    monkeypatch.setattr("mroc.supplement.recomputing.check_workers", lambda _: 1)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "here/code").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "here")
    for name, text in FILES.items():
        Path(name).write_text(text)
    return run_steps("my.yaml", populations=True).folder


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_a_true_run_passes_and_stays_as_it_is(folder):
    before, result = contents("."), mroc("verify", folder)
    assert (result.exit_code, contents(".")) == (0, before)
    assert "Computed 120 of 120 iterations again (100.0%)" in result.stdout


def test_overwritten_p_values_are_named_from_a_small_share(folder, monkeypatch):
    monkeypatch.setattr("mroc.supplement.recomputing.SECONDS", 1e-6)
    [path] = folder.glob("simulations/own/a_1__n_40/*")
    table = pq.read_table(path)
    table = table.replace_schema_metadata({"mroc": table.schema.metadata[b"mroc"]})  # no checksum
    place = table.column_names.index("spiegelhalter_pvalue")
    pq.write_table(table.set_column(place, "spiegelhalter_pvalue", pa.array([1e-4] * 30)), path)
    result = mroc("verify", folder)
    assert result.exit_code == 1
    assert "Computed 4 of 120 iterations" in result.stdout
    assert "simulations/own/a_1__n_40: spiegelhalter_pvalue differs in 1 of 1" in result.stdout
    assert "power.csv: power differs" in result.stdout
    assert (
        "stored: p = 0.0001" in mroc("replay", folder, "own/a_1__n_40", "spiegelhalter", 3).stdout
    )


@pytest.mark.parametrize(
    ("removed", "file", "column"),
    [
        ([], "power.csv", "power"),
        (["simulations"], "power.csv", "power"),
        (["simulations"], "estimates.csv", "value"),
        (["simulations"], "tables/own/power.csv", "power"),  # from which figures are drawn
    ],
)
def test_an_edited_table_is_named(folder, removed, file, column):
    for part in removed:
        shutil.rmtree(folder / part)
    assert mroc("verify", folder).exit_code == 0
    table = pd.read_csv(folder / file)
    table.loc[1, column] += 0.001
    table.to_csv(folder / file, index=False)
    result = mroc("verify", folder)
    assert result.exit_code == 1
    assert re.search(f"Differs: {file}.*: {column} differs in 1 of", result.stdout)


@pytest.mark.parametrize("content", [b"", b"\xff\xfe\x00", b'study,test\n"own', b"x\n"])
@pytest.mark.parametrize("removed", [[], ["simulations"]])
def test_a_damaged_table_is_a_difference(folder, removed, content):
    for part in removed:
        shutil.rmtree(folder / part)
    (folder / "power.csv").write_bytes(content)
    result = mroc("verify", folder)
    assert result.exit_code == 1
    assert re.search("Differs: .*power.csv", result.stdout)


@pytest.mark.parametrize("removed", [[], ["simulations"]])
def test_a_result_that_was_taken_out_is_a_difference(folder, removed):
    for part in removed:
        shutil.rmtree(folder / part)
    power = pd.read_csv(folder / "power.csv")
    power.drop(columns="power").to_csv(folder / "power.csv", index=False)
    (folder / "estimates.csv").unlink()
    result = mroc("verify", folder)
    assert result.exit_code == 1
    assert re.search("Differs: .*power.csv.* lacks the column power", result.stdout)
    assert re.search("Differs: estimates.csv is missing", result.stdout)


def test_a_run_that_lacks_some_rows_is_not_packed(folder):
    [path] = folder.glob("simulations/own/a_1__n_40/*")
    path.unlink()
    assert "lacks the simulations of own/a_1__n_40" in mroc("pack", folder, "--output=s.zip").stderr
    assert not Path("s.zip").exists()


def test_a_zip_file_must_be_unpacked_first(folder):
    mroc("pack", folder, "--output=s.zip")
    assert "python -m zipfile -e s.zip" in mroc("verify", "s.zip").stderr


@pytest.mark.parametrize("with_data", [False, True])
def test_a_supplement_verifies_elsewhere(folder, with_data, tmp_path):
    assert mroc("pack", folder, "--output=../s.zip", *["--with-data"] * with_data).exit_code == 0
    zipfile.ZipFile(tmp_path / "s.zip").extractall(tmp_path / "there")
    patients = Path("patients.csv").read_text()
    shutil.rmtree("code")
    unpacked = tmp_path / "there/s"
    assert not any(str(tmp_path).encode() in content for content in contents(unpacked).values())
    assert (unpacked / "inputs/patients.csv").exists() == with_data
    result = mroc("verify", unpacked)
    assert result.exit_code == 0
    assert f"Computed {120 if with_data else 60} of 120" in result.stdout
    assert ("they need the data in" in result.stdout) != with_data
    (unpacked / "inputs/patients.csv").write_text(patients + "3\n")
    assert "its digest differs" in mroc("verify", unpacked).stdout


def test_code_that_was_edited_since_is_not_packed(folder):
    Path("code/packed_helper.py").write_text(FILES["code/packed_helper.py"].replace("0.6", "0.7"))
    assert "packed_helper.py changed" in mroc("pack", folder, "--output=s.zip").stderr


def test_a_notebooks_folder_says_what_cannot_be_checked(tmp_path):
    run_study(
        true_risk=0.3,
        predicted_risk=0.3,
        grid={"n": 50},
        iterations=5,
        tests=["kuiper", "coin"],
        custom_tests={"coin": lambda sample, rng: rng.random()},
    ).save(tmp_path)
    result = mroc("verify", tmp_path)
    assert (result.exit_code, "Computed 5 of 5" in result.stdout) == (0, True)
    assert "the rows of coin cannot be computed again" in result.stdout


@pytest.mark.parametrize("release", ["1.0.0", "1.1.0", "1.2.0", "1.3.0"])
def test_each_releases_folder_verifies(release):
    result = mroc("verify", ROOT / "tests/released" / release / "results/study")
    assert result.exit_code == 0, result.output
    assert f"mroc {release} (here" in result.stdout
