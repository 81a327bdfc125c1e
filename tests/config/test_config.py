"""A config is checked whole before any job starts."""

from types import SimpleNamespace

import pytest
from commands import ROOT
from studies import plan_blocks

from mroc.config.loading import dump_config, load_config
from mroc.errors import MrocWarning
from mroc.runs.planning import make_plan
from mroc.settings import Settings
from mroc.study.values import number

CONFIG = """\
# Zürich
null_draws: 100000
studies:
  mine:
    predictors:
      x: norm(0, 1)
    true_logit: x
    predicted_logit: a + x ** 3
    grid:
      a: [-0.125, 0.5]
      n: [100]
"""
ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(25))


@pytest.fixture
def plan(tmp_path):
    def make(text, encoding="utf-8"):
        path = tmp_path / "étude 1" / "my config.yaml"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode(encoding))
        config = load_config([path])
        return SimpleNamespace(config=config, blocks=make_plan(config).blocks)

    return make


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("100000", "1e5"),
        ("100000", "100_000"),
        ("null_draws: 100000", "null_draws:"),
        ("-0.125, 0.5", "1/2, -1/8"),
        ("[100]", "100.0"),
        ("100000", "100 000"),
        ("**", "^"),
        ("norm(0, 1)", "norm(scale=1.0)"),
        ("\n", "\r\n"),
        ("# Zürich", "alpha: [0.01, 1/10]"),
    ],
)
def test_other_spellings_give_the_same_jobs(plan, old, new):
    assert plan(CONFIG.replace(old, new)).blocks.keys() == plan(CONFIG).blocks.keys()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.filterwarnings("ignore:.*read as Windows-1252")
def test_other_encodings(plan, encoding):
    assert plan(CONFIG + "note: é", encoding).config == plan(CONFIG + "note: é").config


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("null_draws", "nul_draws", r"nul_draws: .*Did you mean 'null_draws'"),
        ("true_logit", "true_logti", r"studies\.mine\.true_logti: .*'true_logit'"),
        ("# Zürich", "tests: unifed", r"tests .*'unifed'.*Did you mean 'unified'"),
        ("a + x", "sqr(a) + x", r"studies\.mine\.predicted_logit: .*'sqrt'"),
        ("norm(0, 1)", "normal(0, 1)", r"studies\.mine\.predictors\.x: .*'norm'"),
        ("norm(0, 1)", "beta(2)", r"beta\(a, b, loc=0, scale=1\)"),
        ("norm(0, 1)", "norm(0, a)", r"scenario a = -0\.125.*not a distribution"),
        ("norm(0, 1)", "{file: none.csv, colum: x}", r"x\.colum: .*'column'"),
        ("norm(0, 1)", "{file: none.csv, column: x}", "no such file"),
        ("# Zürich", "null_draws: 5", "'null_draws' is repeated on line 2"),
        ("-0.125", "1/2", r"grid\.a: 0\.5 repeats the value 1/2"),
        ("-0.125", "half", "'half' is not a number"),
        ("a + x", "a + z", "unknown name 'z'"),
        ("a + x", "x", "nothing uses the grid name 'a'"),
        ("a + x", "a.real + x", "not allowed"),
        ("true_logit: x", "true_logit: log(x)", r"study mine, scenario a = .*NaN at x = -"),
        ("true_logit: x", "true_risk: x", "from 0 to 1"),
        ("true_logit: x", "true_logit: x\n    true_risk: x", "exactly one of true_logit"),
        ("      a:", "      power:", "'power' is the name of a column"),
        ("      n: [100]\n", "", "the grid needs n"),
        ("[100]", "[100 250]", "comma may be missing"),
        ("[100]", "[50 1000]", "comma is missing"),
        ("-0.125, 0.5", "0.5 1", "comma is missing"),
        ("-0.125, 0.5", "1 -2", "comma is missing"),
        ("# Zürich", "note: " + "[" * 5000, "nests over 30 levels"),
        ("# Zürich", "note: &a [*a]", "inside its own anchor"),
        ("# Zürich", "extends: [a, b]", "takes one file"),
        ("# Zürich", ALIASES, "over 500,000 values"),
        ("[100]", "[100.5]", "not a whole number"),
        ("[100]", "[1e8]", "10,000,000"),
        ("[100]", "[]", r"grid\.n: this is empty"),
        ("[100]", str(list(range(2, 5004))), "limit is 10,000"),
        ("100000", "1e9", "null_draws: .*100,000,000"),
        ("# Zürich", "alpha: 5", "write 0.05"),
        ("# Zürich", "seed: -1", "seed: "),
        ("# Zürich", "name: ../out", "cannot name a results folder"),
        ("# Zürich", "name: reference", "cannot name a results folder"),
        ("  mine:", "  ../mine:", "will name a file"),
        ("# Zürich", "extends: my config.yaml", "circle"),
        ("# Zürich", "custom_tests: {mine: none.py}", r"custom_tests\.mine: there is no file"),
        ("# Zürich", "custom_tests: {unified: u.py}", "built-in test has this name"),
        ("    grid:", "\tgrid:", "not valid YAML"),
    ],
    ids=lambda value: value[:25],
)
def test_errors_name_their_place(plan, old, new, message):
    assert old in CONFIG
    with pytest.raises(ValueError, match=message):
        plan(CONFIG.replace(old, new))


def test_random_numbers_depend_on_the_seed_and_the_scenario_alone(plan):
    def keys(old="", new=""):
        return {block.key for block in plan(CONFIG.replace(old, new)).blocks.values()}

    assert keys("mine", "yours") == keys("100000", "10") == keys() < keys("0.5", "0.5, 1")
    assert not keys() & (keys("# Zürich", "seed: 2") | keys("** 3", "** 5") | keys("0, 1", "0, 2"))


def test_the_paper_has_its_120_scenarios_and_quick_has_the_same():
    paper, quick = load_config([]), load_config([ROOT / "config" / "quick.yaml"])
    blocks = plan_blocks(paper)
    assert len(blocks) == 120
    assert {(b.first, b.last, b.study.null_draws, len(b.results)) for b in blocks} == {
        (1, 2500, 10**5, 5)
    }
    assert (quick.name, quick.studies, quick.case_study) == (
        "quick",
        paper.studies,
        paper.case_study,
    )


def test_raising_iterations_keeps_the_whole_blocks(plan):
    before, after = (plan(f"iterations: {count}\n{CONFIG}").blocks for count in (2600, 5000))
    assert (
        sorted((after[name].first, after[name].last) for name in before & after.keys())
        == [(1, 2500)] * 2
    )


@pytest.mark.parametrize(
    "path", sorted((ROOT / "config").rglob("*.yaml")), ids=lambda path: path.name
)
def test_a_recorded_config_reads_back_the_same(path, tmp_path):
    config = load_config([path])
    (tmp_path / "config.yaml").write_text(dump_config(config, tmp_path))
    assert load_config([tmp_path / "config.yaml"]).model_dump() == config.model_dump()


def test_every_key_is_documented():
    manual = (ROOT / "config" / "README.md").read_text()
    keys = {key for model in Settings.__subclasses__() for key in model.model_fields}
    assert {key for key in keys if f"`{key}`" not in manual} == {"extended_runs"}  # not for users


def test_spaces_that_can_only_mark_thousands(plan):
    config = plan("iterations: 2 500\n" + CONFIG.replace("[100]", "[1 000, 2 500]")).config
    assert (config.iterations, [*map(number, config.studies["mine"].grid["n"])]) == (
        2500,
        [1000, 2500],
    )


@pytest.mark.parametrize("name", ["null", "no", "010", "2024_05"])
def test_names_stay_as_typed(plan, name):
    config = plan(f"name: {name}\n" + CONFIG.replace("mine", name)).config
    assert (config.name, list(config.studies)) == (name, [name])


@pytest.mark.parametrize(
    ("text", "span"), [("uniform(-3, 3)", "-3 to 0"), ("expon(2)", "2 to inf")]
)
def test_scipys_shift_and_scale_are_spelt_out(plan, text, span):
    with pytest.warns(MrocWarning, match=f"draws from {span}"):
        plan(CONFIG.replace("norm(0, 1)", text))
    for silent in "uniform(loc=-3, scale=3)", "uniform(0, 3)", "logistic(1, 2)":
        plan(CONFIG.replace("norm(0, 1)", silent))


def test_a_comment_in_another_code_page_does_no_harm(plan):
    assert plan(CONFIG.replace("Zürich", "東京、大阪"), "shift_jis").config == plan(CONFIG).config
