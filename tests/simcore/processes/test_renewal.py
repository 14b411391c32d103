from functools import partial

import numpy as np
import pytest
from scipy import stats

from simcore.output import replicate
from simcore.processes import alternating_renewal
from simcore.rng import LCG
from simcore.sampling import exponential
from support import assert_mean, assert_share


def up_at(times, up, down, runs):
    return replicate(lambda r: alternating_renewal(up, down, times, rng=r), runs, rng=1)


def test_constant_periods_over_many_batches_and_in_any_order():
    times = np.random.default_rng(1).permutation(10_000)
    np.testing.assert_array_equal(alternating_renewal(2, 1, times), times % 3 < 2)


def test_exponential_periods_match_the_two_state_chain():
    times = np.array([0.2, 5])
    runs = up_at(times, partial(exponential, 1), partial(exponential, 3), 1500)
    for count, time in zip(runs.sum(axis=0), times, strict=True):
        assert_share(count, 1500, 0.75 + 0.25 * np.exp(-4 * time))


def test_cycles_of_infinite_mean_freeze():
    # With P(down > x) = x**-0.5, the chance of being up falls like E[up] / (pi t**0.5).
    def down(size, *, rng):
        return (1 - rng.random(size)) ** -2

    times = np.linspace(10_000, 40_000, 3000)
    runs = up_at(times, partial(exponential, 1), down, 500)
    assert_mean(runs.mean(axis=1), np.mean(1 / (np.pi * np.sqrt(times))))


def test_a_later_time_does_not_change_the_earlier_ones():
    run = partial(alternating_renewal, stats.expon(), stats.pareto(1.5), rng=1)
    np.testing.assert_array_equal(run(np.arange(5000))[:50], run(np.arange(50)))


def test_a_toy_generator_that_gives_zero():
    period, toy = partial(exponential, 1), LCG(5, 3, 16, seed=9)
    assert set(alternating_renewal(period, period, range(50), rng=toy)) == {True, False}


@pytest.mark.parametrize(
    ("up", "down", "times", "message"),
    [
        (0, 0, [1], "5,000,000 cycles"),
        (1, -1, [1], "down gave -1"),
        (1, 1, [-1], "times has -1"),
    ],
)
def test_bad_input_is_named(up, down, times, message):
    with pytest.raises(ValueError, match=message):
        alternating_renewal(up, down, times)
