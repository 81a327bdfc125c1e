"""What to ask of a cluster for a block."""

import math
from dataclasses import dataclass, field

from mroc.runs.plan import Plan
from mroc.store.blocks import Block
from mroc.study.formula_generator import FileColumn, Formulas

_COMPILING = 2  # minutes, with a cluster job's own start


@dataclass
class Requests:
    """A group asks for the sum of its members' times."""

    plan: Plan
    followers: set[str] = field(default_factory=set)  # blocks that run after another in its group
    most_growth: float = math.inf  # of a request on retries, before the cluster would refuse it

    def runtime_minutes(self, block: Block, attempt: int) -> int:
        """Six times the estimate, for a slower or busier node."""
        compiling = 0 if block.name in self.followers else _COMPILING
        return self._growth(attempt) * math.ceil(compiling + 6 * self.plan.seconds(block) / 60)

    def memory_mb(self, block: Block, attempt: int) -> int:
        """Compiling the kernel takes some 700 MB. Files and users' imports add to that."""
        study, columns, extra = block.study, 0, 300 if block.user_code else 0
        if isinstance(design := study.generator, Formulas):
            columns = len(design.predictors) + len(design.columns)
            if any(isinstance(source, FileColumn) for source in design.predictors.values()):
                extra = 1000
        for_rows = block.scenario.n * (400 + 24 * columns) / 1e6
        for_draws = study.null_draws * (80 if study.horizon else 20) / 1e6
        return self._growth(attempt) * math.ceil(1400 + extra + for_rows + for_draws)

    def group(self, block: Block) -> str | None:
        """Short jobs share a cluster job, which costs some 15 s to start."""
        seconds = self.plan.seconds(block)
        return "tiny" if seconds < 10 else "short" if seconds < 40 else None

    def _growth(self, attempt: int) -> int:
        return int(min(attempt, self.most_growth))
