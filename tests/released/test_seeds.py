"""A seed keeps giving the numbers that each release gave."""

import json
from pathlib import Path

import pytest
from released.seeded import CASES, CENSORED_CASES, censored_results, results

FIRST, SECOND = (
    json.loads((Path(__file__).parent / release / "seeded.json").read_text())
    for release in ("1.0.0", "1.1.0")
)
pytestmark = pytest.mark.filterwarnings("ignore::mroc.MrocWarning")


def assert_holds(found, stored):
    """Later releases may add keys. The tolerance is for other builds of NumPy and SciPy."""
    if isinstance(stored, dict):
        for key in stored:
            assert_holds(found[key], stored[key])
    elif isinstance(stored, str):
        assert found == stored
    else:
        assert found == pytest.approx(stored, rel=1e-9, abs=1e-12, nan_ok=True)


@pytest.mark.parametrize("place", range(len(CASES)))
def test_a_seed_gives_the_released_numbers(place):
    found = results(*CASES[place])
    assert_holds(found, FIRST[place])
    assert_holds(found, SECOND[place])


@pytest.mark.parametrize("place", range(len(CENSORED_CASES)))
def test_a_seed_gives_the_released_censored_numbers(place):
    assert_holds(censored_results(*CENSORED_CASES[place]), SECOND[len(CASES) + place])
