"""The outcomes behind the kernel's draws, which it never hands out itself."""

import numba
import numpy as np

from mroc.numerics.null import by_row, outcomes
from mroc.numerics.null.generator import STREAMS
from mroc.numerics.null.tasks import NullDraws


@numba.njit(_nrt=False)
def _draw(recipe, seeds, hits, spare, bits):
    outcomes.draw(recipe, seeds, hits, spare, bits)


def draw_outcomes(risk, n_draws, rng, size=None):
    """What `by_row.draw_null` draws from this generator, as a table of draws by rows."""
    size = np.ones(len(risk), dtype=int) if size is None else size
    recipe = outcomes.make_recipe(risk, size)
    spare, tables = by_row.new_workspace(recipe).spare, []
    for first in range(0, n_draws, by_row.ROUND_DRAWS):
        count = min(by_row.ROUND_DRAWS, n_draws - first)
        draws = by_row.new_round(recipe, NullDraws(np.empty(count, np.int32), np.empty(count)), rng)
        bits = np.empty((len(draws.seeds) * draws.batch, recipe.words), dtype=np.uint64)
        for batch in range(0, len(draws.seeds), STREAMS):
            part = bits[batch * draws.batch : (batch + STREAMS) * draws.batch]
            _draw(recipe, draws.seeds[batch:], draws.hits[batch:], spare, part)
        rows = bits.reshape(-1, recipe.words)[:count].view(np.uint8)
        tables.append(np.unpackbits(rows, axis=1, count=size.sum(), bitorder="little"))
    return np.concatenate(tables).view(bool)
