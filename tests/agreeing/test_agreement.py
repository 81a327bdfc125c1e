"""`agreement` seldom raises a false alarm, finds what is planted, and reads what people type."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from commands import mroc as command
from scipy import stats

import mroc

DESIGN = {"predictors": {"x": "norm"}, "true_logit": "x", "predicted_logit": "b * x"}
DESIGN |= {"grid": {"b": ["1/3", 1], "n": [50, 1000]}, "iterations": 100}
DESIGN |= {"tests": ["spiegelhalter", "hosmer_lemeshow"], "estimates": {"oe_ratio": 1}}
RATES = {
    "ordinary": np.linspace(0.03, 0.99, 40),
    "sizes": np.full(40, 0.05),
    "rare": np.full(40, 0.002),
    "rare, at the edge of rounding": np.full(40, 0.0045),
    "almost none": np.full(40, 0.0001),
}


@pytest.fixture(scope="module")
def run():
    return mroc.run_study(**DESIGN)


def table(rng, rates, iterations, digits=9):
    power = rng.binomial(iterations, rates) / iterations
    return pd.DataFrame(
        {
            "k": range(len(rates)),
            "test": "t",
            "power": power.round(digits),
            "iterations": iterations,
        }
    )


@pytest.mark.slow
@pytest.mark.parametrize("rates", RATES)
@pytest.mark.parametrize(("iterations", "digits"), [(1000, 2), (100, 3)])
def test_true_replications_raise_a_false_alarm_in_at_most_one_pair_in_twenty(
    rates, iterations, digits
):
    rng, pairs = np.random.default_rng(1), 200
    sides = (
        [table(rng, RATES[rates], *x) for x in ([2500], [iterations, digits])] for _ in range(pairs)
    )
    alarms = sum(not mroc.agreement(*both).agrees for both in sides)
    assert alarms <= stats.binom.isf(0.002, pairs, 0.05)


def test_a_planted_cell_and_a_planted_shift_are_found():
    rng, rates = np.random.default_rng(1), np.linspace(0.2, 0.8, 60)
    ours = table(rng, rates, 2500)
    found = mroc.agreement(ours, table(rng, rates + 0.12 * (np.arange(60) == 7), 1000, 2))
    assert list(found.table.query("differs").k) == [7]
    assert "Difference: t, k = 7" in str(found)
    found = mroc.agreement(
        ours, table(rng, rates + 0.012, 1000, 2)
    )  # 5 errors over all, 0.7 in one
    assert (found.agrees, found.table.differs.any(), list(found.shifts.differs)) == (
        False,
        False,
        [True],
    )
    assert found.shifts.difference[0] == pytest.approx(-0.012, abs=3 * found.shifts.mcse[0])


def test_a_cell_has_fishers_test_with_the_nearest_count_that_rounds_so():
    ours = pd.DataFrame({"test": ["t"], "power": [0.4804], "iterations": [2500]})
    [pvalue] = mroc.agreement(ours, pd.DataFrame({"t": ["0.52"]}), iterations=1000).table.pvalue
    assert pvalue == pytest.approx(stats.fisher_exact([[1201, 1299], [515, 485]]).pvalue)


def test_a_summary_has_a_z_test_less_the_rounding(run):
    ours = run.estimates.query("summary == 'bias' and b == 1 and n == 50").iloc[0]
    theirs = pd.DataFrame({"b": [1], "N": [50], "Bias": ["0.07"]})
    z = (abs(ours.value - 0.07) - 0.005) / (ours.mcse * np.sqrt(1 + 100 / 400))
    assert list(mroc.agreement(run, theirs, iterations=400).table.pvalue) == pytest.approx(
        [2 * stats.norm.sf(z)]
    )


TYPED = {
    "plain.csv": "b,n,spiegelhalter,hosmer_lemeshow\n0.33,50,0.52,0.4\n0.33,1000,1,-\n1,50,0.05,\n",
    "paper.txt": "Table 2. Power\n\nB\tSample size\tSpiegelhalter\tHosmer–Lemeshow\n"
    "1/3\t50\t0.52 (0.02)\t0.40 (0.02)*\n\t1,000\t1.00 (0.00)\t—\n1\t50\t0·05 (0.01)\t–\n",
    "european.csv": "b;n;Spiegelhalter;Hosmer-Lemeshow\n0,33;50;0,52;0,4\n"
    "0,33;1000;1;\n1;50;0,05;NA\n",
    "long.csv": "Method,b,n,rate\nSpiegelhalter,.333,50,52%\nhosmer lemeshow,.333,50,40%\n"
    "Spiegelhalter,.333,1000,100%\nSpiegelhalter,1,50,5%\n",
    "pipes.md": "|b|n|Spiegelhalter|Hosmer-Lemeshow|\n|--|--|--:|--:|\n"
    "|1/3|50|.52|.40|\n|1/3|1000|1||\n|1|50|.05||",
}


@pytest.mark.parametrize("name", [*TYPED, "book.xlsx"])
def test_a_table_is_read_as_people_type_it(run, name, tmp_path):
    (tmp_path / name).write_text(TYPED.get(name, TYPED["plain.csv"]))
    if name not in TYPED:
        pd.read_csv(tmp_path / name).to_excel(tmp_path / name, index=False)
    found = mroc.agreement(run, tmp_path / name, iterations=500)
    assert list(found.table.theirs) == [0.52, 0.4, 1, 0.05]
    assert list(found.table.n) == [50, 50, 1000, 50]
    assert found.unmatched.empty
    plain = mroc.agreement(
        run, found.table[["b", "n", "test"]].assign(power=found.table.theirs), iterations=500
    )
    assert list(found.table.pvalue) == list(plain.table.pvalue)


def test_our_own_printed_tables_agree_and_need_no_iterations(run, tmp_path):
    for name, summaries in ("power", ()), ("estimates", ()), ("estimates", ["bias", "sd"]):
        (tmp_path / "table.md").write_text(run.to_markdown(name, summaries))
        found = mroc.agreement(run, tmp_path / "table.md")
        assert (found.agrees, len(found.unmatched), len(found.table) >= 8) == (True, 0, True)


def test_what_we_lack_is_listed(run):
    theirs = pd.DataFrame({"b": [1, 0.3], "n": [50, 60], "spiegelhalter": 0.05, "theirs_only": 0.1})
    found = mroc.agreement(run, theirs, iterations=100)
    assert list(found.unmatched.test) == ["spiegelhalter", "theirs_only", "theirs_only"]
    assert "We lack 3 of their cells" in str(found)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"n": [50], "spiegelhalter": 0.5}, "matches 2 of ours. Add the column b"),
        ({"b": 1, "n": 50, "sd of x": [1, 2], "spiegelhalter": 0.5}, "Rename the column sd of x"),
        ({"b": 1, "n": [70], "spiegelhalter": 0.5}, "Their column n has none of our values"),
        ({"b": 1, "n": [50], "test": "Z", "power": 0.5}, "Rename their methods"),
        ({"b": 1, "n": [50], "Z": 0.5}, "No column holds results"),
        ({"b": 1, "n": [50], "spiegelhalter": 52}, "give percent=True"),
        ({"b": 1, "n": [50], "spiegelhalter": "0.5 or so"}, "is no number"),
    ],
)
def test_a_table_that_cannot_be_matched_is_refused_with_the_cure(run, columns, words):
    with pytest.raises(mroc.InputError, match=words):
        mroc.agreement(run, pd.DataFrame(columns), iterations=100)


def test_runs_with_one_seed_are_paired_and_shared_seeds_leave_shifts_unjudged():
    def with_factor(factor, **keys):
        own = {
            "tests": "t",
            "estimates": [],
            "custom_tests": {"t": lambda _, rng: factor * rng.random()},
        }
        return mroc.run_study(**DESIGN | own | keys, alpha=0.5)

    found = mroc.agreement(with_factor(1), with_factor(0.9))  # 5 points, where one error is 7
    assert (found.agrees, "4 cells are compared in pairs" in str(found)) == (False, True)
    assert (found.table.mcse < 0.04).all()
    assert (
        mroc.agreement(with_factor(1), with_factor(1, iterations=60)).table.difference.eq(0).all()
    )
    tied = mroc.agreement(with_factor(1, same_seed_across="b"), with_factor(1, seed=2))
    assert (tied.shifts.pvalue.isna().all(), "not judged" in str(tied)) == (True, True)


def test_the_command(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run.save("run")
    Path("t.csv").write_text("b,n,Spiegelhalter\n1,50,5.1\n1,1000,45\n")
    assert "give --percent" in command("agree", "run", "t.csv", "--iterations=1e3").stderr
    assert "give --iterations" in command("agree", "run", "t.csv", "--percent").stderr
    result = command(
        "agree", "run", "t.csv", "--iterations=1e3", "--percent", "--json", "--plot=a.png"
    )
    assert (result.exit_code, Path("a.png").exists()) == (1, True)
    assert [row["differs"] for row in json.loads(result.stdout)["table"]] == [False, True]
    assert command("agree", "run", "run/power.csv").exit_code == 0


def cells_found(run, columns):
    found = mroc.agreement(run, pd.DataFrame(columns), iterations=100).table
    return {(x.test, round(float(x.b), 2), int(x.n)): x.theirs for x in found.itertuples()}


def test_a_scenarios_columns_may_follow_the_results(run):
    columns = {"spiegelhalter": ["0.2", "0.9"], "n": [50, 1000], "b": ["0.33", "0.33"]}
    assert cells_found(run, columns) == {
        ("spiegelhalter", 0.33, 50): 0.2,
        ("spiegelhalter", 0.33, 1000): 0.9,
    }


def test_a_blank_takes_the_value_above_it_though_that_row_has_no_result(run):
    columns = {"b": ["0.33", "", "1", ""], "n": [50, 1000] * 2}
    columns |= {"spiegelhalter": ["0.2", "–", "–", "0.05"]}
    assert cells_found(run, columns) == {
        ("spiegelhalter", 0.33, 50): 0.2,
        ("spiegelhalter", 1, 1000): 0.05,
    }
