"""A seed keeps giving the numbers that release 1.0.0 gave."""

import json
from pathlib import Path

import pytest
from released.seeded import CASES, results

STORED = json.loads((Path(__file__).parent / "1.0.0" / "seeded.json").read_text())


def assert_holds(found, stored):
    """Later releases may add keys. The tolerance is for other builds of NumPy and SciPy."""
    if isinstance(stored, dict):
        for key in stored:
            assert_holds(found[key], stored[key])
    else:
        assert found == pytest.approx(stored, rel=1e-9, abs=1e-12, nan_ok=True)


@pytest.mark.filterwarnings("ignore::mroc.MrocWarning")
@pytest.mark.parametrize(("case", "stored"), list(zip(CASES, STORED, strict=True)))
def test_a_seed_gives_the_released_numbers(case, stored):
    assert_holds(results(*case), stored)
