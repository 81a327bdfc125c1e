"""A seed keeps giving the numbers that each release gave."""

import json
from pathlib import Path

import pytest
from released import public
from released.seeded import CASES, CENSORED_CASES, censored_results, results


def written_by_releases(name):
    return [
        json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob(f"*/{name}"))
    ]


SEEDED, PUBLIC = written_by_releases("seeded.json"), written_by_releases("public.json")
pytestmark = pytest.mark.filterwarnings("ignore::mroc.MrocWarning")


def assert_holds(found, stored, rel=1e-9):
    """Later releases may add keys. The tolerance is for other builds of NumPy and SciPy."""
    if isinstance(stored, dict):
        for key in stored.keys() - ({"note"} if "tau2" in stored else set()):  # words, since added
            # Pooling finds a flat minimum, whose place two CPUs agree on to only eight digits.
            assert_holds(found[key], stored[key], 1e-6 if key == "pooled" else rel)
    elif isinstance(stored, list):
        for own, theirs in zip(found, stored, strict=True):
            assert_holds(own, theirs, rel)
    elif stored is None or isinstance(stored, str | bool):
        assert found == stored
    else:
        assert found == pytest.approx(stored, rel=rel, abs=1e-12, nan_ok=True)


@pytest.mark.parametrize("place", range(len(CASES)))
def test_a_seed_gives_the_released_numbers(place):
    found = results(*CASES[place])
    for release in SEEDED:
        assert_holds(found, release[place])


@pytest.mark.parametrize("place", range(len(CENSORED_CASES)))
def test_a_seed_gives_the_released_censored_numbers(place):
    found = censored_results(*CENSORED_CASES[place])
    for release in SEEDED[1:]:
        assert_holds(found, release[len(CASES) + place])


@pytest.mark.parametrize("part", public.PARTS, ids=lambda part: part.__name__)
def test_all_that_is_public_gives_the_released_values(part):
    found = part()
    for release in PUBLIC:
        assert_holds(found, release[part.__name__])


def test_no_released_name_argument_or_flag_is_gone():
    assert (len(SEEDED), len(PUBLIC)) == (4, 2)
    now = public.surface()
    for release in PUBLIC:
        gone = {name: set(parts) - set(now[name]) for name, parts in release["surface"].items()}
        assert not any(gone.values()), gone
