"""A block of iterations of one scenario: the work of one job, and the content of one file."""

import json
from dataclasses import asdict, dataclass
from typing import Any, Self

from mroc.simulation.scenario import digest

BLOCK_ITERATIONS = 2500


@dataclass(frozen=True)
class Block:
    study: str
    scenario: str  # its folder's name
    predictors: dict[str, Any]
    formulas: dict[str, str]
    grid: dict[str, float]
    seed: int
    key: str  # a digest of the seed and the scenario, from which all random numbers derive
    first: int  # iterations count from 1
    last: int
    null_draws: int
    tests: dict[str, str]  # for each, a digest of all else that its results depend on
    custom_tests: dict[str, str]

    @property
    def iterations(self) -> range:
        return range(self.first, self.last + 1)

    @property
    def name(self) -> str:
        """A change to anything that decides the results gives a new name, and so a new job."""
        content = digest(self.key, self.tests)[:12]
        return f"{self.study}/{self.scenario}/{self.first:06}-{self.last:06}.{content}"

    def to_json(self) -> str:
        return json.dumps(asdict(self), sort_keys=True)

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls(**json.loads(text))
