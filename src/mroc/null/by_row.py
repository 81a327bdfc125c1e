"""Null draws for any risks: an outcome for each row, drawn and scored in rounds."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from mroc.null import passes
from mroc.null.generator import new_seeds
from mroc.null.outcomes import BLOCK, REDRAW_RATE, SPARE_WORDS, Recipe, make_recipe
from mroc.null.scoring import RUN, RUNS, Staircase, Template
from mroc.null.tasks import NullDraws, Runner
from mroc.null.vectors import WORDS
from mroc.sample import TieGroups

# These three decide which random bits a draw gets, so changing one changes seeded results.
ROUND_DRAWS = 2**17
BATCH_BLOCKS = 2**9  # a batch stays in the first-level cache
MAX_KEPT_BLOCKS = 16  # a round's bits take at most 64 MB

_TASK_BLOCKS = 2**19


def draw_null(
    groups: TieGroups,
    mroc: Staircase,
    observed_b: float,
    null: NullDraws,
    rng: np.random.Generator,
    run: Runner,
) -> Iterator[float]:
    """Fill `null`, and yield the number of draws' worth in each piece of work done."""
    recipe = make_recipe(groups.risk, groups.size)
    task_draws = _TASK_BLOCKS // len(recipe.digits)

    def count(draws: passes.Round, start: int, stop: int) -> None:
        passes.count_events(recipe, new_workspace(recipe), draws, start, stop)

    def score(draws: passes.Round, start: int, stop: int) -> None:
        passes.score(recipe, mroc, observed_b, new_workspace(recipe), draws, start, stop)

    for first in range(0, len(null.b), ROUND_DRAWS):
        part = NullDraws(*(column[first : first + ROUND_DRAWS] for column in null))
        draws = new_round(recipe, part, rng)
        for batches in run(partial(count, draws), len(draws.seeds), task_draws // draws.batch):
            yield batches / len(draws.seeds) * len(part.b) / 4
        passes.sort_by_events(draws, np.zeros(part.events.max() + 2, dtype=np.int32))
        if np.isnan(observed_b):  # there is no B to rank
            part.b[:] = np.nan
        else:
            for scored in run(partial(score, draws), len(part.b), task_draws):
                yield scored * 3 / 4


def new_round(recipe: Recipe, null: NullDraws, rng: np.random.Generator) -> passes.Round:
    size, blocks = len(null.b), len(recipe.digits)
    keep = blocks <= MAX_KEPT_BLOCKS
    batch = BATCH_BLOCKS // blocks if keep else 1
    batch_sizes = np.minimum(batch, size - np.arange(0, size, batch))
    return passes.Round(
        batch=batch,
        seeds=new_seeds(len(batch_sizes), rng),
        hits=rng.poisson(REDRAW_RATE * len(recipe.remainder) * batch_sizes),
        kept=np.empty((size if keep else 0, blocks * WORDS), dtype=np.uint64),
        events=null.events,
        order=np.empty(size, dtype=np.int32),
        b=null.b,
    )


def new_workspace(recipe: Recipe) -> passes.Workspace:
    blocks = len(recipe.digits)
    return passes.Workspace(
        spare=np.empty(SPARE_WORDS, dtype=np.uint64),
        one_draw=np.empty((1, blocks * WORDS), dtype=np.uint64),
        template=Template(
            m=np.empty(blocks * BLOCK + 1),
            starts=np.empty((blocks, RUNS), dtype=np.int16),
            rises=np.empty((blocks, RUN, RUNS), dtype=np.uint8),
        ),
    )
