"""What to ask of a cluster for a block. The constants are those of a slow core."""

import math

from mroc.calibration.catalogue import MONTE_CARLO_TESTS
from mroc.runs.block import Block


def seconds(block: Block) -> float:
    n, draws = block.grid["n"], _draws(block)
    templates = min(draws, 4 * math.sqrt(n))
    nanoseconds = 400 * n + draws * (40 + n * (0.28 if n <= 4096 else 0.45)) + 12 * n * templates
    return 2 + len(block.iterations) * (0.003 + nanoseconds / 1e9)


def runtime_minutes(block: Block, attempt: int) -> int:
    """Three times the estimate, and time to compile. A retry asks for more."""
    return attempt * math.ceil(2 + 3 * seconds(block) / 60)


def memory_mb(block: Block, attempt: int) -> int:
    columns = len(block.predictors)
    variable = block.grid["n"] * (250 + 16 * columns) + 16 * _draws(block)
    reads_files = any(not isinstance(source, str) for source in block.predictors.values())
    return attempt * math.ceil(700 + 1000 * reads_files + variable / 1e6)


def group(block: Block) -> str | None:
    """Short jobs share a cluster job, which costs some 15 s to start. The profile says how many."""
    return "tiny" if seconds(block) < 10 else "short" if seconds(block) < 40 else None


def _draws(block: Block) -> int:
    return block.null_draws if any(test in MONTE_CARLO_TESTS for test in block.tests) else 0
