"""The time that work takes, whether this process does it or waits for R."""

import time

_waited = [0.0]


def working_seconds() -> float:
    """Unlike the time of day, it hardly runs while other programs have the core."""
    return time.process_time() + _waited[0]


def add_waiting(seconds: float) -> None:
    _waited[0] += seconds
