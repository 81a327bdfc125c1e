"""The manual says what the product does."""

import re
from pathlib import Path

import pytest
import tutorials
from commands import ROOT

import mroc

PAGES = [
    pytest.param(x, id=x.stem, marks=[pytest.mark.needs_r] * ("```r\n" in x.read_text()))
    for x in tutorials.PAGES
]


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.slow
def test_a_tutorial_gives_what_it_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text()
    assert tutorials.follow(text) == text, "Run: make pictures"
    assert all(Path(name).exists() for name in tutorials.pictures_in(text))


def test_the_reference_has_every_public_name():
    listed = re.findall(r"^::: mroc\.(\w+)$", (ROOT / "docs" / "reference.md").read_text(), re.M)
    assert sorted(listed) == sorted(mroc.__all__)
