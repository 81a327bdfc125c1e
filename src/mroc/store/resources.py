"""What a block should cost on a slow core, and what to ask of a cluster for it."""

import math
import timeit
from collections.abc import Mapping

from mroc.methods.table import ASYMPTOTIC, EXACT, MEASURES
from mroc.store.block import Block

START_UP = 2.0  # seconds
RANKING = 0.002  # what an exact test takes beside its draws


def seconds(block: Block, missing: Mapping[str, int] | None = None) -> float:
    """For the whole block, or for the iterations that each result lacks."""
    missing = dict.fromkeys(block.results, len(block.iterations)) if missing is None else missing
    drawn = max(missing.get(test, 0) for test in EXACT.outputs)
    measures = sum(count for result, count in missing.items() if result in MEASURES)
    bootstrap = 0.11 + block.n * 1e-4 if block.is_censored else 0
    return (
        START_UP
        + max(missing.values()) * (0.003 + 400e-9 * block.n)
        + 0.1 * max(missing.get(test, 0) for test in ASYMPTOTIC.outputs)
        + drawn * drawing_seconds(block.n, block.null_draws, block.is_censored)
        + measures * (0.001 + bootstrap)
    )


def drawing_seconds(n: int, draws: int, is_censored: bool) -> float:
    """For the null draws of one test."""
    if is_censored:
        return draws * (300 + 12 * n) / 1e9
    templates = min(draws, 4 * math.sqrt(n))
    return (draws * (40 + n * (0.28 if n <= 4096 else 0.45)) + 12 * n * templates) / 1e9


def runtime_minutes(block: Block, attempt: int) -> int:
    """Three times the estimate, and time to compile. A retry asks for more."""
    users_share = 0.05 * len(block.iterations) if block.user_code else 0  # only a guess
    return attempt * math.ceil(2 + (3 * seconds(block) + users_share) / 60)


def memory_mb(block: Block, attempt: int) -> int:
    """Compiling the kernel takes some 700 MB. Files and users' imports add to that."""
    predictors = block.design.get("predictors", {})
    columns = len(predictors) + len(block.design.get("columns", {}))
    for_rows = block.n * (400 + 24 * columns) / 1e6
    for_draws = block.null_draws * (80 if block.is_censored else 20) / 1e6
    reads_files = any(not isinstance(source, str) for source in predictors.values())
    extra = 1000 if reads_files else 300 if block.user_code else 0
    return attempt * math.ceil(1400 + extra + for_rows + for_draws)


def group(block: Block) -> str | None:
    """Short jobs share a cluster job, which costs some 15 s to start. The profile says how many."""
    return "tiny" if seconds(block) < 10 else "short" if seconds(block) < 40 else None


def slowness() -> float:
    """This machine's time for a short loop, relative to that of the core behind the constants."""
    return min(timeit.repeat("sum(i * i for i in range(20_000))", number=1, repeat=5)) / 0.0018
