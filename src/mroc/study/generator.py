"""A generator turns a scenario and random numbers into a sample."""

from typing import Any, Protocol

import numpy as np

from mroc.data.sample import Sample
from mroc.study.values import Values


class Generator(Protocol):
    @property
    def definition(self) -> dict[str, Any]:
        """What, beside the seed, its random numbers derive from, in one spelling."""

    def __call__(self, rng: np.random.Generator) -> Sample: ...


def plain_values(values: Values) -> dict[str, Any]:
    """As users' code gets them: whole numbers are ints, so that they can be sizes."""
    return {
        name: value if isinstance(value, str) or value % 1 else int(value)
        for name, value in values.items()
    }
