"""The random bits: the published generator, the right probabilities, and independence."""

from fractions import Fraction

import numba
import numpy as np
import pytest
from drawing import draw_outcomes
from scipy import stats

from mroc.numerics.null import generator, outcomes

pytestmark = pytest.mark.slow

LEVEL = 1e-5  # the chance that a check fails a correct kernel


def test_each_lane_is_numpys_sfc64():
    seeds = generator.new_seeds(generator.STREAMS, np.random.default_rng(1))
    streams = np.empty((generator.STREAMS, 400), dtype=np.uint64)

    @numba.njit
    def fill(words, seed):
        generator.fill(words, 400, generator.start_generators(seed))

    fill(streams, seeds)
    words, seed = streams[-1], seeds[-1]
    for lane in range(4):
        reference = np.random.SFC64()
        state = np.append(seed[lane::4], np.uint64(1))
        reference.state = reference.state | {"state": {"state": state}}
        assert np.array_equal(words[lane::4], reference.random_raw(100))


def test_the_recipe_gives_each_risk_to_double_precision():
    risk = np.r_[1, 1 - 2**-53, np.random.default_rng(2).random(300), 256 / 257, 1 / 257, 1e-12, 0]
    recipe = outcomes.make_recipe(risk, np.ones(len(risk), dtype=int))
    digits = np.unpackbits(recipe.digits.view(np.uint8), axis=-1, bitorder="little")
    redraw = Fraction(-np.expm1(-outcomes.REDRAW_RATE))
    for row, p in enumerate(risk):
        first, *rest = digits[row // 256, :, row % 256].tolist()
        chance = Fraction(first)
        for digit in rest:
            chance = 1 - chance / 2 if digit else chance / 2
        chance = (1 - redraw) * chance + redraw * Fraction(int(recipe.remainder[row]), 2**63)
        assert float(chance) == pytest.approx(p, rel=1e-15, abs=1e-21)


@pytest.mark.parametrize(("n", "draws"), [(100, 400_000), (300, 200_000), (4200, 10_000)])
def test_rows_have_their_risks(n, draws):
    rng = np.random.default_rng(3)
    # Risks under 1/257 come from redraws alone, so a fault in those cannot hide.
    risk = np.sort(np.r_[0, 1, rng.random(n // 2 - 2), rng.random(n // 2) / 257])[::-1]
    events = draw_outcomes(risk, draws, rng).sum(axis=0)
    tail = np.minimum(stats.binom.cdf(events, draws, risk), stats.binom.sf(events - 1, draws, risk))
    assert tail.min() > LEVEL / (2 * n)
    rare = risk < 1 / 257
    expected = draws * risk[rare].sum()
    assert abs(events[rare].sum() - expected) < stats.norm.isf(LEVEL / 2) * np.sqrt(expected)


@pytest.mark.parametrize(("n", "draws"), [(100, 40_000), (600, 40_000), (4200, 5_000)])
def test_bits_are_independent_across_rows_lanes_blocks_and_draws(n, draws):
    rng = np.random.default_rng(4)
    risk = np.linspace(0.7, 0.3, n)
    z = ((draw_outcomes(risk, draws, rng) - risk) / np.sqrt(risk * (1 - risk))).astype(np.float32)

    # Every pair of 600 rows, in one draw and in neighbouring draws.
    head = z[:, :600]
    pairs = np.r_[
        (head.T @ head)[np.triu_indices(head.shape[1], 1)], (head[1:].T @ head[:-1]).ravel()
    ] / np.sqrt(draws)
    assert np.abs(pairs).max() < stats.norm.isf(LEVEL / (2 * len(pairs)))
    assert abs(np.mean(pairs**2) - 1) < stats.norm.isf(LEVEL / 2) * np.sqrt(2 / len(pairs))

    # Whole draws, at every lag up to past two batches.
    totals = z.sum(axis=1) / np.sqrt(n)
    lags = [totals[lag:] @ totals[:-lag] / np.sqrt(draws - lag) for lag in range(1, 2100)]
    assert np.abs(lags).max() < stats.norm.isf(LEVEL / (2 * len(lags)))
    assert abs(totals.var() - 1) < stats.norm.isf(LEVEL / 2) * np.sqrt(2 / draws)
