"""Nothing in a supplement passes unchecked, and nothing gets into one unasked."""

import hashlib
import shutil
import sys
import zipfile
from contextlib import chdir
from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from commands import ROOT, mroc, output_of, run
from studies import run_steps

from mroc.supplement import verifying
from mroc.supplement.archives import own_wheel

pytestmark = pytest.mark.slow

FILES = {
    "my.yaml": """\
iterations: 12
null_draws: 99
tests: [spiegelhalter, kuiper]
figure: {formats: svg}
studies:
  s: {generator: code/design.py, grid: {a: [0, 1], n: 40}, calibrated: {a: 0}, estimates: {auc: 1}}
case_study: {development: early.csv, validation: late.csv, outcomes: [y], terms: [x]}
""",
    "code/design.py": "import kit.parts, numpy\nTOP = numpy.loadtxt('top.txt')\n"
    "def generate(rng, n, a):\n    p = rng.uniform(kit.LOW, TOP, n)\n"
    "    return {'outcome': kit.parts.draw(rng, p + a / 9), 'risk': p}",
    "code/kit/__init__.py": "LOW = 0.1",
    "code/kit/parts.py": "def draw(rng, p): return 1 * (rng.random(len(p)) < p)",
    "top.txt": "0.625",
}


@pytest.fixture(autouse=True)
def one_worker(monkeypatch):
    monkeypatch.setattr("mroc.supplement.recomputing.check_workers", lambda _: 1)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    with chdir(folder := tmp_path_factory.mktemp("project")):
        Path("code/kit").mkdir(parents=True)
        for name, text in FILES.items():
            Path(name).write_text(text)
        rng = np.random.default_rng(1)
        for name in "early", "late":
            x = rng.normal(size=80)
            cohort = pd.DataFrame({"x": x, "y": 1 * (rng.logistic(size=80) < x)})
            cohort.to_csv(f"{name}.csv", index=False)
        run([sys.executable, "-m", "mroc", "run", "my.yaml"], ".")
    return folder


@pytest.fixture
def project(finished, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(finished, tmp_path / "project"))


def unpacked(*options, folder="results/my"):
    result = mroc("pack", folder, "--output=s.zip", *options)
    assert result.exit_code == 0, result.output
    shutil.rmtree("../reader", ignore_errors=True)
    zipfile.ZipFile("s.zip").extractall("../reader")
    return Path("../reader/s").resolve(), result.output


def renew_checksums(folder, before, after):
    """As a forger would, in every file that holds one."""
    old, new = (hashlib.sha256(x).hexdigest().encode() for x in (before, after))
    for path in (folder / name for name in ("data_files.json", ".written", "SHA256SUMS")):
        if old in (text := path.read_bytes()):
            path.write_bytes(text.replace(old, new))
            renew_checksums(folder, text, path.read_bytes())


def test_each_file_is_missed_if_altered_emptied_or_deleted(project, monkeypatch):
    folder, _ = unpacked("--with-data")
    assert not verifying.verify(folder).differences
    for slow in "check_other_tables", "check_figures", "check_summaries":  # the next test has these
        monkeypatch.setattr(f"mroc.supplement.remaking.{slow}", lambda *_: None)
    files = [path for path in folder.rglob("*") if path.is_file()]
    assert len(files) > 40
    for path in files:
        whole = path.read_bytes()
        for content in whole[:-2] + b"~" + whole[-1:], b"", None:
            path.unlink() if content is None else path.write_bytes(content)
            named = " ".join(verifying.verify(folder).differences)
            assert path.name in named, (path, content and content[-9:])
        path.write_bytes(whole)


def test_renewing_the_checksums_hides_no_result(project):
    folder, _ = unpacked("--with-data")
    results = verifying.verify(folder).made_again
    rest = {x.relative_to(folder).as_posix() for x in folder.rglob("*") if x.is_file()} - results
    assert {x for x in rest if x.startswith(("tables", "figures", "sim"))} == {"tables/jobs.csv"}
    for kinds in (".svg", ".md"), (".csv", ".json"):  # a figure of a wrong table is not drawn
        chosen = {name for name in results if name.endswith(kinds)}
        for path in (folder / name for name in chosen):
            whole = path.read_bytes()
            more = whole.splitlines(True)[-1] if path.suffix == ".csv" else b""
            path.write_bytes(whole + more if more else whole.replace(b"0.", b"1."))
            renew_checksums(folder, whole, path.read_bytes())
        found = verifying.verify(folder).differences
        assert chosen <= found.keys()
        assert not any("checksum" in line for lines in found.values() for line in lines)


def test_a_figure_from_other_tools_is_not_checked_and_a_redrawn_one_is(project, monkeypatch):
    mroc("figures", "results/my", "--only=s_power", "--greyscale", "--formats=png")
    folder, _ = unpacked("--with-data")
    assert "figures/s_power.png" in verifying.verify(folder).made_again
    monkeypatch.setattr("mroc.supplement.remaking.tools", lambda: {"matplotlib": "99"})
    monkeypatch.setitem(sys.modules["mroc.style.canvas"]._STYLE, "font.size", 9)
    result = mroc("verify", folder)
    assert result.exit_code == 0
    assert "Not checked (they were drawn with another matplotlib): " in result.stdout


def test_without_the_data_no_file_shows_a_patient_and_nothing_passes(project):
    folder, said = unpacked()
    names = {path.name for path in folder.rglob("*")}
    telling = {"early.csv", "top.txt", "case_study.json", "figure_5.svg", "curves.csv", "s_roc.svg"}
    assert not telling & names
    assert all(name in said for name in telling)
    assert {"design.py", "__init__.py", "table_2.csv", "s_power.svg"} <= names
    result = mroc("verify", folder)
    assert result.exit_code == 1
    assert "Differs: No result could be computed again" in result.stdout
    shutil.copy("top.txt", folder / "inputs")
    assert mroc("verify", folder).exit_code == 0


def test_the_users_own_files_are_named_and_can_be_added(project):
    for name in "Snakefile", "results/my/tables/mine.csv":
        Path(name).write_text("mine")
    folder, said = unpacked()
    assert "your own: results/my/tables/mine.csv, Snakefile." in said
    assert not list(folder.rglob("mine.csv"))
    folder, said = unpacked("--with-data", "--add=Snakefile", "--add=results/my/tables")
    assert "your own" not in said
    assert (folder / "inputs/Snakefile").read_text() == (folder / "tables/mine.csv").read_text()
    assert "tables/mine.csv" in mroc("verify", folder).stdout


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("top.txt", "top.txt changed"),
        ("code/kit/__init__.py", "kit/__init__.py changed"),
        ("late.csv", "the case study's data changed"),
        ("results/my/report.md", "report.md is edited"),
    ],
)
def test_what_changed_since_the_run_is_not_packed(project, name, why):
    Path(name).write_text(Path(name).read_text().replace("0.", "0.5"))
    assert why in mroc("pack", "results/my", "--output=s.zip").stderr
    assert not Path("s.zip").exists()


def test_packing_twice_gives_the_same_bytes_and_a_wheel_that_runs(project):
    folder, _ = unpacked()
    first = Path("s.zip").read_bytes()
    for path in Path().rglob("*"):
        path.touch()
    unpacked()
    assert Path("s.zip").read_bytes() == first
    assert {x.external_attr >> 16 for x in zipfile.ZipFile("s.zip").infolist()} == {0o100644}
    run(["sha256sum", "--check", "--strict", "SHA256SUMS"], folder)
    [wheel] = folder.glob("*.whl")
    assert (folder / "requirements.txt").read_text().startswith(f"./{wheel.name}\n")
    zipfile.ZipFile(wheel).extractall("site")
    command = ["env", "PYTHONPATH=site", sys.executable, "-m", "mroc", "run", "quick", "-n"]
    assert "site/mroc/bundle" in run(command, ".")


def test_the_wheel_has_every_file_of_mroc_and_no_other():
    if not (ROOT / ".git").exists():
        pytest.skip("only git knows which files are ours")
    ours = output_of(["git", "ls-files", "src", "Snakefile", "profiles", "config", "workflow"])
    packed = zipfile.ZipFile(BytesIO(own_wheel()[1])).namelist()
    found = {x.removeprefix("mroc/bundle/") for x in packed if ".dist-info/" not in x}
    assert found == {x.removeprefix("src/") for x in ours.splitlines()}


@pytest.mark.parametrize(
    ("place", "path", "is_found"),
    [
        ("../disk", "Path('data/k.txt')", True),
        ("../disk", "Path('data/k.txt').resolve()", True),
        ("../beside", "Path(__file__).parents[1] / 'beside/k.txt'", True),
        ("../disk", "Path('TOP/disk/k.txt')", False),
    ],
)
def test_code_finds_its_files_or_the_author_is_told(tmp_path, monkeypatch, place, path, is_found):
    (tmp_path / "secret").mkdir()
    monkeypatch.chdir(tmp_path / "secret")
    Path(place).mkdir()
    Path(place, "k.txt").write_text("0.5")
    Path("data").symlink_to(place)
    code = f"from pathlib import Path\ndef k(sample, rng): return float(({path}).read_text())"
    Path("own.py").write_text(code.replace("TOP", str(tmp_path)))
    design = "{s: {true_risk: 0.5, predicted_risk: 0.5, grid: {n: 9}}}"
    Path("my.yaml").write_text(
        f"{{iterations: 3, tests: [], custom_estimates: {{k: own.py}}, studies: {design}}}"
    )
    run_steps("my.yaml", populations=True)
    folder, said = unpacked("--with-data")
    assert ("k.txt by a path of this computer" in said) != is_found
    assert not any("secret" in name for name in zipfile.ZipFile("s.zip").namelist())
    shutil.rmtree(place)
    assert (mroc("verify", folder).exit_code == 0) == is_found
