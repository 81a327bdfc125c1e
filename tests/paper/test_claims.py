"""The verdicts: wrong results must differ, and the committed run must agree with its references."""

import shutil

import numpy as np
import pytest
from commands import ROOT
from studies import plan_blocks

import mroc
from mroc.config.loading import load_config
from mroc.paper.claims import check_claims, gather, losses
from mroc.paper.verdicts import judge
from mroc.store.run import Run

pytestmark = pytest.mark.slow

REFERENCE = Run(ROOT / "results" / "reference")


def verdicts(evidence, words):
    claims = check_claims(evidence)
    return set(claims.verdict[claims.claim.str.contains(words, regex=False)])


@pytest.mark.parametrize(
    ("low", "high", "verdict"),
    [
        ([0.3, 0.4], [0.5, 0.6], "reproduced"),
        ([0.3, 0.1], [0.5, 0.3], "inconclusive"),
        ([0.3, 0.8], [0.5, 0.9], "differs"),
        ([0.0, 0.1], [0.1, 0.3], "differs"),
    ],
)
def test_the_rule(low, high, verdict):
    assert judge((np.array(low), np.array(high)), 0.2, 0.7) == verdict


@pytest.mark.parametrize(
    ("words", "table", "rows", "column", "value"),
    [
        ("Figure 1, panel A", "figure_1", "panel == 'A'", "auc", 0.7),
        ("Figure 3", "figure_3", "a == 0.5 and b == 1", "sample_auc", 0.7),
        ("Type I", "power", "a == 0 and b == 1 and n == 250", "power", 0.11),
        ("A has no power", "power", "a == 0 and b > 1.5 and n == 100", "power", 0.3),
        ("B has no power", "power", "a == 0.5 and b == 1", "power", 0.3),
        ("Power of Likelihood ratio", "power", "b < 0.4", "power", 0.5),
        ("Power of Unified", "power", "b < 0.4", "power", 0.95),
        ("at least that of Hosmer", "paired", "n < 1000", "power_difference", -0.1),
        ("very close", "paired", "n == 100 and b == 1", "power_difference", 0.2),
    ],
)
def test_wrong_results_differ(words, table, rows, column, value):
    evidence = gather(REFERENCE)
    # The real run is too near the limit on this claim to start from "reproduced".
    evidence.paired.loc[evidence.paired.study == "logit_linear", "power_difference"] = 0
    assert verdicts(evidence, words) == {"reproduced"}
    wrong = getattr(evidence, table)
    wrong.loc[wrong.eval(rows), column] = value
    assert verdicts(evidence, words) == {"differs"}


def test_few_iterations_or_missing_scenarios_are_inconclusive():
    evidence = gather(REFERENCE)
    few = evidence._replace(power=evidence.power.assign(iterations=50))
    assert verdicts(few, "Type I") == verdicts(few, "Power of") == {"inconclusive"}
    nothing = type(evidence)(*(table[:0] for table in evidence[:4]))
    assert verdicts(nothing, "") == {"inconclusive"}
    assert losses(nothing.paired).empty


def test_the_committed_claims_follow_from_the_committed_tables():
    claims, committed = check_claims(gather(REFERENCE)), REFERENCE.table("claims")
    assert list(committed) == ["claim", "paper", "reading", "ours", "mcse", "verdict"]
    assert (list(claims.verdict), list(claims.ours)) == (
        list(committed.verdict),
        list(committed.ours),
    )


@pytest.mark.parametrize("name", ["paper", "extended", "benchmark", "audit", "audit_options"])
def test_the_committed_runs_are_of_todays_configs(name):
    run = REFERENCE if name == "paper" else Run(REFERENCE.folder / name)
    config = load_config([ROOT / "config" / f"{name}.yaml"])
    assert run.config.model_dump() == config.model_dump()
    assert len(run.table("jobs")) == len(plan_blocks(config))


def test_an_entry_in_the_benchmark_adds_its_own_result_and_changes_no_other():
    before, after = (
        plan_blocks(load_config([ROOT / "config" / name]))
        for name in ("benchmark.yaml", "examples/enter_benchmark.yaml")
    )
    for old, new in zip(before, after, strict=True):
        assert (old.place, old.iterations) == (new.place, new.iterations)
        assert old.results.items() <= new.results.items()
        is_entered = old.study.name != "size_large_sample"
        assert set(new.results) - set(old.results) == ({"t_test"} if is_entered else set())


def test_the_committed_run_agrees_with_the_authors_code_but_for_the_known_shift():
    found = mroc.agreement(REFERENCE, ROOT / "tests/reference/authors_power_nonlinear.csv")
    assert (len(found.table), found.table.differs.sum()) == (45 * 5, 0)
    [shift] = found.shifts.query("differs").itertuples()
    assert (shift.test, round(shift.difference, 3)) == ("unified", -0.008)  # docs/replication.md


def test_a_claim_needs_every_one_of_its_scenarios():
    evidence = gather(REFERENCE)
    null = evidence._replace(
        power=evidence.power.query("a == 0 and b == 1"),
        paired=evidence.paired.query("a == 0 and b == 1"),
        figure_3=evidence.figure_3.query("a == 0 and b == 1"),
    )
    for words in "no power", "very close", "at least", "Figure 3":
        assert verdicts(null, words) == {"inconclusive"}
    assert verdicts(null, "Type I") == {"reproduced"}
    one_n = evidence._replace(power=evidence.power.query("n == 100"))
    assert verdicts(one_n, "Type I") == {"inconclusive"}


@pytest.mark.parametrize(("deficit", "verdict"), [(0.01, "reproduced"), (0.06, "differs")])
@pytest.mark.parametrize("iterations", [2500, 25_000, 10**7])
def test_more_data_cannot_flip_a_verdict(deficit, verdict, iterations):
    evidence = gather(REFERENCE)
    mcse = np.sqrt(deficit / iterations)
    paired = evidence.paired.assign(power_difference=-deficit, mcse=mcse, iterations=iterations)
    assert verdicts(evidence._replace(paired=paired), "at least") == {verdict}


def test_a_large_error_cannot_reproduce_a_printed_auc():
    evidence = gather(REFERENCE)
    vague = evidence.figure_1.assign(auc=evidence.figure_1.auc - 0.2, sample_auc_se=0.1)
    assert verdicts(evidence._replace(figure_1=vague), "Figure 1") == {"inconclusive"}


def test_a_study_with_other_formulas_is_not_the_papers(tmp_path):
    shutil.copytree(REFERENCE.folder, tmp_path, dirs_exist_ok=True)
    config = tmp_path / "config.yaml"
    config.write_text(config.read_text().replace("true_logit: x", "true_logit: 2 * x"))
    assert verdicts(gather(Run(tmp_path)), "ower") == {"inconclusive"}
