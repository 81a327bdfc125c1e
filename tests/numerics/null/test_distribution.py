"""The kernel against enumeration, and against the plain implementation on the same outcomes."""

import itertools

import numpy as np
import plain
import pytest
from drawing import draw_outcomes
from hypothesis import assume, example, given
from hypothesis import strategies as st
from scipy import special, stats

from mroc.data.construction import make_sample
from mroc.numerics.curves import area_between, mroc_of, roc_of
from mroc.numerics.null import by_group, by_row
from mroc.numerics.null.distribution import null_distribution
from mroc.numerics.null.ranks import rank

pytestmark = pytest.mark.slow

LEVEL = 1e-5  # the chance that a check fails a correct kernel
KINDS = ["smooth", "rare", "extreme", "certain", "two decimals", "one decimal", "some tied"]


def risks(kind, n, rng):
    x = rng.normal(size=n)
    p = special.expit(x)
    return {
        "smooth": p,
        "rare": special.expit(x - 4),
        "extreme": special.expit(25 * x),
        "certain": np.clip(2 * p - 0.5, 0, 1),
        "two decimals": p.round(2),
        "one decimal": p.round(1),
        "some tied": np.where(abs(x) < 0.5, 0.5, p),
    }[kind]


def setting(p, rng):
    sample = make_sample(rng.random(len(p)) < p, p)
    return sample, mroc_of(sample), area_between(roc_of(sample), mroc_of(sample))


def assert_frequencies(null, chance, events, b):
    """A chi-square test of the drawn (N1, B) against all possible ones, each matched exactly."""
    possible, drawn = events + np.nan_to_num(b) / 2, null.events + np.nan_to_num(null.b) / 2
    values = np.sort(possible)
    cells = values[np.diff(values, prepend=-1) > 1e-11]
    cell = cells.searchsorted(drawn + 1e-12) - 1
    assert np.abs(cells[cell] - drawn).max() < 1e-11
    expected = np.bincount(cells.searchsorted(possible + 1e-12) - 1, chance) * len(drawn)
    observed = np.bincount(cell, minlength=len(cells))
    assert observed[expected == 0].sum() == 0
    enough = expected > expected.sum() / 2e4
    pooled = np.where(enough, np.arange(len(cells)), expected.argmax())
    observed, expected = (np.bincount(pooled, x, len(cells))[enough] for x in (observed, expected))
    assert stats.chisquare(observed, expected).pvalue > LEVEL


@pytest.mark.parametrize(
    "p",
    [
        [0.93, 0.81, 0.66, 0.52, 0.47, 0.31, 0.22, 0.13, 0.06, 0.002],
        [0.8, 0.8, 0.8, 0.5, 0.5, 0.35, 0.2, 0.2, 0.2, 0.2],
        [1, 0.999, 0.6, 0.4, 0.4, 0.001, 0, 0],
        [0.3, 0.1],
    ],
)
def test_small_samples_agree_with_all_their_outcomes(p):
    p, draws = np.array(p, dtype=float), 300_001
    chance, events, b = plain.enumerate_null(p)
    sample = make_sample(np.arange(len(p)) % 2 == 0, p)
    mroc = mroc_of(sample)
    observed = area_between(roc_of(sample), mroc)
    null = null_distribution(sample.groups, mroc, observed, draws, np.random.default_rng(1))

    # Far from the observed B the score is rounded, so put the true B of the same outcomes there.
    outcomes = draw_outcomes(
        sample.groups.risk, draws, np.random.default_rng(1), sample.groups.size
    )
    assert_frequencies(type(null)(*plain.statistics(p, outcomes)), chance, events, b)

    ranks = rank(null, sample.events, p.sum(), observed)
    a = np.abs(events - p.sum())
    for found, values, value in (
        (ranks.p_a, a, abs(sample.events - p.sum())),
        (ranks.p_b, b, observed),
    ):
        pool = chance[~np.isnan(values)].sum()
        score = np.where(np.isclose(values, value, 0, 1e-12), 0.5, values > value)
        exact = chance @ score / pool
        mcse = np.sqrt((chance @ score**2 / pool - exact**2) / (draws * pool))
        assert abs(found - exact) <= stats.norm.isf(LEVEL / 2) * mcse + 1 / (draws * pool)


@pytest.mark.parametrize(
    ("risk", "size"), [([0.3, 0.01], [70, 45]), ([1, 0.9, 0.02, 0], [50, 60, 50, 40])]
)
def test_coarse_scores_agree_with_all_their_counts(risk, size):
    p, rng = np.repeat(risk, size).astype(float), np.random.default_rng(2)
    possible = [range(m + 1) if 0 < r < 1 else [m * r] for r, m in zip(risk, size, strict=True)]
    counts = np.array(list(itertools.product(*possible)))
    place = np.concatenate([np.arange(m) for m in size])
    events, b = plain.statistics(p, place < counts.repeat(size, axis=1))
    sample, mroc, observed = setting(p, rng)
    assert by_group.suits(sample.groups)
    null = null_distribution(sample.groups, mroc, observed, 200_003, rng)
    assert_frequencies(null, stats.binom.pmf(counts, size, risk).prod(axis=1), events, b)


@given(st.sampled_from(KINDS), st.integers(2, 700), st.integers(1, 1500), st.integers(0, 2**32))
@example("smooth", 128, 1025, 1)
@example("smooth", 129, 513, 1)
@example("rare", 30, by_row.ROUND_DRAWS + 77, 3)  # two rounds, and many tied B
@example("smooth", 4097, 301, 1)  # too long to keep, so drawn twice
@example("some tied", 5000, 300, 1)
@example("smooth", 150_000, 21, 1)  # C wraps around 16 bits, and N0 · N1 passes 2³¹
def test_kernel_agrees_with_the_plain_implementation(kind, n, draws, seed):
    rng = np.random.default_rng(seed)
    sample, mroc, observed = setting(risks(kind, n, rng), rng)
    groups, p = sample.groups, np.sort(sample.risk)[::-1].copy()
    assume(not np.isnan(observed) and not by_group.suits(groups))
    null = null_distribution(groups, mroc, observed, draws, np.random.default_rng(seed))

    outcomes = draw_outcomes(groups.risk, draws, np.random.default_rng(seed), groups.size)
    events, b = plain.statistics(p, outcomes)
    order = np.lexsort((events, np.arange(draws) // by_row.ROUND_DRAWS))
    events, b = events[order], b[order]
    assert np.array_equal(null.events, events)
    assert np.array_equal(np.isnan(null.b), np.isnan(b))
    error = np.nan_to_num(np.abs(null.b - b) * events * (n - events))
    assert error.max() <= n / 16 + 1e-9  # half a fixed-point unit for each row

    own = plain.statistics(p, sample.outcome[np.argsort(-sample.risk)][None].astype(bool))[1]
    assert observed == pytest.approx(own[0], rel=1e-9, abs=1e-14)
    if kind != "extreme":  # there, distinct values can be closer than the oracle's tolerance
        a = np.abs(np.r_[sample.events, events] - p.sum()) / n
        with np.errstate(all="ignore"):
            p_a, p_b, *_ = plain.combine(a, np.r_[own, b])
        ranks = rank(null, sample.events, p.sum(), observed)
        assert (ranks.p_a, ranks.p_b) == pytest.approx((p_a, p_b), rel=1e-12)


@pytest.mark.parametrize("sizes", [[64, 64, 1, 63], [1, 64, 63, 3], [30, 200, 2, 40], [60, 8, 60]])
def test_tied_groups_of_any_alignment_keep_their_counts_and_end_with_their_events(sizes):
    size, risk = np.array(sizes), np.linspace(0.99, 0.02, len(sizes))
    tied = draw_outcomes(risk, 3000, np.random.default_rng(5), size)
    untied = draw_outcomes(risk.repeat(size), 3000, np.random.default_rng(5))
    parts = np.split(untied, size.cumsum()[:-1], axis=1)
    assert np.array_equal(tied, np.hstack([np.sort(part, axis=1) for part in parts]))


@pytest.mark.parametrize(("kind", "n"), [("smooth", 100), ("smooth", 1000), ("two decimals", 250)])
def test_rounded_ranks_move_the_moments_of_u_far_less_than_their_monte_carlo_error(kind, n):
    rng, draws = np.random.default_rng(6), 20_000
    sample, mroc, observed = setting(risks(kind, n, rng), rng)
    groups, p = sample.groups, np.sort(sample.risk)[::-1].copy()
    null = null_distribution(groups, mroc, observed, draws, np.random.default_rng(7))
    outcomes = draw_outcomes(groups.risk, draws, np.random.default_rng(7), groups.size)
    events, b = plain.statistics(p, outcomes)
    *_, df = plain.combine(np.abs(np.r_[sample.events, events] - p.sum()), np.r_[observed, b])
    ranks = rank(null, sample.events, p.sum(), observed)
    mcse = 1 / np.sqrt(draws)  # relative; it is that of a correlation between the two log p
    assert 2 * ranks.u_mean**2 / ranks.u_variance == pytest.approx(df, rel=mcse / 10)


@pytest.mark.parametrize(
    ("kind", "n", "draws"),
    [("smooth", 1000, 150_000), ("smooth", 20_000, 14_000), ("one decimal", 5000, 900_000)],
)
def test_any_number_of_workers_gives_the_same_draws(kind, n, draws):
    rng = np.random.default_rng(8)
    sample, mroc, observed = setting(risks(kind, n, rng), rng)
    done = []
    one, three = (
        null_distribution(
            sample.groups, mroc, observed, draws, np.random.default_rng(9), workers, done.append
        )
        for workers in (1, 3)
    )
    assert np.array_equal(one.events, three.events)
    assert np.array_equal(one.b, three.b)
    assert len(done) > 4
    assert sum(done) == pytest.approx(2 * draws)
