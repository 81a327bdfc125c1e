"""What the trial says that a user's functions cost. A cluster's time limits rest on it."""

from types import SimpleNamespace

import pytest
from studies import scenario_of

from mroc.study import trial


@pytest.fixture
def clock(monkeypatch):
    """It moves only when a function says so."""
    clock = SimpleNamespace(now=0, monotonic=lambda: 0, perf_counter=lambda: clock.now)
    monkeypatch.setattr(trial, "time", clock)
    return clock


def timed(**tests):
    scenario = scenario_of({"n": 64}, tests, true_risk=0.5, predicted_risk=0.5)
    return next(trial.try_scenarios([scenario]))


def test_work_that_functions_share_is_counted_once_an_iteration(clock):
    last = {}

    def shares(sample, rng):
        if last.get("outcome") != sample.outcome.tobytes():
            last["outcome"] = sample.outcome.tobytes()
            clock.now += 7
        clock.now += 1
        return 0.5

    assert timed(first=shares, second=shares) == {"first": 8, "second": 1}


def test_what_only_the_first_call_pays_is_left_out(clock):
    def imports(sample, rng):
        clock.now += 2 if clock.now else 100
        return 0.5

    assert timed(own=imports) == {"own": 2}


def test_a_quick_failure_does_not_make_a_function_look_cheap(clock):
    first = {}

    def fails_later(sample, rng):
        if first.setdefault("outcome", sample.outcome.tobytes()) != sample.outcome.tobytes():
            raise ValueError("no fit")
        clock.now += 2
        return 0.5

    assert timed(own=fails_later) == {"own": 2}
