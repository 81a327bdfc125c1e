"""Whatever outlasts the delay shows a bar, on standard error alone."""

import numpy as np
import pytest

import mroc

RNG = np.random.default_rng(1)
P, TIME = RNG.uniform(0.1, 0.6, 200), RNG.exponential(2, 200)
Y = RNG.random(200) < P
STUDY = {"true_risk": 0.3, "predicted_risk": 0.3, "grid": {"n": 50}, "iterations": 2}
WORK = {
    "Null draws": lambda **how: mroc.mroc_test(Y, P, n_draws=9, **how),
    "Bootstrap": lambda **how: mroc.validate(Y, P, time=TIME, horizon=1, n_draws=9, **how),
    "Analyses": lambda **how: mroc.compare(Y, {"a": P, "b": P**2}, n_draws=9, **how),
    "study": lambda **how: mroc.run_study(**STUDY, tests=["kuiper"], **how),
}


@pytest.mark.filterwarnings("ignore::mroc.MrocWarning")
@pytest.mark.parametrize("name", WORK)
def test_a_bar_waits_for_the_delay_and_can_be_hidden(name, capsys, monkeypatch):
    WORK[name]()
    monkeypatch.setattr("mroc.progress.DELAY", 0)
    WORK[name](progress=False)
    assert capsys.readouterr() == ("", "")
    WORK[name]()
    printed = capsys.readouterr()
    assert (printed.out, name in printed.err) == ("", True)


def test_the_bar_of_a_page_knows_its_end(capsys, monkeypatch):
    found = mroc.compare(Y, {"a": P, "b": P**2}, n_draws=9, progress=False)
    monkeypatch.setattr("mroc.progress.DELAY", 0)
    assert len(list(found.contents().entries)) == 2
    assert "Page   0%" in capsys.readouterr().err
