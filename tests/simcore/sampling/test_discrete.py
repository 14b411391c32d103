"""The roulette wheel, the alias table and the two counts."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from simcore.rng import LCG
from simcore.sampling import Alias, binomial, discrete, invert_cdf, poisson
from support import ALPHA, BELOW_ONE, Cycle, assert_fits, assert_mean


def by_alias(weights, size, *, rng=None):
    return Alias(weights).sample(size, rng=rng)


both = pytest.mark.parametrize("sampler", [discrete, by_alias])


@both
@pytest.mark.parametrize(
    ("weights", "shares"),
    [
        (np.float32([0.1, 0.3, 0.6]), [1, 3, 6]),
        ([10, 10, 1, 1], [10, 10, 1, 1]),
        ([1e300, 1e300, 5e299], [2, 2, 1]),
        ([5e-324, 1e-323], [1, 2]),
        (1 / np.arange(1, 1001), 1 / np.arange(1, 1001)),
    ],
)
def test_draws_fit_the_weights(sampler, weights, shares):
    counts = np.bincount(sampler(weights, 100_000, rng=1), minlength=len(shares))
    expected = 100_000 * np.array(shares) / sum(shares)
    assert stats.chisquare(counts, expected).pvalue > ALPHA


@both
def test_a_weight_of_zero_is_never_drawn(sampler):
    for n in range(1, 40):
        weights = np.array([0, *[0.1] * n, 0, 0.7, 0])
        u = [*np.arange(n + 4) / (n + 4), BELOW_ONE]
        assert weights[sampler(weights, len(u), rng=Cycle(*u))].all()


@both
@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, -1], "-1.0 at position 1"),
        ([1, np.nan], "nan at position 1"),
        ([], "is empty"),
        ([0, 0], "only zeros"),
        ([[1, 2]], "one column"),
    ],
)
def test_bad_weights_are_refused(sampler, weights, message):
    with pytest.raises(ValueError, match=f"weights .*{message}"):
        sampler(weights, 3)


def test_a_toy_generator_is_shared_out_exactly():
    def cdf(x):
        return 0.25 * (x >= 0) + 0.75 * (x >= 1)

    for sampler, law in [(discrete, [1, 3]), (by_alias, [1, 3]), (invert_cdf, cdf)]:
        assert sampler(law, 16, rng=LCG(5, 3, 16, seed=9)).sum() == 12


@settings(derandomize=True, deadline=None)
@given(st.lists(st.floats(0, 100), min_size=1, max_size=30).filter(any))
def test_every_step_of_the_table_keeps_each_probability(weights):
    table, n = Alias(weights), len(weights)
    steps = list(table.steps())
    assert len(steps) <= n
    assert steps[-1][1].tolist() == table.alias.tolist()
    for heights, alias in [*steps, (table.keep, table.alias)]:
        given_away = np.where(alias == np.arange(n), 0, 1 - heights)
        areas = heights + np.bincount(alias, given_away, n)
        assert areas / n == pytest.approx(np.array(weights) / sum(weights), abs=1e-12)
    assert ((table.keep >= 0) & (table.keep <= 1)).all()


def test_a_poisson_mean_of_1000_does_not_underflow():
    assert_mean(poisson(1000, 100_000, rng=1), 1000)


def test_the_largest_counts_are_normal():
    assert_fits(poisson(1e15, 100_000, rng=1), stats.norm(1e15, 1e15**0.5))
    x = binomial(10**15, 0.9, 100_000, rng=1)
    assert_fits(x, stats.norm(9e14, 9e13**0.5))


def test_counts_that_are_certain():
    u = Cycle(0.0, BELOW_ONE)
    assert poisson(0, 2, rng=u).tolist() == [0, 0]
    for trials in [0, 7, [0, 7]]:
        assert binomial(trials, 0, 2, rng=u).tolist() == [0, 0]
        assert (binomial(trials, 1, 2, rng=u) == trials).all()
    for trials in [0, [0, 0]]:
        assert binomial(trials, 0.5, 2, rng=u).tolist() == [0, 0]


def test_each_draw_may_have_its_own_trials():
    trials = [0, 1, 20, 3000, 10**11]
    u = np.random.default_rng(1).random((200, 5))
    x = binomial(trials, 0.3, (200, 5), rng=1)
    assert (x == stats.binom.ppf(u, trials, 0.3)).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: poisson(-1, 3), "mean must be from 0"),
        (lambda: poisson(1e16, 3), "mean must be from 0"),
        (lambda: binomial(2.5, 0.5, 3), "trials must be a whole number"),
        (lambda: binomial([1, -1], 0.5, 2), "-1.0 at position 1"),
        (lambda: binomial([1, 2.5], 0.5, 2), "2.5 at position 1"),
        (lambda: binomial([1, 2], 0.5, 3), "one for each draw"),
        (lambda: binomial(20, 10, 3), r"write p=0\.1\."),
    ],
)
def test_bad_counts_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
