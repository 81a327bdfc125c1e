"""What to ask of a cluster for a block."""

import math

from mroc.store.blocks import Block
from mroc.study.formula_generator import FileColumn, Formulas


def runtime_minutes(seconds: float, attempt: int) -> int:
    """Six times the estimate, for a slower or busier node, and time to compile."""
    return attempt * math.ceil(2 + 6 * seconds / 60)


def memory_mb(block: Block, attempt: int) -> int:
    """Compiling the kernel takes some 700 MB. Files and users' imports add to that."""
    study, columns, extra = block.study, 0, 300 if block.user_code else 0
    if isinstance(design := study.generator, Formulas):
        columns = len(design.predictors) + len(design.columns)
        if any(isinstance(source, FileColumn) for source in design.predictors.values()):
            extra = 1000
    for_rows = block.scenario.n * (400 + 24 * columns) / 1e6
    for_draws = study.null_draws * (80 if study.horizon else 20) / 1e6
    return attempt * math.ceil(1400 + extra + for_rows + for_draws)


def group(seconds: float) -> str | None:
    """Short jobs share a cluster job, which costs some 15 s to start. The profile says how many."""
    return "tiny" if seconds < 10 else "short" if seconds < 40 else None
