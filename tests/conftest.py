import shutil

import matplotlib
import pytest
from hypothesis import HealthCheck, settings
from matplotlib import pyplot

matplotlib.use("agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=80,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile(
    "long", settings.get_profile("seeded"), max_examples=15_000, deadline=2000
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.fixture(autouse=True)
def no_bar_by_the_clock(monkeypatch):
    """Or what a test finds on standard error would depend on the machine's speed."""
    monkeypatch.setattr("mroc.progress.DELAY", 10**6)


def pytest_runtest_setup(item):
    if item.get_closest_marker("needs_r") and not shutil.which("Rscript"):
        pytest.skip("R is not installed, so functions in R are not tested")
