"""What to ask of a cluster for a block."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mroc.runs.plan import Plan
from mroc.store.blocks import Block
from mroc.study.formula_generator import FileColumn, Formulas
from mroc.workflow.niceties import Niceties

_COMPILING = 2  # minutes, with a cluster job's own start


@dataclass
class Requests:
    """Snakemake calls each of these with a job's wildcards, and its attempt counted from 1."""

    plan: Plan
    niceties: Niceties
    most_growth: float = math.inf  # of a request on retries, before the cluster would refuse it

    def expected_seconds(self, wildcards: Any) -> int:
        return round(self.plan.seconds(self._block(wildcards)))

    def runtime_minutes(self, wildcards: Any, attempt: int) -> int:
        """Six times the estimate, for a slower or busier node. A group asks for the sum."""
        compiling = _COMPILING / self._members.get(self.group(wildcards), 1)  # once for a group
        running = 6 * self.plan.seconds(self._block(wildcards)) / 60
        return self._growth(attempt) * math.ceil(compiling + running)

    def memory_mb(self, wildcards: Any, attempt: int) -> int:
        """Compiling the kernel takes some 700 MB. Files and users' imports add to that."""
        block = self._block(wildcards)
        study, columns, extra = block.study, 0, 300 if block.study.functions else 0
        if isinstance(design := study.generator, Formulas):
            columns = len(design.predictors) + len(design.columns)
            if any(isinstance(source, FileColumn) for source in design.predictors.values()):
                extra = 1000
        for_rows = block.scenario.n * (400 + 24 * columns) / 1e6
        for_draws = study.null_draws * (80 if study.horizon else 20) / 1e6
        return self._growth(attempt) * math.ceil(1400 + extra + for_rows + for_draws)

    def group(self, wildcards: Any) -> str | None:
        """A time that was set by hand turns groups off, since a group would ask for the sum."""
        return None if self.niceties.sets_own_runtime() else self._group(self._block(wildcards))

    def _group(self, block: Block) -> str | None:
        """Short jobs share a cluster job, which costs some 15 s to start."""
        seconds = self.plan.seconds(block)
        return "tiny" if seconds < 10 else "short" if seconds < 40 else None

    @cached_property
    def _members(self) -> dict[str | None, int]:
        counts, sizes = (
            Counter(map(self._group, self.plan.missing_blocks())),
            self.niceties.group_sizes(),
        )
        return {group: min(size, counts[group] or 1) for group, size in sizes.items()}

    def _block(self, wildcards: Any) -> Block:
        return self.plan.blocks[f"{wildcards.study}/{wildcards.scenario}/{wildcards.block}"]

    def _growth(self, attempt: int) -> int:
        return int(min(attempt, self.most_growth))
