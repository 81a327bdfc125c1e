"""A figure is verified in whatever formats it was drawn."""

import pytest
from commands import mroc as command

import mroc


@pytest.mark.slow
def test_the_order_of_the_formats_raises_no_false_alarm(tmp_path):
    keys = {"grid": {"n": [30, 60], "p": [0.2, 0.3]}, "iterations": 5, "tests": ["kuiper"]}
    folder = mroc.run_study(true_risk=0.3, predicted_risk="p", **keys).save(tmp_path / "r").folder
    assert command("figures", folder, "--only=study_roc", "--formats=png,pdf").exit_code == 0
    assert "Nothing differs" in command("verify", folder).stdout
