import itertools
import json

import numpy as np
import pandas as pd
import pytest
from commands import mroc as command
from scipy import optimize
from scipy.special import log_softmax, softmax

import mroc
from mroc.errors import collected_warnings
from mroc.files import to_json
from mroc.methods.multiclass import pdi


def cohort(n, classes, rng, shift=0):
    logits = rng.normal(size=(n, classes))
    y = (logits + shift + rng.gumbel(size=logits.shape)).argmax(axis=1)
    return y, softmax(logits, axis=1)


INDEX, MATRIX = cohort(600, 3, np.random.default_rng(1))
NAMES = ["benign", "<b>", "stage 1"]
Y, RISKS = np.array(NAMES)[INDEX], pd.DataFrame(MATRIX, columns=NAMES)


def test_the_pdi_against_every_set_with_one_subject_of_each_class():
    y, risks = cohort(28, 4, np.random.default_rng(2))
    risks = risks.round(1)  # so that ties abound
    shares = [
        (risks[rows[k], k] == risks[rows, k].max()) / (risks[rows, k] == risks[rows, k].max()).sum()
        for rows in map(list, itertools.product(*(np.flatnonzero(y == k) for k in range(4))))
        for k in range(4)
    ]
    assert pdi(y, risks).estimate == pytest.approx(np.mean(shares))


def test_the_joint_results_against_plain_calculations():
    found = mroc.validate_classes(Y, RISKS, n_draws=500)
    ratios = np.log(MATRIX / MATRIX[:, :1])

    def deviance(x):
        return (
            -2
            * log_softmax(np.r_[0, x[:2]] + np.r_[0, x[2:]] * ratios, axis=1)[
                range(600), INDEX
            ].sum()
        )

    expected = deviance(np.r_[0, 0, 1, 1]) - optimize.minimize(deviance, [0, 0, 1, 1]).fun
    assert (
        found.tests["likelihood_ratio"].statistic,
        found.tests["likelihood_ratio"].df,
    ) == pytest.approx((expected, 4))
    own = [mroc.validate(name == Y, RISKS[name], n_draws=500) for name in NAMES]
    assert found.tests["unified"].pvalue == min(1, 3 * min(x.tests["unified"].pvalue for x in own))
    assert found.measures["brier"].estimate == pytest.approx(sum(x.brier for x in own))
    assert found.classes["benign"].measures == own[0].measures


def test_two_classes_give_the_binary_test():
    y, p = INDEX == 0, MATRIX[:, 0]
    found = mroc.validate_classes(1 * y, np.c_[1 - p, p], classes=[0, 1], n_draws=500)
    binary = mroc.validate(y, p, n_draws=500)
    for name in "unified", "likelihood_ratio":
        assert found.tests[name].pvalue == pytest.approx(binary.tests[name].pvalue)
    assert found.measures["pdi"].estimate == pytest.approx(binary.auc)


@pytest.mark.parametrize("classes", [3, 5, 10])
@pytest.mark.slow
def test_the_joint_test_holds_its_size(classes):
    rng, runs, rejected = np.random.default_rng(classes), 400, 0
    for _ in range(runs):
        y, risks = cohort(60 * classes, classes, rng)
        with collected_warnings():
            own = [
                mroc.mroc_test(y == k, risks[:, k], n_draws=2000, rng=rng).pvalue
                for k in range(classes)
            ]
        rejected += classes * min(own) < 0.05
    assert rejected / runs == pytest.approx(0.05, abs=3.3 * np.sqrt(0.05 * 0.95 / runs))


def test_the_verdict_names_the_class_at_fault_whatever_the_order_of_the_columns():
    y, risks = cohort(3000, 6, np.random.default_rng(3), shift=np.r_[0, 0, 0.45, 0, 0, 0])
    for order in [0, 1, 2, 3, 4, 5], [5, 2, 4, 3, 1, 0]:
        found = mroc.validate_classes(y, pd.DataFrame(risks)[order], n_draws=2000)
        assert "2" in found.at_fault
        assert f" {', '.join(found.at_fault)}." in found.verdict()[0]
        assert found.classes["2"].events == (y == 2).sum()


def test_a_class_that_never_occurs():
    with pytest.warns(mroc.MrocWarning) as notes:
        found = mroc.validate_classes(np.where(Y == "benign", "<b>", Y), RISKS, n_draws=500)
    assert any("benign never occurs" in str(note.message) for note in notes)
    assert "benign" in found.at_fault
    assert np.isnan(found.measures["pdi"].estimate)


@pytest.mark.parametrize(
    ("y", "risks", "message"),
    [
        (Y, MATRIX, "Say which class each column"),
        (Y, RISKS * [1, 1, 0.9], "not to 1"),
        (
            Y,
            RISKS.rename(columns={"benign": "risk_benign"}),
            "outcome is 'benign' on row .* matched by name",
        ),
        (Y[1:], RISKS, "differ in length"),
        (pd.Series(Y)[::-1], RISKS, "different orders"),
    ],
)
def test_bad_input(y, risks, message):
    with pytest.raises(mroc.InputError, match=message):
        mroc.validate_classes(y, risks, n_draws=9)


def test_the_command(tmp_path):
    rounded = RISKS.round(2).clip(0.01)
    rounded.add_prefix("p ").assign(stage=[Y[0].upper(), *Y[1:]]).to_csv(
        tmp_path / "c.csv", index=False
    )
    options = [
        tmp_path / "c.csv",
        "--outcome=stage",
        "--draws=200",
        *(f"--class={x}=p {x}" for x in NAMES),
    ]
    printed = json.loads(
        command("validate", *options, "--json", "--report", tmp_path / "r.html").stdout
    )
    found = mroc.validate_classes(Y, rounded, n_draws=200)
    assert json.loads(to_json(found.to_dict())).items() <= printed.items()
    assert (
        found.to_frame().set_index(["class", "name"]).estimate["benign", "auc"]
        == found.classes["benign"].auc
    )
    page = (tmp_path / "r.html").read_text()
    assert (page.count('alt="ROC curves"'), "<b>" in page + found._repr_html_()) == (
        3,
        False,
    )
    assert "no column of risks is for that class" in command("validate", *options[:-1]).stderr
    assert "cannot be used with" in command("validate", *options, "--by=stage").stderr


def test_a_named_test_counts_in_the_verdict_and_leaves_the_unified_test_as_it_is():
    y, risks = cohort(600, 3, np.random.default_rng(1), shift=[0, 0, 2])
    plain, named = (
        mroc.validate_classes(y, risks, classes=range(3), tests=x, n_draws=9)
        for x in ([], ["spline"])
    )
    assert named.tests["unified"] == plain.tests["unified"]
    assert named.classes["0"].holm["unified"] == plain.classes["0"].holm["unified"]
    smallest = min(mroc.spline_test(y == k, risks[:, k]).pvalue for k in range(3))
    assert named.tests["with_named_tests"].pvalue == pytest.approx(3 * 2 * smallest)
    assert "2" in named.at_fault
    assert "With the named tests" in str(named)
