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


# Most tests in these compile the kernel's variants, or simulate or search at length.
SLOW = "numerics/null/", "supplement/", "case_study/", "paper/test_claims", "study/test_designs"
SLOW += "test_fuzz", "test_entry_points", "data/tables/test_fast_path", "released/test_results"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.removeprefix("tests/").startswith(SLOW):
            item.add_marker("slow")
