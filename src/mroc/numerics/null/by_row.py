"""Null draws for any risks: an outcome for each row, drawn and scored in rounds."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from mroc.data.sample import TieGroups
from mroc.numerics.null import passes
from mroc.numerics.null.generator import SEED_WORDS, STREAMS, new_seeds, whole_vectors
from mroc.numerics.null.outcomes import REDRAW_RATE, SPARE_WORDS, Recipe, make_recipe
from mroc.numerics.null.scoring import BLOCK, RUN, RUNS, SIDE_BY_SIDE, Staircase, Template
from mroc.numerics.null.tasks import NullDraws, Runner
from mroc.numerics.null.vectors import Words

# These three decide which random bits a draw gets, so changing one changes seeded results.
ROUND_DRAWS = 2**17
BATCH_WORDS = 2**11  # a batch stays in the first-level cache
MAX_KEPT_WORDS = 64  # a round's bits take at most 64 MB

_TASK_WORDS = 2**21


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
    task_draws = _TASK_WORDS // recipe.words  # about 0.1 s; 1 s at 10 million rows

    def count(draws: passes.Round, start: int, stop: int) -> None:
        passes.count_events(recipe, new_workspace(recipe), draws, start, stop)

    def score(draws: passes.Round, start: int, stop: int) -> None:
        again = None if len(draws.kept) else recipe
        passes.score(again, mroc, observed_b, new_workspace(recipe), draws, start, stop)

    for first in range(0, len(null.b), ROUND_DRAWS):
        part = NullDraws(null.events[first:][:ROUND_DRAWS], null.b[first:][:ROUND_DRAWS])
        draws = new_round(recipe, part, rng)
        vectors, step = len(draws.seeds) // STREAMS, task_draws // (STREAMS * draws.batch)
        for drawn in run(partial(count, draws), vectors, max(step, 1)):
            yield drawn / vectors * len(part.b) / 4
        passes.sort_by_events(draws)
        if np.isnan(observed_b):  # there is no B to rank
            part.b[:] = np.nan
        else:
            for scored in run(partial(score, draws), len(part.b), task_draws):
                yield scored * 3 / 4


def new_round(recipe: Recipe, null: NullDraws, rng: np.random.Generator) -> passes.Round:
    size, keep = len(null.b), recipe.words <= MAX_KEPT_WORDS
    batch = BATCH_WORDS // recipe.words if keep else 1
    batches = -(-size // batch)
    seeds = new_seeds(batches, rng)
    return passes.Round(
        batch=batch,
        seeds=seeds,
        hits=whole_vectors(rng.poisson(REDRAW_RATE * len(recipe.remainder) * batch, batches)),
        kept=_aligned_words(len(seeds) * batch if keep else 0, recipe.words),
        events=null.events,
        order=np.zeros(size + passes.SPARE_PLACES, dtype=np.int32),
        ends=np.zeros(len(recipe.remainder) + 2, dtype=np.int32),
        b=null.b,
    )


def new_workspace(recipe: Recipe) -> passes.Workspace:
    blocks = 64 * recipe.words // BLOCK
    return passes.Workspace(
        spare=np.empty((STREAMS, SPARE_WORDS), dtype=np.uint64),
        seeds=np.empty((SIDE_BY_SIDE, SEED_WORDS), dtype=np.uint64),
        hits=np.empty(SIDE_BY_SIDE, dtype=np.int64),
        redrawn=np.empty((SIDE_BY_SIDE, recipe.words), dtype=np.uint64),
        rows=np.arange(SIDE_BY_SIDE, dtype=np.int32),
        distances=np.empty(SIDE_BY_SIDE),
        template=Template(
            m=np.empty(blocks * BLOCK + 1),
            starts=np.empty((blocks, RUNS), dtype=np.int16),
            rises=np.empty((blocks, RUN, RUNS), dtype=np.uint8),
            floors=np.empty(BLOCK),
            rounded=np.empty(BLOCK, dtype=np.uint8),
            errors=np.empty(BLOCK),
        ),
    )


def _aligned_words(rows: int, words: int) -> Words:
    """An empty array that starts on a line of the cache, so that a row spans the fewest lines."""
    memory = np.empty(rows * words + 8, dtype=np.uint64)
    skip = -memory.__array_interface__["data"][0] % 64 // 8
    return memory[skip : skip + rows * words].reshape(rows, words)
