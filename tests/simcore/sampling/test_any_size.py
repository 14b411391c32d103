"""The ways that samplers take for few values and for many give the same draws."""

from functools import partial

import numpy as np
import pytest
from scipy import stats

from simcore import sampling
from simcore.queues import lindley_loop, wait_ensemble
from support import Cycle


def uniforms(*shape):
    return np.random.default_rng(1).random(shape)


@pytest.mark.parametrize("mean", [999.5, 1000, 1234.5, 3e4, 1e6])
def test_a_large_poisson_is_the_exact_quantile(mean):
    draws, u = sampling.poisson(mean, 100_000, rng=1), uniforms(100_000)
    assert (stats.poisson.cdf(draws - 1, mean) <= u).all()
    assert (u < stats.poisson.cdf(draws, mean)).all()


@pytest.mark.parametrize("size", [7, 20_000])
def test_binomials_with_their_own_trials_are_the_exact_quantiles(size):
    trials = np.random.default_rng(2).integers(0, 40, size)
    expected = stats.binom.ppf(uniforms(size), trials, 0.3)
    assert np.array_equal(sampling.binomial(trials, 0.3, size, rng=1), expected)


@pytest.mark.parametrize(
    ("cards", "hand", "size"), [(52, 5, 3), (52, 5, 300), (500, 500, 2), (5000, 4, 60)]
)
def test_every_way_of_dealing_is_fisher_and_yates(cards, hand, size):
    expected = []
    for row in uniforms(size, hand):
        deck = list(range(cards))
        for i, u in enumerate(row):
            j = i + int((cards - i) * u)
            deck[i], deck[j] = deck[j], deck[i]
        expected.append(deck[:hand])
    assert sampling.deal(cards, hand, size, rng=1).tolist() == expected


def test_a_hand_from_a_vast_deck_needs_no_deck():
    assert sampling.deal(10**9, 2, 99, rng=Cycle(0.5, 0))[-1].tolist() == [5 * 10**8, 1]


@pytest.mark.parametrize(
    "sampler", [sampling.box_muller, partial(sampling.exponential, 2)]
)
def test_a_long_run_is_its_parts_joined(sampler):
    rng = np.random.default_rng(1)
    parts = np.concatenate([sampler(1000, rng=rng) for _ in range(40)])
    assert np.array_equal(sampler(39_999, rng=1), parts[:-1])


@pytest.mark.parametrize(("runs", "customers"), [(2, 300), (1500, 6)])
def test_an_ensemble_of_any_shape_follows_lindley(runs, customers):
    gaps, services = uniforms(2, runs, customers)
    expected = [lindley_loop(*run) for run in zip(gaps, services, strict=True)]
    found = wait_ensemble(gaps.ravel(), services.ravel(), customers, runs)
    np.testing.assert_allclose(found, expected, atol=1e-12)
